// A checkpoint's bytes. docs/checkpoints.md has the layout.

import { hasTerms, isSpectrum } from "../../config/schema.js";
import type { StoredConfig, StoredField } from "../../config/stored-config.js";
import type { TermsConfig } from "../../config/types.js";
import { modelNamed } from "../../physics/models/index.js";
import { isPhaseSpace, PLANE } from "../../problem/axes.js";
import { crc32 } from "../../runtime/crc32.js";
import { type Bytes, bytesOf, latin1, piecesOf, sourceOf, viewOf } from "../../support/bytes.js";
import { SemilagError } from "../../support/errors.js";
import { hasTermFeatures } from "../settings.js";
import type { Settings } from "../types.js";

export const CHECKPOINT_MAGIC = "\x89SEMILAG";
const VERSION = 6;
/** The magic, the version and the header's length. */
const PREFIX_BYTES = 16;
const CHECKSUM_BYTES = 4;
const MOST_HEADER_BYTES = 2 ** 24;

export interface CheckpointHeader {
  readonly config: StoredConfig;
  readonly settings: Settings;
  /** Numbers that JSON lacks are text. */
  readonly state: Readonly<Record<string, number | string | boolean>>;
  /** The names of the arrays that follow, each with a double for every node. */
  readonly arrays: readonly string[];
  /** From version 6, where the grids may differ: the doubles in each. */
  readonly lengths?: readonly number[];
  readonly notes?: unknown;
}

export interface Checkpoint extends CheckpointHeader {
  readonly version: number;
  lengthOf(array: string): number;
  /** Reads `count` values of an array, from index `first`. */
  read(array: string, first: number, count: number): Float64Array;
}

export function damaged(reason: string): SemilagError {
  return new SemilagError(
    "INVALID_FILE",
    `The checkpoint is damaged: ${reason}. Copy it again, or use an earlier one.`,
  );
}

/** Whether it has a setting that came with real fluids, even one that asks for nothing. */
function needsFluidSettings(config: StoredConfig): boolean {
  const { model, grid, velocity, inversion, diagnostics, fields = {} } = config;
  const isVorticity = model !== undefined && modelNamed(model).curlSign !== undefined;
  const isNew = (own: StoredField & TermsConfig): boolean => isSpectrum(own.initial) || hasTerms(own);
  const boundaries = [grid?.boundaryX, grid?.boundaryY];
  return (
    (inversion ?? diagnostics) !== undefined ||
    (isVorticity && (boundaries.includes("wall") || velocity !== undefined)) ||
    boundaries.some(Array.isArray) ||
    /\b(erfc?|besselJ[01]|random)\s*\(/.test(JSON.stringify(config)) ||
    [config, ...Object.values(fields)].some(isNew)
  );
}

/** The oldest that can hold it, which earlier releases open too. Version 3 adds tracers, 4 the quicker schemes, 5 real fluids, and 6 real plasmas. */
function versionFor({ config, settings, state, lengths }: CheckpointHeader): number {
  const isNew = (name: string): boolean => /^(split|coarse)\./.test(name);
  const isPlasma = isPhaseSpace(modelNamed(settings.model).axes);
  // In a plasma these had another meaning before, or none.
  if (lengths || (isPlasma && (config.diagnostics || /\bvx\b/.test(JSON.stringify(config))))) return VERSION;
  if (hasTermFeatures(settings) || needsFluidSettings(config)) return 5;
  if (settings.auto || config.scheme?.clip !== undefined || Object.keys(state).some(isNew)) return 4;
  return settings.fields ? 3 : 2;
}

function headBytes(header: CheckpointHeader): Uint8Array {
  const text = new TextEncoder().encode(JSON.stringify(header));
  if (text.length > MOST_HEADER_BYTES)
    throw new SemilagError("TOO_LARGE", "A checkpoint's settings and notes may take 16 MiB. Shorten the notes.");
  const head = new Uint8Array(PREFIX_BYTES + 8 * Math.ceil(text.length / 8)).fill(32);
  head.set(Array.from(CHECKPOINT_MAGIC, (character: string): number => character.charCodeAt(0)));
  viewOf(head).setUint32(8, versionFor(header), true);
  viewOf(head).setUint32(12, head.length - PREFIX_BYTES, true);
  head.set(text, PREFIX_BYTES);
  return head;
}

/** The file in pieces. `blocks` are the arrays, one after another, cut anywhere. */
export function* checkpointPieces(header: CheckpointHeader, blocks: Iterable<Float64Array>): Generator<Uint8Array> {
  const head = headBytes(header);
  let sum = crc32(head);
  yield head;
  for (const block of blocks) {
    sum = crc32(bytesOf(block), sum);
    yield bytesOf(block);
  }
  yield bytesOf(Uint32Array.of(sum));
}

const isCount = (value: number): boolean => Number.isSafeInteger(value) && value > 0;

function parseHeader(bytes: Uint8Array): CheckpointHeader {
  try {
    const header: CheckpointHeader = JSON.parse(new TextDecoder().decode(bytes));
    const { config, settings, state, arrays, lengths } = header;
    const isListed = lengths
      ? lengths.length === arrays.length && lengths.every(isCount)
      : config.grid && arrays.includes("field");
    if (config && settings.grid && state && Array.isArray(arrays) && isListed) return header;
  } catch {
    // Refused below.
  }
  throw damaged("its header is incomplete");
}

/** Checks the whole file, unless another process `hasChecked` it, and leaves the arrays to be read on demand. */
export function openCheckpoint(input: Bytes, hasChecked = false): Checkpoint {
  const source = sourceOf(input);
  const prefix = source.read(0, Math.min(source.size, PREFIX_BYTES));
  if (prefix.length === 0 || !CHECKPOINT_MAGIC.startsWith(latin1(prefix.subarray(0, 8))))
    throw new SemilagError(
      "INVALID_FILE",
      "This is not a semilag checkpoint. Those come from sim.checkpoint() and from a run's folder.",
    );
  const end = source.size - CHECKSUM_BYTES;
  if (end < PREFIX_BYTES) throw damaged("it is cut short");
  const [version, headerBytes] = [viewOf(prefix).getUint32(8, true), viewOf(prefix).getUint32(12, true)];
  let sum = 0;
  for (const piece of piecesOf(source, 0, hasChecked ? 0 : end)) sum = crc32(piece, sum);
  if (!hasChecked && sum !== viewOf(source.read(end, CHECKSUM_BYTES)).getUint32(0, true))
    throw damaged("its checksum is wrong, so it is cut short or altered");
  if (version < 1 || version > VERSION)
    throw new SemilagError(
      "INVALID_FILE",
      `The checkpoint is of version ${version}, and this release reads versions 1 to ${VERSION}. Upgrade semilag.`,
    );
  const start = PREFIX_BYTES + headerBytes;
  if (headerBytes > MOST_HEADER_BYTES || start > end) throw damaged("its header is too long");
  const header = parseHeader(source.read(PREFIX_BYTES, headerBytes));
  let nodes = 1;
  for (const { n } of PLANE) nodes *= header.config.grid?.[n] ?? 0;
  const lengths = header.lengths ?? header.arrays.map((): number => nodes);
  const startOf = (index: number): number =>
    lengths.slice(0, index).reduce((bytes: number, length: number): number => bytes + 8 * length, start);
  if (startOf(lengths.length) !== end) throw damaged("its length does not fit its grid");
  const lengthOf = (array: string): number => {
    if (!header.arrays.includes(array)) throw damaged(`it lacks the array ${array}`);
    return lengths[header.arrays.indexOf(array)];
  };
  const read = (array: string, first: number, count: number): Float64Array => {
    if (first + count > lengthOf(array)) throw damaged("its length does not fit its grid");
    const values = new Float64Array(count);
    bytesOf(values).set(source.read(startOf(header.arrays.indexOf(array)) + 8 * first, 8 * count));
    return values;
  };
  return { ...header, version, lengthOf, read };
}
