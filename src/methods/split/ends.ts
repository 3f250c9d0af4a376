// Drifts in a box whose ends absorb, let in or reflect. assembly/shift/ends.ts makes them.

import type { EndDiagnostics } from "../../problem/diagnostics.js";
import { ownSetting } from "../../problem/problem.js";
import { isUnsteady } from "../../problem/terms.js";
import { END_GHOSTS, EndTally } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { BEYOND } from "../../runtime/generated/records.js";
import type { Address, AddressOf } from "../../runtime/kernels.js";
import { Mesh } from "../../runtime/mesh.js";
import type { Struct } from "../../runtime/records.js";
import type { Velocity } from "../../runtime/velocity.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import { GAUSS } from "../../state/edges.js";
import type { Field } from "../../state/field.js";
import { Sampler } from "../../state/sampler.js";
import { brief, invalidSetting } from "../../support/errors.js";
import type { SchemeRecord } from "../scheme-record.js";
import { reserveShifts } from "./shifter.js";

/** The flux before any step is that of a drift of so many cells. */
const INSTANT = 1e-4;

export class EndDrifter {
  private readonly passed: EndDiagnostics = { outflowLeft: 0, outflowRight: 0, fluxLeft: 0, fluxRight: 0 };
  private readonly shifts: AddressOf<"Shifts">;
  private readonly magnitudes: Address;
  private readonly beyond: Struct<"Beyond">;
  private readonly mirrors: Address;
  /** One node for each row of the whole grid, so that every rank finds the same range and faults in what comes in. */
  private readonly column: Mesh;
  private readonly inflow: Sampler | undefined;
  private readonly inflows: readonly (readonly Address[])[];
  /** The extremes of what was last found to come in. */
  private range: [number, number] | undefined;

  constructor(
    private readonly field: Field,
    private readonly scheme: SchemeRecord,
    private readonly velocity: Velocity,
  ) {
    const { mesh, species } = field;
    const { space, nx, ny } = mesh;
    field.ends = this.passed;
    this.shifts = reserveShifts(space, ny, nx, true);
    this.magnitudes = space.table(ny, (j: number): number => Math.abs(mesh.yAt(j) / mesh.dx));
    this.mirrors = mesh.sides.includes("wall") && ny < mesh.allRows ? mesh.array() : 0;
    this.column = new Mesh(space, { ...mesh.shape, nx: 1 }, 0);
    this.inflow = species?.inflow && new Sampler(this.column, [{ ...species.inflow, kind: "term" }]);
    this.inflows = GAUSS.map((): Address[] => [this.column.array()]);
    const { stride } = this.column;
    const [early, late] = this.inflows.map(([array]: readonly Address[]): Address => array + mesh.firstRow * stride);
    this.beyond = space.record(BEYOND, { early, late, inflowStride: stride });
  }

  persist(saved: CheckpointState): void {
    const passed: Record<string, number> = this.passed;
    for (const name in passed) passed[name] = saved(`ends.${name}`, passed[name]);
  }

  /** Finds the fluxes at the start. It may overwrite `spare`. */
  start(spare: Address): void {
    const duration = INSTANT / this.velocity.peakU;
    this.expect(0, duration);
    this.driftOnce(spare, this.field.array, 0, duration);
    [this.passed.fluxLeft, this.passed.fluxRight] = [
      this.lost(EndTally.Left) / duration,
      this.lost(EndTally.Right) / duration,
    ];
  }

  /** Makes room in the field's range for what will come in during a drift, or refuses that, before anything has moved. */
  expect(time: number, duration: number): void {
    const { field, inflow, column } = this;
    if (!inflow) return;
    if (!this.range || isUnsteady(field.species?.inflow)) {
      let [least, most] = [0, 0];
      for (let k = 0, pieces = this.piecesOf(duration); k < pieces; k++) {
        this.sample(time + (k * duration) / pieces, duration / pieces);
        for (const [array] of this.inflows) {
          const { min, max } = column.summarize(array);
          [least, most] = [Math.min(least, min), Math.max(most, max)];
        }
      }
      const [low, high] = field.limits.bounds ?? [0, Infinity];
      if (field.limits.limiter !== "none" && (least < low || most > high))
        throw invalidSetting(
          ownSetting(field, "limiter", "scheme"),
          field.limits.limiter,
          `What comes in runs from ${brief(least)} to ${brief(most)}, past its bounds. Change it, or them.`,
        );
      this.range = [least, most];
    }
    field.expect(...this.range);
  }

  /** Drifts the field, whose array changes places with `spare`. Returns the array that is then spare, and leaves the field's tallies. */
  drift(spare: Address, time: number, duration: number): Address {
    const { field, passed } = this;
    const pieces = this.piecesOf(duration);
    let other = spare;
    let [left, right] = [0, 0];
    for (let k = 0; k < pieces; k++) {
      this.driftOnce(other, field.array, time + (k * duration) / pieces, duration / pieces);
      [field.array, other] = [other, field.array];
      left += this.lost(EndTally.Left);
      right += this.lost(EndTally.Right);
    }
    passed.outflowLeft += left;
    passed.outflowRight += right;
    field.outflow += left + right;
    [passed.fluxLeft, passed.fluxRight] = [left / Math.abs(duration), right / Math.abs(duration)];
    return other;
  }

  private lost(end: EndTally): number {
    return this.field.massOf(this.field.mesh.total(end));
  }

  /** A row's ghosts come from one other row, so no piece may carry it far. */
  private piecesOf(duration: number): number {
    const { nx } = this.field.mesh;
    return Math.ceil((Math.abs(duration) * this.velocity.peakU) / Math.min(nx >> 1, nx - END_GHOSTS));
  }

  private sample(time: number, duration: number): void {
    for (const [k, share] of GAUSS.entries()) this.inflow?.sample(time + share * duration, this.inflows[k]);
  }

  private driftOnce(out: Address, array: Address, time: number, duration: number): void {
    const { field, shifts, beyond } = this;
    const { mesh } = field;
    const scheme = this.scheme.address;
    if (isUnsteady(field.species?.inflow)) this.sample(time, duration);
    if (mesh.sides.includes("wall")) {
      const [mirrors, mirrorStride] = mesh.mirror(array, this.mirrors);
      beyond.setAll({ mirrors, mirrorStride });
    }
    this.scheme.set("epsilon", field.epsilon);
    kernel.planShifts(mesh, { scheme, shifts, speeds: this.magnitudes, step: 8, duration: Math.abs(duration) });
    kernel.driftBetweenEnds(mesh, {
      scheme,
      field: array,
      out,
      shifts,
      speeds: this.velocity.u,
      duration,
      beyond: beyond.address,
      inflowScale: 1 / field.scale,
    });
  }
}
