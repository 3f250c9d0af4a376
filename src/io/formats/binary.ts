// Numbers as binary formats store them.
import { float16ToFloat32 } from "npyjs";
import { type ByteSource, viewOf } from "../../support/bytes.js";

type Getter = (view: DataView, at: number, little: boolean) => number;

/** By NumPy's codes: a kind, and a size in bytes. */
const GETTERS: Readonly<Record<string, Getter>> = {
  b1: (view: DataView, at: number): number => Number(view.getUint8(at) !== 0),
  i1: (view: DataView, at: number): number => view.getInt8(at),
  u1: (view: DataView, at: number): number => view.getUint8(at),
  i2: (view: DataView, at: number, little: boolean): number => view.getInt16(at, little),
  u2: (view: DataView, at: number, little: boolean): number => view.getUint16(at, little),
  i4: (view: DataView, at: number, little: boolean): number => view.getInt32(at, little),
  u4: (view: DataView, at: number, little: boolean): number => view.getUint32(at, little),
  i8: (view: DataView, at: number, little: boolean): number => Number(view.getBigInt64(at, little)),
  u8: (view: DataView, at: number, little: boolean): number => Number(view.getBigUint64(at, little)),
  f2: (view: DataView, at: number, little: boolean): number => float16ToFloat32(view.getUint16(at, little)),
  f4: (view: DataView, at: number, little: boolean): number => view.getFloat32(at, little),
  f8: (view: DataView, at: number, little: boolean): number => view.getFloat64(at, little),
};
/** The most bytes asked for at once. */
const SPAN_BYTES = 2 ** 20;

export function isRealType(type: string): boolean {
  return Object.hasOwn(GETTERS, type);
}

export function sizeOfType(type: string): number {
  return Number(type.slice(1));
}

export interface StoredArray {
  readonly source: ByteSource;
  readonly offset: number;
  readonly type: string;
  readonly littleEndian: boolean;
  readonly shape: readonly number[];
  /** Bytes between neighbours along each dimension. */
  readonly strides: readonly number[];
}

/** Each dimension's index, a range of them, or null for all. One or two are not an index. */
export type Selection = readonly (number | null | readonly [first: number, last: number])[];

export function rangesOf(selection: Selection, shape: readonly number[]): (readonly [number, number])[] {
  return selection.map((each: Selection[number], k: number): readonly [number, number] =>
    typeof each === "number" ? [each, each + 1] : (each ?? [0, shape[k]]),
  );
}

export function rowMajorStrides(shape: readonly number[], type: string): number[] {
  return shape.map((_: number, k: number): number =>
    shape.slice(k + 1).reduce((bytes: number, size: number): number => bytes * size, sizeOfType(type)),
  );
}

/** The selected values, with the last dimension running fastest. They are fetched in the order they are stored. */
export function readSelection(
  { source, offset, type, littleEndian, shape, strides }: StoredArray,
  selection: Selection,
): Float64Array {
  const ranges = rangesOf(selection, shape);
  const start = ranges.reduce(
    (at: number, [first]: readonly number[], k: number): number => at + first * strides[k],
    offset,
  );
  const free = [...selection.keys()].filter((k: number): boolean => typeof selection[k] !== "number");
  const countAlong = (k: number): number => ranges[k][1] - ranges[k][0];
  const last = free[free.length - 1];
  const across = { count: countAlong(last), stride: strides[last], step: 1 };
  const down = { count: free.length > 1 ? countAlong(free[0]) : 1, stride: strides[free[0]], step: across.count };
  const [outer, inner] = down.stride < across.stride ? [across, down] : [down, across];
  const values = new Float64Array(across.count * down.count);
  const get = GETTERS[type];
  const perSpan = Math.max(1, Math.floor(SPAN_BYTES / inner.stride));
  for (let line = 0; line < outer.count; line++) {
    for (let first = 0; first < inner.count; first += perSpan) {
      const count = Math.min(perSpan, inner.count - first);
      const view = viewOf(
        source.read(start + line * outer.stride + first * inner.stride, (count - 1) * inner.stride + sizeOfType(type)),
      );
      for (let k = 0; k < count; k++)
        values[line * outer.step + (first + k) * inner.step] = get(view, k * inner.stride, littleEndian);
    }
  }
  return values;
}
