// The field as users see it: its initial values, its diagnostics, and its error.
import type { Problem, Source } from "../config/problem.js";
import type { Limiter } from "../methods/limiter.js";
import type { Field } from "../models/field.js";
import type { Model } from "../models/model.js";
import { Sampler } from "../models/sampler.js";
import type { Mesh } from "../runtime/mesh.js";
import type { Diagnostics } from "./types.js";

/** A time this close to a whole number of periods counts as one. */
const PERIOD_TOLERANCE = 1e-10;

export function isWholePeriod(time: number, period: number): boolean {
  return Math.abs(time / period - Math.round(time / period)) <= PERIOD_TOLERANCE;
}

export class Solution {
  private initial: Sampler | undefined;
  private readonly exact: Sampler | undefined;
  private readonly period: number | undefined;

  constructor(
    { initial, exact }: Problem,
    private readonly mesh: Mesh,
    private readonly field: Field,
    private readonly model: Model,
    private readonly limiter: Limiter | undefined,
  ) {
    this.initial = new Sampler(mesh, [initial]);
    this.period = exact?.kind === "period" ? exact.period : undefined;
    this.exact = exact === undefined || exact.kind === "period" ? undefined : new Sampler(mesh, [exact]);
    mesh.transient();
  }

  start({ setting, kind }: Source): void {
    const { mesh, field } = this;
    this.initial?.sample(0, [field.array]);
    // A function may not give the same values twice.
    if (kind === "function")
      this.initial = new Sampler(mesh, [{ setting, kind: "values", values: mesh.read(field.array) }]);
    field.adopt();
    this.model.start();
    this.limiter?.start();
    this.exact?.sample(0, [mesh.transient()]);
  }

  /** Lets go of the initial values, unless the field will return to them. */
  leaveStart(): void {
    if (this.period === undefined) this.initial = undefined;
  }

  /** At the start these are the very values that were given, which storing them would round. */
  values(time: number): Float64Array {
    if (time > 0 || this.initial === undefined) return this.field.values();
    this.initial.sample(0, [this.mesh.transient()]);
    return this.mesh.read(this.mesh.transient());
  }

  diagnostics(time: number): Diagnostics {
    const { mesh, field } = this;
    const area = mesh.dx * mesh.dy;
    const { sum, absolute, squares, unit, min, max } = field.summarize();
    const basics = {
      mass: sum * area,
      outflow: field.outflow,
      l1: absolute * area,
      l2: unit * Math.sqrt(squares * area),
      min,
      max,
    };
    return {
      ...basics,
      ...(this.limiter && { limited: this.limiter.moved }),
      ...this.errors(time),
      ...this.model.diagnostics(),
    };
  }

  private errors(time: number): Pick<Diagnostics, "errorL1" | "errorMax"> {
    const { mesh, field, period } = this;
    const error = mesh.transient();
    if (period !== undefined && isWholePeriod(time, period)) this.initial?.sample(0, [error]);
    else if (this.exact !== undefined) this.exact.sample(time, [error]);
    else return {};
    mesh.combine(error, field.reference, -1, error, field.scale, field.array);
    const { absolute, min, max } = mesh.summarize(error);
    return { errorL1: absolute / (mesh.nx * mesh.ny), errorMax: Math.max(Math.abs(min), Math.abs(max)) };
  }
}
