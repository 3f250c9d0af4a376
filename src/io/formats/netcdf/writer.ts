// The header of a classic NetCDF file of doubles, with 64-bit offsets. Such a file grows by whole records, and
// then by one counter, so it survives a kill at any moment. HDF5 does not, and no library writes this one.
import { concatenate, viewOf } from "../../../support/bytes.js";

const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];
const [CHAR, DOUBLE] = [2, 6];
/** Where the count of records is. */
export const RECORD_COUNT_OFFSET = 4;

export type Attributes = Readonly<Record<string, string | number>>;

export interface VariablePlan {
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly attributes: Attributes;
}

export interface FilePlan {
  /** The one that grows has size zero, and comes first in a variable. */
  readonly dimensions: Readonly<Record<string, number>>;
  readonly attributes: Attributes;
  /** In the order of their values: those outside the records first. */
  readonly variables: readonly VariablePlan[];
}

export function words(...values: number[]): Uint8Array {
  const bytes = new Uint8Array(4 * values.length);
  for (const [k, value] of values.entries()) viewOf(bytes).setUint32(4 * k, value);
  return bytes;
}

export function bigEndian(values: ArrayLike<number>): Uint8Array {
  const view = new DataView(new ArrayBuffer(8 * values.length));
  for (let k = 0; k < values.length; k++) view.setFloat64(8 * k, values[k]);
  return new Uint8Array(view.buffer);
}

function counted(text: string): Uint8Array[] {
  const bytes = new TextEncoder().encode(text);
  return [words(bytes.length), bytes, new Uint8Array(-bytes.length & 3)];
}

function list(tag: number, items: readonly Uint8Array[][]): Uint8Array[] {
  return [words(items.length === 0 ? 0 : tag, items.length), ...items.flat()];
}

function attributeList(attributes: Attributes): Uint8Array[] {
  return list(
    ATTRIBUTES,
    Object.entries(attributes).map(([name, value]: [string, string | number]): Uint8Array[] => [
      ...counted(name),
      ...(typeof value === "string" ? [words(CHAR), ...counted(value)] : [words(DOUBLE, 1), bigEndian([value])]),
    ]),
  );
}

/** A variable's bytes in all, or in one record. */
function bytesOfVariable({ dimensions }: FilePlan, variable: VariablePlan): number {
  return variable.dimensions.reduce((bytes: number, name: string): number => bytes * (dimensions[name] || 1), 8);
}

/** The file's length with so many records, when its values begin at `start`. */
export function lengthOf(plan: FilePlan, start: number, records: number): number {
  const times = ({ dimensions }: VariablePlan): number => (plan.dimensions[dimensions[0]] === 0 ? records : 1);
  return plan.variables.reduce(
    (length: number, variable: VariablePlan): number => length + times(variable) * bytesOfVariable(plan, variable),
    start,
  );
}

export function encodeHeader(plan: FilePlan, start: number, records: number): Uint8Array {
  const names = Object.keys(plan.dimensions);
  let offset = start;
  const variables = plan.variables.map((variable: VariablePlan): Uint8Array[] => {
    const [size, begin] = [bytesOfVariable(plan, variable), offset];
    offset += size;
    return [
      ...counted(variable.name),
      words(variable.dimensions.length, ...variable.dimensions.map((name: string): number => names.indexOf(name))),
      ...attributeList(variable.attributes),
      words(DOUBLE, Math.min(size, 2 ** 32 - 1), Math.floor(begin / 2 ** 32), begin % 2 ** 32),
    ];
  });
  return concatenate([
    new TextEncoder().encode("CDF\x02"),
    words(records),
    ...list(
      DIMENSIONS,
      names.map((name: string): Uint8Array[] => [...counted(name), words(plan.dimensions[name])]),
    ),
    ...attributeList(plan.attributes),
    ...list(VARIABLES, variables),
  ]);
}
