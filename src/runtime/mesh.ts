// Arrays on a grid, with their halos, and the folding of per-row tallies. Where a grid is divided among
// processes, src/simulation/decomposition/slab-mesh.ts overrides the methods that must reach other rows.

import { type Content, Edge, SummaryTally, TALLY_SLOTS, type Tally } from "./generated/constants.js";
import * as kernel from "./generated/kernels.js";
import { GRID } from "./generated/records.js";
import { type Address, type AddressOf, type KernelTarget, NO_RECORD } from "./kernels.js";
import type { Workspace } from "./workspace.js";

export const BLOCK_DOUBLES = 2 ** 16;

export type Boundary = "periodic" | "open" | "wall";
/** Those of an axis: one kind for both its ends, or those of its low and its high end, which then differ. */
export type Boundaries = Boundary | readonly [Boundary, Boundary];

export function endsOf(boundaries: Boundaries): readonly [Boundary, Boundary] {
  return typeof boundaries === "string" ? [boundaries, boundaries] : boundaries;
}

/** The kernels' code. */
export function edgeOf(boundaries: Boundaries): Edge {
  if (typeof boundaries !== "string") return boundaries[0] === "open" ? Edge.OpenAndWall : Edge.WallAndOpen;
  return { periodic: Edge.Periodic, open: Edge.Open, wall: Edge.Wall }[boundaries];
}

export type RowRange = readonly [first: number, last: number];

export interface MeshShape {
  readonly nx: number;
  readonly ny: number;
  readonly x: readonly [number, number];
  readonly y: readonly [number, number];
  readonly boundaryX: Boundaries;
  readonly boundaryY: Boundaries;
}

/** Left, right, bottom and top. A line has no bottom or top, which is as if they were joined. */
export function sidesOf({ ny, boundaryX, boundaryY }: MeshShape): Boundary[] {
  return [...endsOf(boundaryX), ...endsOf(ny > 1 ? boundaryY : "periodic")];
}

export function hasOpenEdge(shape: MeshShape): boolean {
  return sidesOf(shape).includes("open");
}

export interface Summary {
  readonly sum: number;
  readonly absolute: number;
  readonly squares: number;
  readonly min: number;
  readonly max: number;
}

export class Mesh implements KernelTarget {
  readonly nx: number;
  /** The rows that are here, from `firstRow` of the grid's `allRows`. */
  readonly ny: number;
  readonly firstRow: number;
  readonly allRows: number;
  /** In the whole grid. */
  readonly nodes: number;
  readonly dx: number;
  readonly dy: number;
  /** Bytes in a row, halos included. */
  readonly rowBytes: number;
  /** Bytes from one row to the next: zero in 1D. */
  readonly stride: number;
  readonly grid: AddressOf<"Grid">;
  readonly tallies: Address;
  readonly sides: readonly Boundary[];
  readonly hasOpenEdge: boolean;
  /** Whether the flow slips along walls that it never crosses, so that its mirror image continues it. */
  isFreeSlip = false;
  private readonly transients: Address[] = [];
  private ownLine: Mesh | undefined;

  /** `halo` is the most ghosts that any array needs on a side, and `reach` the ghost rows that arrays have. */
  constructor(
    readonly space: Workspace,
    readonly shape: MeshShape,
    readonly halo: number,
    [first, last]: RowRange = [0, shape.ny],
    readonly reach: number = halo,
  ) {
    const { nx, ny, x, y, boundaryX, boundaryY } = shape;
    this.sides = sidesOf(shape);
    this.hasOpenEdge = hasOpenEdge(shape);
    this.nx = nx;
    this.ny = last - first;
    [this.firstRow, this.allRows, this.nodes] = [first, ny, nx * ny];
    this.dx = (x[1] - x[0]) / nx;
    this.dy = (y[1] - y[0]) / ny;
    // Rows start on cache lines, an odd number apart, so that a column doesn't crowd one cache set.
    this.rowBytes = 64 * (Math.ceil((nx + 1 + 2 * halo) / 8) | 1);
    this.stride = ny === 1 ? 0 : this.rowBytes;
    this.grid = space.record(GRID, {
      nx,
      ny: this.ny,
      rowsBefore: first,
      rowsAfter: ny - last,
      reach,
      stride: this.stride,
      edgeX: edgeOf(boundaryX),
      edgeY: edgeOf(boundaryY),
    }).address;
    this.tallies = space.reserve(8 * TALLY_SLOTS * Math.max(1, this.ny));
  }

  /** Another grid of the same domain, in the same memory. */
  resized(nx: number, ny: number): Mesh {
    return new Mesh(this.space, { ...this.shape, nx, ny }, this.halo);
  }

  /** The x axis alone, which every process has whole. Its rows are as long as these. It is reserved when first asked for. */
  get line(): Mesh {
    this.ownLine ??= new Mesh(this.space, { ...this.shape, ny: 1, y: [0, 1] }, this.halo);
    return this.ownLine;
  }

  xAt(i: number): number {
    return this.shape.x[0] + (i + 0.5) * this.dx;
  }

  yAt(j: number): number {
    return this.shape.y[0] + (j + this.firstRow + 0.5) * this.dy;
  }

  /** Reserves `count` rows with halos at their ends, and returns the address of the first node. */
  rows(count: number): Address {
    const margin = 64 * Math.ceil(this.halo / 8);
    return this.space.reserve(count * this.rowBytes + margin) + margin;
  }

  /** Reserves an array, and returns the address of node (0, 0). */
  array(ghostRows: number = this.reach): Address {
    return this.ny === 1 ? this.rows(1) : this.rows(this.ny + 2 * ghostRows) + ghostRows * this.stride;
  }

  /** An array for a wide smoothing to read, which nothing else needs meanwhile. */
  smoothingArray(): Address {
    return this.transient();
  }

  /** Whether the grid's lowest (0) or highest (1) row is here. */
  hasEnd(end: 0 | 1): boolean {
    return end === 0 ? this.firstRow === 0 : this.firstRow + this.ny === this.allRows;
  }

  /** An array that anything may use for a while. A step may sum its fluxes in the first three. */
  transient(index = 0): Address {
    this.transients[index] ??= this.array();
    return this.transients[index];
  }

  /** The index of node (0, j) in the workspace's doubles. */
  rowIndex(array: Address, j: number): number {
    return (array + j * this.stride) / 8;
  }

  row(array: Address, j: number): Float64Array {
    const start = this.rowIndex(array, j);
    return this.space.doubles.subarray(start, start + this.nx);
  }

  write(array: Address, values: Float64Array): void {
    for (let j = 0; j < this.ny; j++) this.row(array, j).set(values.subarray(j * this.nx, (j + 1) * this.nx));
  }

  /** A copy of offset + scale * array, over the rows `first` to `last`. */
  read(array: Address, offset = 0, scale = 1, first = 0, last: number = this.ny): Float64Array {
    const values = new Float64Array(this.nx * (last - first));
    for (let j = first; j < last; j++) values.set(this.row(array, j), (j - first) * this.nx);
    if (offset !== 0 || scale !== 1) for (let k = 0; k < values.length; k++) values[k] = offset + scale * values[k];
    return values;
  }

  /** The same a few rows at a time, for files that are written as they are made. */
  *blocks(array: Address, offset = 0, scale = 1): Generator<Float64Array> {
    const rows = Math.ceil(BLOCK_DOUBLES / this.nx);
    for (let j = 0; j < this.ny; j += rows) yield this.read(array, offset, scale, j, Math.min(this.ny, j + rows));
  }

  /** Open edges consult `velocity`, and let `inflow` in. A velocity's own arrays need it at walls too. */
  fillEnds(
    array: Address,
    axis: "x" | "y",
    width: number,
    content: Content,
    velocity: AddressOf<"Velocity"> = NO_RECORD,
    inflow = 0,
  ): void {
    if (axis === "y" && this.ny === 1) return;
    kernel.fillHalo(this, { array, alongX: axis === "x", width, content, velocity, inflow });
  }

  fillHalo(
    array: Address,
    width: number,
    content: Content,
    velocity: AddressOf<"Velocity"> = NO_RECORD,
    inflow = 0,
  ): void {
    this.fillEnds(array, "x", width, content, velocity, inflow);
    this.fillEnds(array, "y", width, content, velocity, inflow);
  }

  /** Makes sure that so many rows past these can be read. Here every row is. */
  fetchRows(_array: Address, _rows: number): void {}

  /** The same, for interpolating in arrays after a shift along y of at most so many cells, or at these feet. */
  fetchForShift(_shift: number, ..._arrays: Address[]): void {}

  fetchForFeet(_feetY: Address, _array: Address): void {}

  /** Where to read the image of each row in a mirror across the middle of y: that of the first, and the bytes to the next. */
  mirror(array: Address, _spare: Address): [first: Address, stride: number] {
    return [array + (this.ny - 1) * this.stride, -this.stride];
  }

  /** out = offset + scaleA a + scaleB b + scaleC c. */
  combine(
    out: Address,
    offset: number,
    scaleA: number,
    a: Address,
    scaleB = 0,
    b: Address = a,
    scaleC = 0,
    c: Address = a,
  ): void {
    kernel.combine(this, { out, offset, scaleA, a, scaleB, b, scaleC, c });
  }

  /** Zeroes the nodes, whatever they hold. */
  clear(array: Address): void {
    for (let j = 0; j < this.ny; j++) this.row(array, j).fill(0);
  }

  /** The root mean square of offset + array. Squares are taken in units of `size`, which keeps them in range. */
  rootMeanSquare(array: Address, size: number, offset = 0): number {
    kernel.summarize(this, { array, offset: offset / size, scale: 1 / size });
    return size * Math.sqrt(this.total(SummaryTally.Squares) / this.nodes);
  }

  /** The root mean square of any finite array, and NaN for any other. */
  sizeOf(array: Address): number {
    const { absolute, squares } = this.summarize(array);
    if (squares > 1e-280 && squares < Infinity) return Math.sqrt(squares / this.nodes);
    return absolute === 0 ? 0 : this.rootMeanSquare(array, Math.max(absolute, 1e-300));
  }

  /** Tallies two arrays' magnitudes, in the slots of BothTally. */
  measure(a: Address, b: Address): void {
    kernel.measureBoth(this, { a, b });
  }

  /** Sums and extremes of offset + scale * array. */
  summarize(array: Address, offset = 0, scale = 1): Summary {
    kernel.summarize(this, { array, offset, scale });
    const [tallies, first, rows] = this.everyTally();
    let [sum, absolute, squares, min, max] = [0, 0, 0, Infinity, -Infinity];
    for (let j = 0, k = first; j < rows; j++, k += TALLY_SLOTS) {
      sum += tallies[k + SummaryTally.Sum];
      absolute += tallies[k + SummaryTally.Absolute];
      squares += tallies[k + SummaryTally.Squares];
      min = Math.min(min, tallies[k + SummaryTally.Min]);
      max = Math.max(max, tallies[k + SummaryTally.Max]);
    }
    return { sum, absolute, squares, min, max };
  }

  /** Those of all the grid's rows, and where they start. */
  protected everyTally(): [tallies: Float64Array, first: number, rows: number] {
    return [this.space.doubles, this.tallies >>> 3, this.ny];
  }

  /** One slot's tallies, for all the grid's rows. */
  everyRow(slot: Tally): number[] {
    const [tallies, first, rows] = this.everyTally();
    return Array.from({ length: rows }, (_: unknown, j: number): number => tallies[first + j * TALLY_SLOTS + slot]);
  }

  tally(j: number, slot: Tally): number {
    return this.space.doubles[this.tallyIndex(slot) + j * TALLY_SLOTS];
  }

  private tallyIndex(slot: Tally): number {
    return (this.tallies >>> 3) + slot;
  }

  clearTallies(): void {
    this.space.doubles.fill(0, this.tallies / 8, this.tallies / 8 + this.ny * TALLY_SLOTS);
  }

  /** The sum of a slot's tallies, or of a term made from each. */
  total(slot: Tally, term?: (tally: number, j: number) => number): number {
    let sum = 0;
    const { doubles } = this.space;
    for (let j = 0, k = this.tallyIndex(slot); j < this.ny; j++, k += TALLY_SLOTS)
      sum += term ? term(doubles[k], j) : doubles[k];
    return sum;
  }

  /** Of what each process found in its own rows: the largest, and the first that is anything. */
  largest(own: number): number {
    return own;
  }

  first<Value>(own: Value | undefined): Value | undefined {
    return own;
  }

  /** The largest of a slot's tallies, which are magnitudes. */
  peak(slot: Tally): number {
    let peak = 0;
    const { doubles } = this.space;
    for (let j = 0, k = this.tallyIndex(slot); j < this.ny; j++, k += TALLY_SLOTS) peak = Math.max(peak, doubles[k]);
    return this.largest(peak);
  }
}
