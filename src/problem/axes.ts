// The axes that a field lives on. Only the kernels, and the `grid` settings, are tied to a plane.
import type { Boundaries, MeshShape, RowRange } from "../runtime/mesh.js";

export const BOUNDARIES = ["periodic", "open", "wall"] as const;
export type Boundary = (typeof BOUNDARIES)[number];

/** What a model says of one of its axes. */
export interface AxisTraits {
  /** In expressions and on pictures. */
  readonly name: string;
  readonly kind: "space" | "velocity";
  /** The default. */
  readonly boundary: Boundary;
  /** Where the model cannot have every kind of edge: those that it can, and why. */
  readonly only?: { readonly kinds: readonly Boundary[]; readonly reason: string };
}

/** Arrays run along their axes in order, the first fastest. */
export interface Axis extends Pick<AxisTraits, "name" | "kind"> {
  readonly boundary: Boundaries;
  readonly n: number;
  readonly range: readonly [number, number];
}

/** The settings under `grid` that give each axis of a plane. `range` is also the axis's name in files. */
export const PLANE = [
  { n: "nx", range: "x", boundary: "boundaryX" },
  { n: "ny", range: "y", boundary: "boundaryY" },
] as const;

/** In the kernels' order. */
export const SIDES = ["left", "right", "bottom", "top"] as const;
export type SideName = (typeof SIDES)[number];

export function planeOf([x, y]: readonly Axis[]): MeshShape {
  return { nx: x.n, ny: y.n, x: x.range, y: y.range, boundaryX: x.boundary, boundaryY: y.boundary };
}

export function axesOn(plane: MeshShape, traits: readonly AxisTraits[]): Axis[] {
  return traits.map(({ name, kind }: AxisTraits, k: number): Axis => {
    const { n, range, boundary } = PLANE[k];
    return { name, kind, n: plane[n], range: plane[range], boundary: plane[boundary] };
  });
}

export function centresOf({ range: [low, high], n }: { range: readonly number[]; n: number }): Float64Array {
  return new Float64Array(n).map((_: number, k: number): number => low + (k + 0.5) * ((high - low) / n));
}

export function nodesOn(axes: readonly Axis[]): number {
  return axes.reduce((nodes: number, { n }: Axis): number => nodes * n, 1);
}

/** The run of an array's values that one process holds, where `rowsOf` shares out the last axis. */
export function heldNodes(axes: readonly Axis[], rowsOf: (rows: number) => RowRange): [first: number, count: number] {
  const perRow = nodesOn(axes.slice(0, -1));
  const [first, last] = rowsOf(axes[axes.length - 1].n);
  return [perRow * first, perRow * (last - first)];
}

/** As in "128 x 64". */
export function describeSize(axes: readonly Axis[]): string {
  return axes.map(({ n }: Axis): number => n).join(" x ");
}

export function isPhaseSpace(axes: readonly Pick<AxisTraits, "kind">[]): boolean {
  return axes.some(({ kind }: Pick<AxisTraits, "kind">): boolean => kind === "velocity");
}
