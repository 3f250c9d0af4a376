// NumPy's .npz: a zip of .npy files. Nothing is inflated past the length that its array needs.
import { configure, type Entry, type FileEntry, Reader, ZipReader } from "@zip.js/zip.js/lib/zip-core-custom.js";
import { type ByteSource, concatenate, sourceOf } from "../../support/bytes.js";
import { messageOf, SemilagError, show } from "../../support/errors.js";
import { badFile, MOST_NODES, tooLarge } from "../fields/field-data.js";
import type { Dataset, Variable } from "./dataset.js";
import { checkNpyLength, MOST_NPY_HEADER, npyVariable, parseNpyHeader } from "./npy.js";

const MOST_ARRAYS = 1000;
/** A zip's index takes about this much for each of its files. */
const MOST_INDEX_BYTES = 2 ** 22;
/** Deflate expands by at most 1032 times, and a piece is inflated all at once. */
const MOST_EXPANSION = 1032;
const PIECE_BYTES = 2 ** 13;
/** NumPy's own headers are well under this. */
const USUAL_HEADER = 4096;

class SourceReader extends Reader<ByteSource> {
  constructor(private readonly source: ByteSource) {
    super(source);
    this.size = source.size;
  }

  override async readUint8Array(index: number, length: number): Promise<Uint8Array> {
    if (length > MOST_INDEX_BYTES)
      throw tooLarge(`its index claims ${length} bytes, and the limit is ${MOST_INDEX_BYTES}`);
    return this.source.read(Math.min(index, this.size), Math.max(0, Math.min(length, this.size - index))).slice();
  }
}

function corrupt(error: unknown): SemilagError {
  return error instanceof SemilagError
    ? error
    : badFile(
        `the zip is cut short or corrupt (${messageOf(error) || "it does not inflate"}). Copy or write it again.`,
      );
}

/** Passes the entry's bytes to `take` until that returns false. */
async function inflate(entry: FileEntry, take: (piece: Uint8Array) => boolean): Promise<void> {
  let hasEnough = false;
  const write = (piece: Uint8Array): void => {
    hasEnough = !take(piece);
    if (hasEnough) throw new Error("enough");
  };
  try {
    await entry.getData(new WritableStream({ write }), {
      checkSignature: true,
      useWebWorkers: false,
    });
  } catch (error) {
    if (!hasEnough) throw corrupt(error);
  }
}

async function startOf(entry: FileEntry): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  await inflate(entry, (piece: Uint8Array): boolean => {
    pieces.push(piece.subarray(0, MOST_NPY_HEADER));
    length += piece.length;
    return length < USUAL_HEADER;
  });
  return concatenate(pieces);
}

async function wholeOf(entry: FileEntry): Promise<ByteSource> {
  const { uncompressedSize: size, compressedSize, filename } = entry;
  if (size > 8 * MOST_NODES + MOST_NPY_HEADER)
    throw tooLarge(`${show(filename)} inflates to ${size} bytes, and the limit is ${8 * MOST_NODES}`);
  if (size > MOST_EXPANSION * compressedSize) throw corrupt(`${show(filename)} claims more than its data can hold`);
  const bytes = new Uint8Array(size);
  let length = 0;
  await inflate(entry, (piece: Uint8Array): boolean => {
    if (length + piece.length <= size) bytes.set(piece, length);
    length += piece.length;
    return length <= size;
  });
  if (length !== size) throw corrupt(`${show(filename)} does not inflate to its stated size`);
  return sourceOf(bytes);
}

async function arraysIn(source: ByteSource): Promise<FileEntry[]> {
  const entries: Entry[] = await new ZipReader(new SourceReader(source)).getEntries().catch((error: unknown): never => {
    throw corrupt(error);
  });
  const arrays = entries.filter(
    (entry: Entry): entry is FileEntry => !entry.directory && /^(?!__MACOSX).*\.npy$/.test(entry.filename),
  );
  if (arrays.length === 0)
    throw badFile("it is a zip with no NumPy arrays in it. Save a spreadsheet as CSV, and unpack any other archive.");
  if (arrays.length > MOST_ARRAYS) throw tooLarge(`it holds ${arrays.length} arrays, and the limit is ${MOST_ARRAYS}`);
  return arrays;
}

export async function openNpz(source: ByteSource): Promise<Dataset> {
  configure({ chunkSize: PIECE_BYTES });
  const variables: Variable[] = [];
  for (const entry of await arraysIn(source)) {
    const header = parseNpyHeader(await startOf(entry));
    checkNpyLength(header, entry.uncompressedSize);
    variables.push(npyVariable(entry.filename.slice(0, -4), header, (): Promise<ByteSource> => wholeOf(entry)));
  }
  return { format: "NumPy .npz", variables, isReadWhole: true };
}
