// Kicks and drifts, as the kernels of assembly/shift/ make them.
import type { Scheme } from "../../problem/scheme.js";
import { MOMENT_BLOCK, MOST_NODES, OutflowTally, SHIFT_SCRATCH_ROWS } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { SHIFTS } from "../../runtime/generated/records.js";
import { type Address, type AddressOf, NO_RECORD } from "../../runtime/kernels.js";
import type { Velocity } from "../../runtime/velocity.js";
import type { Workspace } from "../../runtime/workspace.js";
import type { Field } from "../../state/field.js";
import { type SchemeRecord, schemeRecord } from "../scheme-record.js";

export function reserveShifts(space: Workspace, lines: number, length: number, wraps: boolean): AddressOf<"Shifts"> {
  // An odd number of cache lines keeps the lists out of each other's cache sets.
  const listBytes = 64 * (Math.ceil((lines + 1) / 8) | 1);
  const [cells, runEnds, weights] = [1, 1, MOST_NODES].map(
    (lists: number): Address => space.reserve(lists * listBytes),
  );
  return space.record(SHIFTS, { cells, runEnds, weights, listBytes, lines, length, wraps: Number(wraps) }).address;
}

export class Shifter {
  /** The sums down the columns of the last result, for each block of MOMENT_BLOCK rows. */
  readonly blockSums: Address;
  private readonly blocks: number;
  readonly scheme: SchemeRecord;
  private readonly kicks: AddressOf<"Shifts">;
  private readonly drifts: AddressOf<"Shifts">;
  /** The duration that `drifts` is planned for. The particles' speeds never change. */
  private driftDuration = Number.NaN;

  constructor(
    private readonly field: Field,
    scheme: Scheme,
  ) {
    const { mesh } = field;
    const { space, nx, ny, allRows } = mesh;
    this.scheme = schemeRecord(space, scheme);
    this.kicks = reserveShifts(space, nx, allRows, mesh.shape.boundaryY === "periodic");
    this.drifts = reserveShifts(space, ny, nx, true);
    this.blocks = Math.ceil(ny / MOMENT_BLOCK);
    this.blockSums = mesh.rows(this.blocks);
    space.needScratch(SHIFT_SCRATCH_ROWS * mesh.stride);
  }

  /**
   * Writes to `out` the field after a kick of one duration, and then a drift of another if there is one. Leaves its
   * magnitudes in the tallies, and returns the sum that the kick carried out through the edges.
   */
  shift(out: Address, { u, v, peakV }: Velocity, kick: number, drift?: number, flushes = false): number {
    const { field, kicks, drifts } = this;
    const { mesh, array, inflow } = field;
    const scheme = this.scheme.address;
    this.scheme.set("epsilon", field.epsilon);
    kernel.planShifts(mesh, { scheme, shifts: kicks, speeds: v, step: 8, duration: kick });
    if (drift !== undefined && drift !== this.driftDuration) {
      kernel.planShifts(mesh, { scheme, shifts: drifts, speeds: u, step: mesh.stride, duration: drift });
      this.driftDuration = drift;
    }
    // No shift is longer than this, as one that went farther would go round again or change nothing.
    mesh.fetchForShift(Math.min(Math.abs(kick) * peakV, mesh.allRows + 8), array);
    const lost = mesh.shape.boundaryY === "open" ? this.outflow() : 0;
    kernel.kickAndDrift(
      mesh,
      {
        scheme,
        field: array,
        out,
        kicks,
        drifts: drift === undefined ? NO_RECORD : drifts,
        inflow,
        flushes,
        blocks: this.blockSums,
      },
      this.blocks,
    );
    return lost;
  }

  private outflow(): number {
    const { mesh, array, inflow } = this.field;
    const args = { scheme: this.scheme.address, field: array, shifts: this.kicks, inflow, isTop: false };
    mesh.clearTallies();
    if (mesh.hasEnd(0)) kernel.kickOutflow(mesh, args);
    args.isTop = true;
    if (mesh.hasEnd(1)) kernel.kickOutflow(mesh, args);
    return mesh.total(OutflowTally.Net);
  }
}
