// The one place where terms meet transport, by Strang splitting: the terms for half a step, transport for a whole one,
// and the terms again in reverse. So any term works with any method, at second order in time.

import type { Transport } from "../methods/method.js";
import { type Increment, Runaway, type Term } from "../physics/term.js";
import { diffuses } from "../problem/terms.js";
import type { Address } from "../runtime/kernels.js";
import type { Field } from "../state/field.js";
import type { Flow, Forecast } from "../state/flow.js";

/** The square of a field this large is about to overflow. */
const RUNAWAY = 1e140;

export class Composition {
  /** The fields that transport is not alone in changing. */
  readonly changed: readonly Field[];
  readonly increments: readonly Increment[];
  private readonly flow: Flow;
  private readonly forecast: Forecast;
  private readonly reversed: readonly Term[];
  /** For each changed field, what its source has added, where that is smooth up to an inlet; or else zero. */
  private readonly sourced: readonly Address[];

  constructor(
    { state: { fields }, flow, forecast }: Transport,
    readonly terms: readonly Term[],
  ) {
    [this.flow, this.forecast] = [flow, forecast];
    this.changed = fields.filter(
      (field: Field): boolean =>
        field.terms !== undefined || terms.some(({ changes }: Term): boolean => changes.includes(field)),
    );
    for (const field of this.changed) field.isOnlyCarried = false;
    this.increments = terms.flatMap(({ increments = [] }: Term): readonly Increment[] => increments);
    this.reversed = terms.toReversed();
    this.sourced = this.changed.map((field: Field): Address => {
      const isSmooth = field.terms !== undefined && !diffuses(field.terms);
      return (isSmooth && this.increments.find((each: Increment): boolean => each.field === field)?.added) || 0;
    });
  }

  /** Whether the flow brings in something that changes along an edge, or from the moment that it enters; or may start to. */
  get hasInlets(): boolean {
    return this.changed.some(({ edges, crossesEdges }: Field): boolean =>
      Boolean(edges?.hasInlets && (crossesEdges || (edges.replacesBackground && !this.flow.steady))),
    );
  }

  /** The terms' first half of a step. */
  begin(time: number, dt: number): void {
    for (const field of this.changed) field.edges?.sample(time, dt);
    this.advance(this.terms, time, dt / 2);
  }

  /** Readies the forecast and the edges for transport. The terms may have changed the field that induces the flow. */
  prepare(time: number, dt: number): void {
    this.forecast.planStep(time, { dt }, dt, dt);
    for (const [k, field] of this.changed.entries()) field.edges?.store(dt, this.sourced[k]);
  }

  finish(time: number, dt: number): void {
    this.advance(this.reversed, time + dt / 2, dt / 2);
  }

  private advance(inOrder: readonly Term[], time: number, duration: number): void {
    for (const term of inOrder) {
      term.advance(time, duration);
      for (const field of term.changes) field.version++;
    }
    for (const field of this.changed) {
      field.remeasure();
      if (!(field.size < RUNAWAY)) throw new Runaway(field, time);
    }
  }
}
