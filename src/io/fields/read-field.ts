// Reads a field from a file of any format, which is known by its first bytes and not by its name.

import { checkFileSettings } from "../../config/file-reference.js";
import { checkAddressSpace } from "../../runtime/address-space.js";
import { CHECKPOINT_MAGIC } from "../../simulation/checkpoint/format.js";
import { type ByteSource, type Bytes, latin1, sourceOf } from "../../support/bytes.js";
import type { Dataset } from "../formats/dataset.js";
import { NPY_MAGIC, openNpy } from "../formats/npy.js";
import { fieldFromText } from "../formats/text/field.js";
import { badFile, type FieldData, naming, type ReadOptions, type Request } from "./field-data.js";
import { fieldFromDataset } from "./variable-field.js";

type Opener = (source: ByteSource) => Promise<Dataset>;

const classic: Opener = async (source: ByteSource): Promise<Dataset> =>
  (await import("../formats/netcdf/classic.js")).openClassic(source);
const hdf5: Opener = async (source: ByteSource): Promise<Dataset> => {
  checkAddressSpace();
  return (await import("../formats/netcdf/netcdf4.js")).openNetcdf4(source);
};
const zip: Opener = async (source: ByteSource): Promise<Dataset> => (await import("../formats/npz.js")).openNpz(source);

/** Each format's first bytes, and its reader or what to do instead. */
const FORMATS: readonly (readonly [string, Opener | string])[] = [
  [NPY_MAGIC, async (source: ByteSource): Promise<Dataset> => openNpy(source)],
  ["PK\x03\x04", zip],
  ["PK\x05\x06", zip],
  ["CDF\x01", classic],
  ["CDF\x02", classic],
  ["CDF\x05", classic],
  ["\x89HDF", hdf5],
  [CHECKPOINT_MAGIC, "a checkpoint. Go on from it with semilag resume, or read the run's final.npy."],
  ["MATLAB ", "a MAT-file, which is not read. In MATLAB, use writematrix or nccreate and ncwrite."],
  ["\xd0\xcf\x11\xe0", "a spreadsheet. Save it as CSV."],
  ["\x1f\x8b", "compressed by gzip. Unpack it first."],
  ["\x80", "a Python pickle, which is never loaded. Save the array with numpy.save."],
  ["\x89PNG", "a picture. Save its values as an array."],
];

/** Opens the arrays of a binary file. Returns nothing for text. */
export function openDataset(source: ByteSource): Promise<Dataset> | undefined {
  if (source.size === 0) throw badFile("it is empty. Copy or write it again.");
  const start = latin1(source.read(0, Math.min(source.size, 24)));
  const [magic, opener] = FORMATS.find(([first]: readonly [string, unknown]): boolean => start.startsWith(first)) ?? [];
  // A title may start with that word too.
  if (magic === "MATLAB " && !start.includes("MAT-file")) return undefined;
  if (typeof opener === "string") throw badFile(`it is ${opener}`);
  return opener?.(source);
}

export async function readRequested(source: ByteSource, request: Request): Promise<FieldData> {
  const dataset = await openDataset(source);
  if (dataset === undefined) return { format: "text", ...fieldFromText(source, request) };
  try {
    return { format: dataset.format, ...(await fieldFromDataset(dataset, request)) };
  } finally {
    dataset.close?.();
  }
}

/** Reads .npy, .npz, NetCDF or text. Rejects with a `SemilagError` that names the setting that would help. */
export async function readField(bytes: Bytes, options: ReadOptions = {}): Promise<FieldData> {
  checkFileSettings(options, "", ["name", "nx", "ny"]);
  const source = sourceOf(bytes);
  return naming(options.name ?? "the file", undefined, (): Promise<FieldData> => readRequested(source, options));
}
