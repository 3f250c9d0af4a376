// A field's own part in src/physics/terms/reaction-diffusion.ts: its arrays, and what it does at each stage.

import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import type { Increment } from "../term.js";
import type { Equation } from "./equation.js";
import { SourceLimit } from "./source-limit.js";

/** Changes under this share of the most that a field has ever been are round-off. */
const ROUND_OFF = 1e-13;
const WAVERING = 4;

export class Evolution implements Increment {
  readonly field: Field;
  readonly hasRate: boolean;
  readonly isExplicit: boolean;
  readonly mayOscillate: boolean;
  readonly added: Address;
  /** What the latest sub-step, or stage of one, adds. */
  readonly change: Address;
  /** Its source at the nodes, or zero if it has none. */
  readonly source: Address;
  /** How far its source moves when the state is disturbed by round-off, and any more that is of no account. */
  noise = 0;
  /** The largest magnitude that the field has had. */
  peak = 0;
  /** The largest error of a sub-step in the latest advance. */
  private strayed = 0;
  private error = 0;
  private readonly limit: SourceLimit | undefined;
  private readonly mesh: Mesh;
  /** The rate at a sub-step's start, at its latest stage, and at its end. Those that it has no use for are zero. */
  private readonly rates: Address[];

  /** One that `isStepped` goes through the sub-steps. Any other crosses the whole duration at once. */
  constructor(
    readonly equation: Equation,
    readonly isStepped: boolean,
  ) {
    const { field, propagator, source, hasRate, isExplicit } = equation;
    [this.field, this.mesh, this.hasRate, this.isExplicit] = [field, field.mesh, hasRate, isExplicit];
    this.mayOscillate = equation.mayOscillate;
    if (isStepped) propagator.reserveStages?.();
    this.added = field.mesh.array();
    this.change = isStepped ? field.mesh.array() : this.added;
    this.source = source ? field.mesh.array() : 0;
    this.limit = source && field.limits.limiter !== "none" ? new SourceLimit(field, source, this.source) : undefined;
    this.rates = [hasRate, isExplicit, isExplicit].map(
      (isNeeded: boolean): Address => (isNeeded ? propagator.space.array() : 0),
    );
  }

  persist(whole: CheckpointState): void {
    const saved = this.field.ownPartOf(whole);
    this.noise = saved("terms.noise", this.noise);
    this.peak = saved("terms.peak", this.peak);
  }

  roundOff(duration: number): number {
    return ROUND_OFF * Math.max(this.peak, this.field.size) + duration * this.noise;
  }

  /** A stiff reaction at rest wavers by about the error of its sub-steps, which a shorter step would not cure. */
  slack(duration: number): number {
    return this.roundOff(duration) + WAVERING * this.strayed;
  }

  /** Call this when `source` is that of the stage: 0 at the start, 1 within, and 2 at the end. */
  takeRate(stage: number, time: number): void {
    if (this.rates[stage] !== 0) this.equation.propagator.rateOf(this.rates[stage], this.source, time);
  }

  /** Finds `change` over a duration. Unless `gap` is zero, the rate follows the line through that of the stage, so long after the start. */
  findChange(duration: number, gap = 0): void {
    const { rates } = this;
    this.equation.propagator.change(this.change, duration, rates[0], gap && rates[1], gap || 1);
  }

  /** How much `change` would differ with the line through the rate at the end, in place of that at two thirds. */
  errorOver(duration: number): number {
    const { propagator } = this.equation;
    const [start, stage, end] = this.rates;
    propagator.space.combine(stage, 0, 1 / 4, start, -3 / 4, stage, 1 / 2, end);
    this.error = propagator.effectOf(stage, duration);
    return this.error;
  }

  /** Adds `change` to the field. */
  accept(isFirst: boolean): void {
    const { mesh, field, added, change, rates } = this;
    if (change !== added) mesh.combine(added, 0, 1, change, Number(!isFirst), isFirst ? change : added);
    mesh.combine(field.array, 0, 1, field.array, 1 / field.scale, change);
    field.version++;
    this.strayed = Math.max(isFirst ? 0 : this.strayed, this.error);
    if (this.isExplicit) [rates[0], rates[2]] = [rates[2], rates[0]];
  }

  /** The size of all that has been added, or of the field if that is less. */
  measureAdded(): number {
    const { mesh, field, added } = this;
    const { absolute } = mesh.summarize(field.array, field.reference, field.scale);
    return Math.min(mesh.sizeOf(added), absolute / mesh.nodes);
  }

  /** Books what has been added in so long. */
  finish(duration: number): void {
    const { mesh, field } = this;
    this.limit?.apply(this.added, duration);
    this.peak = Math.max(this.peak, field.size);
    if (!this.equation.keepsMass) field.supplied += mesh.summarize(this.added).sum * mesh.dx * mesh.dy;
  }
}
