// NumPy's .npy. npyjs reads neither big-endian files nor a part of a file, and checks no lengths.
import { dump } from "npyjs";
import { type ByteSource, bytesOf, concatenate, latin1, viewOf } from "../../support/bytes.js";
import { invalidSetting, show } from "../../support/errors.js";
import { badFile, cutShort } from "../fields/field-data.js";
import { isRealType, readSelection, rowMajorStrides, type Selection, sizeOfType } from "./binary.js";
import { type Dataset, MOST_DIMENSIONS, type Variable } from "./dataset.js";

export const NPY_MAGIC = "\x93NUMPY";
/** NumPy itself refuses headers over 10,000 bytes. */
export const MOST_NPY_HEADER = 2 ** 16;

export interface NpyHeader {
  readonly shape: readonly number[];
  readonly type: string;
  readonly littleEndian: boolean;
  readonly fortranOrder: boolean;
  /** Where the values start and end. */
  readonly offset: number;
  readonly end: number;
}

/** `start` is the file's first `MOST_NPY_HEADER` bytes, or all of a shorter one. */
export function parseNpyHeader(start: Uint8Array): NpyHeader {
  if (latin1(start.subarray(0, 6)) !== NPY_MAGIC)
    throw badFile("it does not start as a NumPy array does. Write it with numpy.save.");
  if (start.length < 12) throw cutShort("its header", 12, start.length);
  const version = start[6];
  if (version < 1 || version > 3)
    throw badFile(
      `it is in version ${version} of NumPy's format, and versions 1 to 3 are known. Write it again with numpy.save.`,
    );
  const from = version === 1 ? 10 : 12;
  const offset = from + (version === 1 ? viewOf(start).getUint16(8, true) : viewOf(start).getUint32(8, true));
  if (offset > start.length) throw cutShort("its header", offset, start.length);
  const text = latin1(start.subarray(from, offset));
  const descriptor = /['"]descr['"]\s*:\s*(?:['"]([<>|=]?)([^'"]{1,40})['"]|\[)/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text)?.[1];
  const sizes =
    /['"]shape['"]\s*:\s*\(([\dL, ]{0,1000})\)/.exec(text)?.[1].match(/\d+/g)?.map(Number) ??
    (/['"]shape['"]\s*:\s*\(\)/.test(text) ? [] : undefined);
  if (descriptor === null || order === undefined || sizes === undefined || sizes.length > MOST_DIMENSIONS)
    throw badFile(`its header, ${show(text.trim())}, is corrupt. Copy or write it again.`);
  const type = descriptor[2] ?? "record";
  const bytes = isRealType(type)
    ? sizes.reduce((product: number, size: number): number => product * size, sizeOfType(type))
    : 0;
  return {
    shape: sizes,
    type,
    littleEndian: descriptor[1] !== ">",
    fortranOrder: order === "True",
    offset,
    end: offset + bytes,
  };
}

export function checkNpyLength({ shape, type, end }: NpyHeader, size: number): void {
  if (end > size) throw cutShort(`an array of shape (${shape.join(", ")})`, end, size);
  if (end < size && isRealType(type))
    throw badFile(
      `it has ${size - end} bytes more than its array of shape (${shape.join(", ")}), so it is corrupt or holds several. Save one array to a file.`,
    );
}

/** `load` gives the whole file, and is called only when values are wanted. */
export function npyVariable(name: string, header: NpyHeader, load: () => Promise<ByteSource>): Variable {
  const { shape, type, fortranOrder } = header;
  const strides = fortranOrder ? rowMajorStrides(shape.toReversed(), type).reverse() : rowMajorStrides(shape, type);
  return {
    name,
    shape,
    type,
    dimensions: shape.map((): string => ""),
    attribute: (): undefined => undefined,
    read: async (selection: Selection): Promise<Float64Array> =>
      readSelection({ ...header, strides, source: await load() }, selection),
  };
}

export function openNpy(source: ByteSource): Dataset {
  const header = parseNpyHeader(source.read(0, Math.min(source.size, MOST_NPY_HEADER)));
  checkNpyLength(header, source.size);
  return { format: "NumPy .npy", variables: [npyVariable("", header, async (): Promise<ByteSource> => source)] };
}

/** What comes before the doubles of an array. */
export function npyHeader(shape: number[]): Uint8Array {
  return new Uint8Array(dump(new Float64Array(0), shape));
}

/** A NumPy file of shape (ny, nx), from values with node (i, j) at `j * nx + i`. */
export function encodeNpy(values: Float64Array, nx: number, ny: number): Uint8Array {
  if (!(values instanceof Float64Array && values.length === nx * ny && Number.isInteger(nx) && nx > 0))
    throw invalidSetting(
      "values",
      values,
      `Give a Float64Array of nx * ny values, and then nx and ny; those are ${nx} and ${ny}.`,
    );
  return concatenate([npyHeader([ny, nx]), bytesOf(values)]);
}
