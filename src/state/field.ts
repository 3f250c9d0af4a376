// One of the fields that a flow carries. It is stored as g = (f - reference) / scale: the departure from a
// reference value keeps uniform fields uniform, and the scale keeps WENO's products in range.

import type { EndDiagnostics } from "../problem/diagnostics.js";
import type { SpeciesProblem } from "../problem/plasma.js";
import { type FieldProblem, type Limits, MAIN_FIELD, settingOf } from "../problem/problem.js";
import { type FieldTerms, onlyMixes } from "../problem/terms.js";
import { Content, MagnitudeTally } from "../runtime/generated/constants.js";
import type { Address, AddressOf } from "../runtime/kernels.js";
import type { Mesh, Summary } from "../runtime/mesh.js";
import type { Velocity } from "../runtime/velocity.js";
import type { CheckpointState } from "./checkpoint-state.js";

/** WENO's epsilon, over the squared range of the data. */
export const RELATIVE_EPSILON = 1e-6;

/** A power of two, so that scaling by it is exact. */
export function scaleFor(size: number): number {
  return size === 0 ? 1 : 2 ** Math.max(-900, Math.ceil(Math.log2(size)));
}

/** A field's stored values and its outflow, as of the simulation's time. */
export interface Present {
  readonly array: Address;
  readonly outflow: number;
  /** Where they are known: the sums down the array's columns, for each block of MOMENT_BLOCK rows. */
  readonly blockSums?: Address;
}

/** A field's own conditions at the grid's sides. src/state/edges.ts makes them. */
export interface Edges {
  /** Whether they say what comes in, and whether any of that is other than the background. */
  readonly hasInlets: boolean;
  readonly replacesBackground: boolean;
  /** The extremes of the values that were last sampled. */
  readonly range: readonly [number, number];
  /** Finds their values for a step. */
  sample(time: number, dt: number): void;
  /** Puts those in the field's stored units. `added`, unless it is zero, is what a source has added since the step began. */
  store(dt: number, added: Address): void;
  /** These overwrite the ghosts that the mesh has set, of the field's values and of its fluxes along x and y. */
  fillEnds(array: Address, axis: "x" | "y", width: number, velocity: AddressOf<"Velocity">): void;
  fillFluxes(
    arrays: readonly Address[],
    width: number,
    fluxes: AddressOf<"Fluxes">,
    velocity: AddressOf<"Velocity">,
  ): void;
  /** After a conservative update, which has let in the background, lets in the rest. It leaves the field's tallies. */
  admit(fluxes: AddressOf<"Fluxes">, velocity: AddressOf<"Velocity">): void;
}

export type HeldField = Pick<FieldProblem, "name" | "background"> &
  Partial<Pick<FieldProblem, "terms" | "quantity" | "species">> &
  Limits;

/** A field that terms change is stored afresh when its range is this many times its scale, or this many times less. */
const MOST_MISFIT = 16;
/** A range under this share of a field's size is round-off, and one under this value is too small for any scale. */
const LEAST_RANGE = { share: 2 ** -44, value: 1e-260 };

export class Field {
  readonly name: string;
  /** What flows in through open edges. */
  readonly background: number;
  readonly limits: Limits;
  readonly terms: FieldTerms | undefined;
  readonly isRatio: boolean;
  readonly species: SpeciesProblem | undefined;
  /** Set by a method that moves a species between two ends of x. */
  ends: EndDiagnostics | undefined;
  edges: Edges | undefined;
  /** What the next step starts from. A method may exchange it for another. Readers want `present`. */
  array: Address;
  /** Set by a method that may leave the end of a step for the next to make. It makes that on a copy, if any is left. */
  catchUp: (() => Present | undefined) | undefined;
  reference = 0;
  scale = 1;
  /** The net mass lost through the edges so far. */
  outflow = 0;
  /** The mass that terms have added so far. */
  supplied = 0;
  /** Changes whenever the values do. */
  version = 0;
  /** Whether the flow may pile the field up or thin it out. */
  compressed = false;
  /** Whether it would, but that the field is a mixing ratio. */
  isAdvected = false;
  /** Whether the flow has been seen to cross an open edge. */
  crossesEdges = false;
  /** A bound on the factor by which the field's peak can have grown. */
  growth = 1;
  /** Whether transport is all that changes it, so that its range and norms are bounded and its mass is kept. */
  isOnlyCarried = true;
  /** The most that the last step spread out from one place: in cells of its peak, or in height over its data's range. */
  smeared = 0;
  /** The extremes of the initial data and of what flows in. */
  dataRange: readonly [number, number] = [0, 0];
  /** The same, widened to hold zero once the field is measured from there. Where terms change the field, those of the present. */
  private low = 0;
  private high = 0;
  /** A bound on the domain volumes that have flowed in. */
  private volumesIn = 0;
  /** The largest and the mean magnitude of the stored values, as the last update left them. */
  private peak = 0;
  private meanSize = 0;

  constructor(
    readonly mesh: Mesh,
    { name, background, limiter, bounds, terms, quantity, species }: HeldField,
    readonly isMain: boolean = name === MAIN_FIELD,
  ) {
    this.name = name;
    this.species = species;
    this.background = background;
    this.limits = { limiter, bounds };
    this.terms = terms;
    this.isRatio = quantity === "mixing-ratio";
    this.array = mesh.array();
  }

  /** What messages call it, after "the". */
  get title(): string {
    if (this.species?.prefix) return `species ${this.name}`;
    return this.isMain ? "field" : `tracer ${this.name}`;
  }

  /** It lasts until the next step. */
  get present(): Present {
    return this.catchUp?.() ?? this;
  }

  /** The stored value of what flows in. */
  get inflow(): number {
    return (this.background - this.reference) / this.scale;
  }

  get epsilon(): number {
    return RELATIVE_EPSILON * (this.range === 0 ? 1 : this.range / this.scale) ** 2;
  }

  /** Whether the equations keep it within `dataRange`, unless the flow compresses it. */
  get keepsRange(): boolean {
    return this.isOnlyCarried || (this.terms !== undefined && onlyMixes(this.terms));
  }

  /** The extremes that the next transport starts from. */
  get extent(): readonly [number, number] {
    return this.isOnlyCarried ? this.dataRange : [this.low, this.high];
  }

  get size(): number {
    return Math.max(-this.low, this.high);
  }

  private get range(): number {
    return this.high - this.low;
  }

  /** The part of a checkpoint's state that is about this field. */
  ownPartOf(saved: CheckpointState): CheckpointState {
    return ((name: string, value: number): number => saved(settingOf(this.name, name), value)) as CheckpointState;
  }

  persist(whole: CheckpointState): void {
    const saved = this.ownPartOf(whole);
    this.reference = saved("field.reference", this.reference);
    this.scale = saved("field.scale", this.scale);
    this.outflow = saved("field.outflow", this.outflow);
    this.compressed = saved("field.compressed", this.compressed);
    this.crossesEdges = saved("field.crossesEdges", this.crossesEdges);
    this.growth = saved("field.growth", this.growth);
    this.low = saved("field.low", this.low);
    this.high = saved("field.high", this.high);
    this.volumesIn = saved("field.volumesIn", this.volumesIn);
    this.dataRange = [saved("field.dataLow", this.dataRange[0]), saved("field.dataHigh", this.dataRange[1])];
    if (this.terms || this.isRatio || (this.species && !this.isOnlyCarried))
      this.supplied = saved("field.supplied", this.supplied);
    if (this.isRatio) this.isAdvected = saved("field.isAdvected", this.isAdvected);
  }

  /** Sets the ghosts of an array that holds the field's values, where `upwind` says what comes in. */
  fillHalo(array: Address, width: number, upwind: Velocity): void {
    const content = this.compressed ? Content.CompressedField : Content.Field;
    this.fillEnds(array, "x", width, content, upwind);
    this.fillEnds(array, "y", width, content, upwind);
  }

  fillEnds(array: Address, axis: "x" | "y", width: number, content: Content, upwind: Velocity): void {
    this.mesh.fillEnds(array, axis, width, content, upwind.address, this.inflow);
    this.edges?.fillEnds(array, axis, width, upwind.address);
  }

  /** Takes over the plain values that the array has been filled with. */
  adopt(): void {
    const { mesh, background } = this;
    const { sum, min, max } = mesh.summarize(this.array);
    const isOpen = mesh.hasOpenEdge;
    this.edges?.sample(0, 0);
    const [least = min, most = max] = this.edges?.range ?? [];
    this.low = Math.min(min, least, isOpen ? background : min);
    this.high = Math.max(max, most, isOpen ? background : max);
    this.dataRange = [this.low, this.high];
    this.rebase(isOpen ? background : this.prevailingValue(sum));
  }

  /** Call this after terms have changed the values. It finds their range, and stores them afresh if they have drifted far. */
  remeasure(): void {
    const { mesh, edges, background, scale } = this;
    const { sum, min, max } = mesh.summarize(this.array);
    const isAnchored = this.compressed || (this.crossesEdges && !edges?.replacesBackground);
    let reference = this.compressed ? 0 : isAnchored ? background : this.reference;
    const others = [...(isAnchored ? [reference, background] : []), ...(edges?.range.filter(Number.isFinite) ?? [])];
    this.low = Math.min(this.reference + scale * min, ...others);
    this.high = Math.max(this.reference + scale * max, ...others);
    const least = this.size && Math.max(LEAST_RANGE.share * this.size, LEAST_RANGE.value);
    this.high = Number.isFinite(sum) ? Math.max(this.high, this.low + least) : Infinity;
    if (!this.keepsRange && this.growth < Infinity) this.growth = 1;
    const { low, high, range } = this;
    if (reference < low - range || reference > high + range) reference += (scale * sum) / mesh.nodes;
    const misfit = scaleFor(range) / scale;
    if (range < Infinity && (reference !== this.reference || Math.max(misfit, 1 / misfit) > MOST_MISFIT))
      this.rebase(reference);
    this.version++;
  }

  /** Widens its range to hold values that are about to come in. */
  expect(least: number, most: number): void {
    const wasEmpty = this.range === 0;
    [this.low, this.high] = [Math.min(this.low, least), Math.max(this.high, most)];
    if (this.range > (wasEmpty ? 0 : MOST_MISFIT * this.scale)) this.rebase(this.reference);
  }

  /** Call this once the flow at the start has been seen. Until something comes in, the background is of no account. */
  settleReference(): void {
    const { mesh, array, reference, scale } = this;
    if (mesh.hasOpenEdge && !this.crossesEdges && !this.compressed)
      this.rebase(this.prevailingValue(mesh.summarize(array, reference, scale).sum));
  }

  /** Measures the field from the background, so that what comes in stays exactly uniform. */
  allowCrossing(): void {
    if (!this.crossesEdges && !this.compressed) this.rebase(this.background);
    this.crossesEdges = true;
  }

  /** Measures the field from zero, as a flow that is not divergence-free requires. */
  allowCompression(): void {
    this.isAdvected = this.isRatio;
    if (this.isRatio) return;
    if (!this.compressed) this.measureFromZero();
    this.compressed = true;
  }

  measureFromZero(): void {
    this.low = Math.min(this.low, 0);
    this.high = Math.max(this.high, 0);
    this.rebase(0);
  }

  massOf(storedSum: number): number {
    return storedSum * this.scale * this.mesh.dx * this.mesh.dy;
  }

  /** Books a sum of stored values as having left. */
  addOutflow(sum: number): void {
    this.outflow += this.massOf(sum);
  }

  /** Call this while the mesh's tallies are those of the kernel that updated the field. */
  measureUpdate(): void {
    const { mesh } = this;
    this.version++;
    this.meanSize = mesh.total(MagnitudeTally.Sum) / mesh.nodes;
    this.peak = mesh.peak(MagnitudeTally.Peak);
  }

  /**
   * By how many times its range that update has outgrown what the equation allows. Call it once a step, with the
   * share of the domain that the flow can have crossed.
   */
  excessAfter(crossed: number): number {
    const { scale, meanSize } = this;
    this.volumesIn += 2 * crossed;
    if (!Number.isFinite(meanSize)) return Infinity;
    const isMixed = this.keepsRange && !this.isOnlyCarried;
    const [low, high] = isMixed ? this.dataRange : [this.low, this.high];
    const inflow = Math.abs(this.inflow);
    const largest = Math.max(
      Math.max(high - this.reference, this.reference - low) / scale,
      this.edges?.hasInlets ? inflow : 0,
    );
    const excess = Math.max(this.peak / this.growth - largest, meanSize - largest - this.volumesIn * inflow);
    const range = isMixed && this.compressed ? largest * scale : high - low;
    return excess > 0 ? (excess * scale) / (range || this.range) : 0;
  }

  /** Sums over the nodes, with `squares` in units of `unit` squared so that it cannot underflow. */
  summarize(array: Address = this.array): Summary & { unit: number } {
    const unit = scaleFor(this.size);
    const { sum, absolute, squares, min, max } = this.mesh.summarize(array, this.reference / unit, this.scale / unit);
    return { sum: sum * unit, absolute: absolute * unit, squares, min: min * unit, max: max * unit, unit };
  }

  /**
   * Of the mean and the extremes, the one closest to most of the data. For shapes on a flat
   * background that is the background, which then stays exactly flat.
   */
  private prevailingValue(sum: number): number {
    const { mesh, low, high, reference, scale } = this;
    const mean = Math.min(high, Math.max(low, sum / mesh.nodes));
    const distanceFromMean = mesh.summarize(this.array, reference - mean, scale).absolute / mesh.nodes;
    // The margin keeps round-off from choosing where the data is symmetric.
    if (Math.min(mean - low, high - mean) >= 0.99 * distanceFromMean) return mean;
    return mean - low < high - mean ? low : high;
  }

  private rebase(reference: number): void {
    const scale = scaleFor(this.range);
    this.mesh.combine(this.array, (this.reference - reference) / scale, this.scale / scale, this.array);
    this.reference = reference;
    this.scale = scale;
    this.version++;
  }
}
