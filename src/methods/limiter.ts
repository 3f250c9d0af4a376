// Keeps the field within bounds after each step, by moving mass within blocks of growing size.

import type { Problem } from "../config/problem.js";
import { brief, invalidSetting } from "../errors.js";
import type { Field } from "../models/field.js";
import type { Keep } from "../models/keep.js";
import type { Mesh } from "../runtime/mesh.js";

/** Data this close to a bound, as a share of its size, is taken to be on it. */
const ROUND_OFF = 1e-14;
/** An upper bound that no stored value reaches, yet leaves sums of room finite. */
const NO_BOUND = 1e200;

export class Limiter {
  /** The integral of all that has been clipped so far. */
  moved = 0;
  private low = 0;
  private high = Infinity;
  private readonly name: string;
  private readonly given: readonly [number, number] | undefined;

  constructor(
    { scheme }: Problem,
    private readonly mesh: Mesh,
    protected readonly field: Field,
  ) {
    this.name = scheme.limiter;
    this.given = scheme.bounds;
  }

  /** Checks the initial and inflow data against the bounds. */
  start(): void {
    const [least, most] = this.field.dataRange;
    if (this.name === "bounds") [this.low, this.high] = this.given ?? [least, most];
    const slack = ROUND_OFF * Math.max(-least, most);
    const range = `The initial and inflow data run from ${brief(least, 15)} to ${brief(most, 15)}`;
    if (least < this.low - slack || most > this.high + slack) {
      if (this.name === "bounds")
        throw invalidSetting(
          "scheme.bounds",
          this.given,
          `${range}. Widen the bounds to hold that, or leave them out.`,
        );
      throw invalidSetting("scheme.limiter", this.name, `${range}, below zero. Use "bounds", which keeps that range.`);
    }
    this.checkFlow();
  }

  keep(keep: Keep): void {
    this.moved = keep("limiter.moved", this.moved);
  }

  /** A flow may turn out to be divergent at any step. */
  checkFlow(): void {
    if (this.name !== "bounds" || !this.field.compressed) return;
    const remedy = 'Use "positive"; or set velocity.divergenceFree, if the flow is that and only its samples are not.';
    throw invalidSetting(
      "scheme.limiter",
      this.name,
      `This flow is divergent or meets a wall, so the true solution leaves any bounds. ${remedy}`,
    );
  }

  apply(): void {
    const { mesh, field } = this;
    const low = (this.low - field.reference) / field.scale;
    const high = Math.min(NO_BOUND, (this.high - field.reference) / field.scale);
    let isDone = false;
    for (let size = 2; !isDone; size *= 2) {
      this.limitBands(size, low, high);
      this.moved += mesh.total(0) * field.scale * mesh.dx * mesh.dy;
      // The whole grid lacks room only by round-off, or where an open edge let out more than there was.
      if (mesh.hasOpenEdge) field.addOutflow(mesh.total(2));
      isDone = mesh.total(1) === 0;
    }
  }

  /** Limits every block of one size, and leaves the tallies. */
  protected limitBands(size: number, low: number, high: number): void {
    const { space, ny, grid, tallies } = this.mesh;
    space.run("limitBlocks", Math.ceil(ny / size), grid, this.field.array, 0, size, low, high, tallies);
  }
}
