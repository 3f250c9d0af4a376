// The exact solution of q' = L q + n(t) for one field, where L is constant and the rate n is a straight line in time.
import type { Expression } from "../../numerics/expression/graph.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { LINEAR } from "../../runtime/generated/records.js";
import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Struct } from "../../runtime/records.js";
import type { Field } from "../../state/field.js";
import type { Modes } from "../modes/modes.js";
import { tabulate } from "../modes/multipliers.js";
import type { EdgeLifts } from "./edge-lifts.js";

export interface Propagator {
  /** The mesh that rates live on. */
  readonly space: Mesh;
  /** Call this before the workspace opens, if it is to take sub-steps of three stages. */
  reserveStages?(): void;
  /** Starts from the field as it stands. */
  begin(): void;
  /** Makes a rate from a source at the nodes, which may be zero for none, and from the edges. */
  rateOf(out: Address, source: Address, time: number): void;
  /** Fills `out` with what is added at the nodes in so long, given the rate at the start and `gap` later. Either may be zero for none. */
  change(out: Address, duration: number, rate: Address, laterRate?: Address, gap?: number): void;
  /** The root mean square of what a constant rate alone would add. It overwrites that rate. */
  effectOf(rate: Address, duration: number): number;
}

/** (e^z - 1) / z, and (that - 1) / z. */
function phis(z: number): [number, number] {
  const second = Math.abs(z) < 1e-3 ? 1 / 2 + z * (1 / 6 + z * (1 / 24 + z / 120)) : (Math.expm1(z) - z) / z / z;
  return [z === 0 ? 1 : Math.expm1(z) / z, second];
}

/** For a field whose L is one number, so that each node is on its own. */
export class NodePropagator implements Propagator {
  readonly space: Mesh;

  constructor(
    private readonly field: Field,
    private readonly growth: number,
  ) {
    this.space = field.mesh;
  }

  begin(): void {}

  rateOf(out: Address, source: Address): void {
    this.space.combine(out, 0, 1, source);
  }

  change(out: Address, duration: number, rate: Address, laterRate: Address = 0, gap = 1): void {
    const { array, reference, scale } = this.field;
    const [first, second] = phis(this.growth * duration);
    const gain = first * this.growth * duration;
    const byLater = laterRate && (second * duration * duration) / gap;
    this.space.combine(
      out,
      gain * reference,
      gain * scale,
      array,
      rate && first * duration - byLater,
      rate || array,
      byLater,
      laterRate || array,
    );
  }

  effectOf(rate: Address, duration: number): number {
    return phis(this.growth * duration)[0] * duration * this.space.sizeOf(rate);
  }
}

export interface LinearOperator {
  /** The setting to blame if it is not finite. */
  readonly setting: string;
  readonly re: Expression;
  readonly im: Expression;
  /** Whether it does nothing to a uniform field, whose round-off can then be left out. */
  readonly ignoresMean: boolean;
}

/** phi1 and phi2 at every mode. They are the costly part, and both halves of a step need the same ones. */
interface Weights {
  duration: number;
  readonly phi1: Address;
  readonly phi2: Address;
}

/** For a field whose L multiplies each mode. */
export class ModePropagator implements Propagator {
  readonly space: Mesh;
  private readonly values: Address;
  private readonly linear: Struct<"Linear">;
  private readonly ignoresMean: boolean;
  /** The most recently used comes last. */
  private weights: Weights[];

  constructor(
    private readonly field: Field,
    private readonly modes: Modes,
    { setting, re, im, ignoresMean }: LinearOperator,
    private readonly lifts: EdgeLifts | undefined,
  ) {
    this.space = modes.spectrum;
    this.values = this.space.array();
    this.ignoresMean = ignoresMean;
    this.weights = [{ duration: Number.NaN, phi1: this.space.array(), phi2: 0 }];
    this.linear = field.mesh.space.record(LINEAR, {
      values: this.values,
      growth: tabulate(modes, { setting, term: re }),
      // A cos + B sin is the real part of (A - i B) e^(i k x), and the kernel works on A + i B.
      turning: im.value === 0 ? 0 : tabulate(modes, { setting, term: im.graph.apply("multiply", im, -1) }),
    });
  }

  reserveStages(): void {
    const { space, weights } = this;
    this.weights = [0, 1, 2].map(
      (k: number): Weights => ({ duration: Number.NaN, phi1: weights[k]?.phi1 ?? space.array(), phi2: space.array() }),
    );
  }

  begin(): void {
    const { array, reference, scale } = this.field;
    this.modes.analyze(this.values, array, this.ignoresMean ? 0 : reference / scale);
  }

  rateOf(out: Address, source: Address, time: number): void {
    if (source === 0) this.space.clear(out);
    else this.modes.analyze(out, source);
    this.lifts?.addTo(out, time);
  }

  change(out: Address, duration: number, rate: Address, laterRate: Address = 0, gap = 1): void {
    const change = this.space.transient();
    this.weigh(duration);
    this.linear.setAll({ scale: this.field.scale, rate, laterRate, gap });
    kernel.changeModes(this.space, { out: change, linear: this.linear.address });
    this.modes.synthesize(out, change);
  }

  effectOf(rate: Address, duration: number): number {
    const { space, linear } = this;
    this.weigh(duration);
    linear.setAll({ scale: 0, rate, laterRate: 0 });
    kernel.changeModes(space, { out: rate, linear: linear.address });
    return space.sizeOf(rate) * Math.sqrt(space.nodes / this.modes.mesh.nodes);
  }

  private weigh(duration: number): void {
    const { weights, linear } = this;
    const known = weights.findIndex((each: Weights): boolean => each.duration === duration);
    const [chosen] = weights.splice(Math.max(0, known), 1);
    chosen.duration = duration;
    weights.push(chosen);
    linear.setAll(chosen);
    if (known < 0) kernel.weighModes(this.space, { linear: linear.address });
  }
}
