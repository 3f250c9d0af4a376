// The characteristics of the latest step, for carrying something other than the method's own fields along them.
import { FeetTally } from "../runtime/generated/constants.js";
import * as kernel from "../runtime/generated/kernels.js";
import { type Address, NO_RECORD } from "../runtime/kernels.js";
import { FEET_HALO, Feet } from "./long-steps/feet.js";
import type { Method, Transport } from "./method.js";
import { type SchemeRecord, schemeRecord } from "./scheme-record.js";

/** The run's scheme, for carrying its fields along paths. An even order is raised to the next odd one. */
export function schemeAtFeet({ state, scheme }: Transport): SchemeRecord {
  return schemeRecord(state.mesh.space, { ...scheme, order: scheme.order | 1 });
}

export class Paths {
  /** For a method that keeps no feet. Its steps are short enough to trace in one piece. */
  private readonly own: Feet | undefined;

  constructor(
    private readonly transport: Transport,
    private readonly method: Method,
  ) {
    this.own = method.characteristics ? undefined : new Feet(transport.state.mesh, false);
  }

  /** Call this while the forecast covers the step, before it is taken. */
  trace(): void {
    const { own } = this;
    const { mesh } = this.transport.state;
    if (!own) return;
    kernel.traceFeet(mesh, { motion: this.transport.forecast.motion.address, node: 1, feet: own.address });
    own.setPeaks(mesh.peak(FeetTally.PeakX), mesh.peak(FeetTally.PeakY));
    own.fillHalos(FEET_HALO);
  }

  /** After the step, fills `out` with an array, whose halo is set, at the feet. Where a method has forgotten those, it is a copy. */
  carry(out: Address, array: Address, scheme: SchemeRecord, inflow: number, isDensity: boolean): void {
    const { state, forecast } = this.transport;
    const feet = this.own ?? this.method.characteristics?.latestFeet;
    if (!feet) {
      state.mesh.combine(out, 0, 1, array);
      return;
    }
    state.mesh.fetchForFeet(feet.v, array);
    const divergent = isDensity && forecast.motion.divergent;
    kernel.interpolateFar(state.mesh, {
      scheme: scheme.address,
      field: array,
      feet: feet.address,
      exits: 0,
      out,
      inflow,
      divergent,
      clip: NO_RECORD,
    });
  }
}
