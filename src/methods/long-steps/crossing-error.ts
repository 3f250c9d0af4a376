// A few samples in time cannot count a feature narrower than a step's travel as it crosses an open edge. This bounds
// what they may miss, so that the long methods know where to trust the carried field instead.

import { CrossingTally } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import type { Address } from "../../runtime/kernels.js";
import type { Field } from "../../state/field.js";
import type { Transport } from "../method.js";

/** In units of the field's scale, a bound under this is not worth acting on. */
const NEGLIGIBLE = 1e-9;

/** How far a way of counting can be relied on. */
export interface Reliability {
  /** It is right where the flow crosses by no more cells than this in a step. */
  readonly cells: number;
  /** The share of a smooth flux that it may miss too, as the flow changes or compresses it. */
  readonly smoothShare: number;
}

export class CrossingError {
  /** Paths are read at every cell, up to a few times round the grid. */
  private readonly mostPaces: number;

  constructor(
    private readonly transport: Transport,
    private readonly reliability: Reliability,
  ) {
    const { mesh } = transport.state;
    this.mostPaces = 4 * (mesh.nx + mesh.allRows);
    mesh.space.needScratch(8 * (this.mostPaces + 8));
  }

  /** Call this before the step that the forecast covers. Returns the sum, and fills `out` with its parts unless that is zero. */
  bound(field: Field, dt: number, out: Address): number {
    const { mesh } = field;
    const { flow, forecast } = this.transport;
    const isSampled = !flow.steady && !flow.coupling;
    if (out !== 0) mesh.combine(out, 0, 0, field.array);
    let sum = 0;
    for (const velocity of isSampled ? forecast.motion.velocities.slice(0, 3) : [flow.upwind]) {
      const paces = Math.min(this.mostPaces, Math.ceil(dt * velocity.rate));
      // A plasma's velocity is known at every row already.
      mesh.fetchForShift(dt * velocity.peakV, field.array, ...(flow.coupling ? [] : velocity.arrays));
      mesh.clearTallies();
      kernel.addCrossingErrors(mesh, {
        out,
        field: field.array,
        velocity: velocity.address,
        dt,
        paces,
        inflow: field.inflow,
        trustedCells: this.reliability.cells,
        smoothShare: this.reliability.smoothShare,
      });
      sum += mesh.total(CrossingTally.Error);
    }
    return sum > NEGLIGIBLE ? sum : 0;
  }
}
