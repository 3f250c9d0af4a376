// A field as users see it: its initial values, its diagnostics, and its error.

import type { Limiter } from "../methods/limiter.js";
import type { Modes } from "../physics/modes/modes.js";
import { RandomField } from "../physics/modes/random-field.js";
import type { FieldDiagnostics } from "../problem/diagnostics.js";
import type { FieldProblem } from "../problem/problem.js";
import type { RandomWaves } from "../problem/terms.js";
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import type { Field } from "../state/field.js";
import { Sampler } from "../state/sampler.js";

/** A time this close to a whole number of periods counts as one. */
const PERIOD_TOLERANCE = 1e-10;

export function isWholePeriod(time: number, period: number): boolean {
  return Math.abs(time / period - Math.round(time / period)) <= PERIOD_TOLERANCE;
}

/** Values in wasm memory, with the offset and scale that give them their meaning. */
export type Scaled = [array: Address, offset: number, scale: number];

function randomStart(modes: Modes, waves: RandomWaves): Pick<Sampler, "sample"> {
  const random = new RandomField(modes, waves);
  return {
    sample(_time: number, [array]: readonly Address[]): void {
      random.start();
      random.fill(array, waves.size, 0);
    },
  };
}

export class Solution {
  private initial: Pick<Sampler, "sample"> | undefined;
  private readonly exact: Sampler | undefined;
  private readonly period: number | undefined;
  private readonly mesh: Mesh;

  constructor(
    readonly field: Field,
    { initial, exact }: FieldProblem,
    modes: () => Modes,
    readonly limiter: Limiter | undefined,
  ) {
    const { mesh } = field;
    this.mesh = mesh;
    this.initial = initial.kind === "waves" ? randomStart(modes(), initial) : new Sampler(mesh, [initial]);
    this.period = exact?.kind === "period" ? exact.period : undefined;
    this.exact = exact === undefined || exact.kind === "period" ? undefined : new Sampler(mesh, [exact]);
    mesh.transient();
  }

  fillInitial({ setting, kind }: FieldProblem["initial"]): void {
    const { mesh, field } = this;
    this.initial?.sample(0, [field.array]);
    // A function may not give the same values twice.
    if (kind === "function")
      this.initial = new Sampler(mesh, [{ setting, kind: "values", values: mesh.read(field.array) }]);
    field.adopt();
  }

  /** Call this once the model has started. A faulty exact solution is refused now, and not at the end of the run. */
  settle(): void {
    this.field.settleReference();
    this.exact?.sample(0, [this.mesh.transient()]);
  }

  get holdsInitial(): boolean {
    return this.initial !== undefined;
  }

  /** The array lasts until the next use of the simulation. */
  sampleInitial(): Address {
    this.initial?.sample(0, [this.mesh.transient()]);
    return this.mesh.transient();
  }

  /** Lets go of the initial values, unless the field will return to them. */
  leaveStart(): void {
    if (this.period === undefined) this.initial = undefined;
  }

  /** At the start these are the very values that were given, which storing them would round. */
  values(time: number): Scaled {
    const { present, reference, scale } = this.field;
    return time > 0 || !this.holdsInitial ? [present.array, reference, scale] : [this.sampleInitial(), 0, 1];
  }

  diagnostics(time: number): FieldDiagnostics {
    const { mesh, field } = this;
    const area = mesh.dx * mesh.dy;
    const { array, outflow } = field.present;
    const { sum, absolute, squares, unit, min, max } = field.summarize(array);
    const basics = {
      mass: sum * area,
      outflow,
      supplied: field.supplied,
      l1: absolute * area,
      l2: unit * Math.sqrt(squares * area),
      min,
      max,
    };
    return {
      ...basics,
      ...(this.limiter && { limited: this.limiter.moved }),
      ...field.ends,
      ...this.errors(time),
    };
  }

  private errors(time: number): Pick<FieldDiagnostics, "errorL1" | "errorMax"> {
    const { mesh, field, period } = this;
    const error = mesh.transient();
    if (period !== undefined && isWholePeriod(time, period)) this.sampleInitial();
    else if (this.exact !== undefined) this.exact.sample(time, [error]);
    else return {};
    mesh.combine(error, field.reference, -1, error, field.scale, field.present.array);
    const { absolute, min, max } = mesh.summarize(error);
    return { errorL1: absolute / mesh.nodes, errorMax: Math.max(Math.abs(min), Math.abs(max)) };
  }
}
