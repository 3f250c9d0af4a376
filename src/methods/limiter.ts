// Keeps a field within bounds after each step. What is clipped is made up from the nearest room, by a rule that is
// the same at every node and in every direction. assembly/filters/limit.ts has its parts.

import { ownSetting } from "../problem/problem.js";
import { SettleTally, SlackTally } from "../runtime/generated/constants.js";
import * as kernel from "../runtime/generated/kernels.js";
import type { Address } from "../runtime/kernels.js";
import { endsOf, type Mesh } from "../runtime/mesh.js";
import type { Velocity } from "../runtime/velocity.js";
import type { CheckpointState } from "../state/checkpoint-state.js";
import type { Field } from "../state/field.js";
import { brief, invalidSetting } from "../support/errors.js";

/** Data this close to a bound, as a share of its size, is taken to be on it. */
const ROUND_OFF = 1e-14;
/** A deficit under this share of all the room spreads no further, and is made up from all of it. */
const NEGLIGIBLE = 1e-13;
/** The levels whose shares are held at once. Lower ones are worked out again. */
const HELD_LEVELS = 4;
/** The limiters work one after another, in so many of the mesh's transient arrays. */
export const LIMITER_ARRAYS = HELD_LEVELS + 3;

export class Limiter {
  /** The integral of all that has been clipped so far. */
  moved = 0;
  private low = 0;
  private high = Infinity;
  private readonly mesh: Mesh;
  /** These two take turns as the slack of one level and of the next. */
  private readonly slacks: readonly Address[];
  /** Level k's shares of room used are at k % HELD_LEVELS. */
  private readonly used: readonly Address[];
  /** The shares for each bound. Those for the last stay in place. */
  private readonly usedBelow: Address;
  private readonly usedAbove: Address;

  constructor(
    private readonly field: Field,
    private readonly upwind: Velocity,
  ) {
    const { mesh } = field;
    this.mesh = mesh;
    this.slacks = [mesh.transient(0), mesh.transient(1)];
    this.used = Array.from({ length: HELD_LEVELS }, (_: unknown, k: number): Address => mesh.transient(2 + k));
    this.usedAbove = field.limits.limiter === "bounds" ? mesh.transient(LIMITER_ARRAYS - 1) : 0;
    this.usedBelow = this.used[0];
    mesh.space.needScratch(8 * (4 * mesh.nx + 16));
  }

  /** Checks the initial and inflow data against the bounds. */
  start(): void {
    const { limiter, bounds } = this.field.limits;
    const [least, most] = this.field.dataRange;
    if (limiter === "bounds") [this.low, this.high] = bounds ?? [least, most];
    if (limiter === "bounds" && !bounds && !this.field.keepsRange)
      this.refuse(`The equations change this field's range. Give ${ownSetting(this.field, "bounds", "scheme")}.`);
    const slack = ROUND_OFF * Math.max(-least, most);
    const range = `The initial and inflow data run from ${brief(least, 15)} to ${brief(most, 15)}`;
    if (least < this.low - slack || most > this.high + slack) {
      if (limiter !== "bounds") this.refuse(`${range}, below zero. Use "bounds", which keeps that range.`);
      const remedy = "Widen the bounds to hold that, or leave them out.";
      throw invalidSetting(ownSetting(this.field, "bounds", "scheme"), bounds, `${range}. ${remedy}`);
    }
    this.checkFlow();
  }

  persist(saved: CheckpointState): void {
    this.moved = this.field.ownPartOf(saved)("limiter.moved", this.moved);
  }

  /** A flow may turn out to be divergent at any step. */
  checkFlow(): void {
    if (this.field.limits.limiter !== "bounds" || !this.field.compressed) return;
    const remedy = 'Use "positive"; or set velocity.divergenceFree, if the flow is that and only its samples are not.';
    this.refuse(`This flow is divergent or meets a wall, so the true solution leaves any bounds. ${remedy}`);
  }

  apply(): void {
    const { mesh, field, usedBelow, usedAbove } = this;
    const low = (this.low - field.reference) / field.scale;
    const high = (this.high - field.reference) / field.scale;
    // Both bounds see the same field, so that a problem which is odd under a mirror stays so.
    const above = usedAbove && this.findUsedRoom(high, low, -1, usedAbove);
    const below = this.findUsedRoom(low, high, 1, usedBelow);
    if (above === 0 && below === 0) return;
    kernel.settleLimits(mesh, {
      field: field.array,
      usedBelow: below,
      usedAbove: above,
      lowBound: low,
      highBound: high,
    });
    field.version++;
    this.moved += mesh.total(SettleTally.Clipped) * field.scale * mesh.dx * mesh.dy;
    if (field.outflow !== 0) field.addOutflow(mesh.total(SettleTally.Lost));
    // A source may take more than there is, or give more than there is room for.
    else if (!field.keepsRange) field.supplied -= field.massOf(mesh.total(SettleTally.Lost));
  }

  /** The rows `spacing` below and above each row of an array, or zeros where the kernel can find them itself. */
  protected rowsApart(_array: Address, _spacing: number): readonly [Address, Address] {
    return [0, 0];
  }

  private refuse(reason: string): never {
    const { field } = this;
    throw invalidSetting(ownSetting(field, "limiter", "scheme"), field.limits.limiter, reason);
  }

  /** Fills `out` with the share of each node's room that the deficits use, and returns it; or zero if there are none. */
  private findUsedRoom(bound: number, opposite: number, sign: 1 | -1, out: Address): Address {
    const { mesh, used } = this;
    const top = this.spread(bound, opposite, sign);
    if (top === 0) return 0;
    const [deficit, room] = [mesh.total(SlackTally.Deficit), mesh.total(SlackTally.Room)];
    const rest = deficit < room ? deficit / room : 1;
    mesh.combine(used[top % HELD_LEVELS], rest, 1 - rest, used[top % HELD_LEVELS]);
    for (let level = top, lowestHeld = top - HELD_LEVELS + 1; level > 0; level--) {
      if (level === lowestHeld && level > 1) {
        this.spread(bound, opposite, sign, level - 1);
        lowestHeld = level - HELD_LEVELS + 1;
      }
      const [later, spacing] = [used[level % HELD_LEVELS], 2 ** (level - 1)];
      const earlier = level > 1 ? used[(level - 1) % HELD_LEVELS] : out;
      if (level === 1) mesh.combine(out, 0, 0, later);
      const [below, above] = this.rowsApart(later, spacing);
      kernel.traceUsedRoom(mesh, { used: earlier, later, below, above, spacing });
    }
    return out;
  }

  /**
   * Spreads the slack up to the level `last`, or else until no deficit is left, and returns the level reached. The
   * shares of the level after `last` are left as they are.
   */
  private spread(bound: number, opposite: number, sign: 1 | -1, last?: number): number {
    const { mesh, field, slacks, used } = this;
    const { nx, allRows } = mesh;
    kernel.measureSlack(mesh, { out: slacks[0], field: field.array, bound, opposite, sign });
    // What has left is room too. Otherwise an edge that let out too much would be paid for by whatever is still inside.
    const faces = endsOf(mesh.shape.boundaryX).includes("open") ? allRows : nx;
    const outside = Math.abs(field.outflow) / (field.scale * mesh.dx * mesh.dy * faces);
    kernel.addAtOutlets(mesh, { array: slacks[0], velocity: this.upwind.address, amount: outside });
    const hasDeficit = (spacing: number): boolean =>
      spacing < 2 * Math.max(nx, allRows) &&
      mesh.total(SlackTally.Deficit) > (spacing > 1 ? NEGLIGIBLE * mesh.total(SlackTally.Room) : 0);
    let level = 0;
    for (let spacing = 1; last === undefined ? hasDeficit(spacing) : level < last; spacing *= 2) {
      const from = slacks[level++ % 2];
      const shares = used[(last === undefined || last - level < HELD_LEVELS - 1 ? level : last) % HELD_LEVELS];
      const to = slacks[level % 2];
      let [below, above] = this.rowsApart(from, spacing);
      kernel.spreadRoom(mesh, { out: to, slack: from, below, above, spacing });
      // Deficits lag a level behind, or their outermost part would always outrun the room beside it.
      const lagging = spacing >> 1;
      [below, above] = this.rowsApart(from, lagging);
      kernel.spreadDeficit(mesh, { out: to, used: shares, slack: from, below, above, spacing: lagging });
    }
    return level;
  }
}
