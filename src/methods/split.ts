// Vlasov-Poisson as alternate shifts: along v with E held fixed (a kick), and along x (a drift).

import { SPLITTINGS, type Splitting } from "../numerics/splitting.js";
import type { Model } from "../physics/models/model.js";
import type { Problem } from "../problem/problem.js";
import { OutflowTally } from "../runtime/generated/constants.js";
import * as kernel from "../runtime/generated/kernels.js";
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import type { Velocity } from "../runtime/velocity.js";
import type { Field } from "../state/field.js";
import { type Method, type SchemeRecord, schemeRecord } from "./method.js";

export class SplitMethod implements Method {
  private readonly scheme: SchemeRecord;
  private readonly splitting: Splitting;

  constructor(
    { scheme }: Problem,
    private readonly mesh: Mesh,
    private readonly field: Field,
    private readonly model: Model,
  ) {
    this.scheme = schemeRecord(mesh.space, scheme, scheme.order + 1);
    this.splitting = SPLITTINGS[scheme.splitting];
    mesh.transient();
    mesh.space.needScratch(16 * (mesh.nx + 32));
  }

  /** A kick moves the values between the field's array and a transient one. There is an even number of kicks. */
  step(_time: number, dt: number): boolean {
    const { mesh, field, model, scheme } = this;
    const { kicks, drifts } = this.splitting;
    scheme.set("epsilon", field.epsilon);
    let velocity = model.wind;
    for (let k = 0; k < kicks.length; k++) {
      const from = k % 2 === 0 ? field.array : mesh.transient();
      const to = k % 2 === 0 ? mesh.transient() : field.array;
      const isLast = k === drifts.length;
      this.kick(from, to, velocity, kicks[k] * dt, isLast);
      if (isLast) break;
      kernel.shiftRows(mesh, {
        scheme: scheme.address,
        field: to,
        velocity: velocity.address,
        duration: drifts[k] * dt,
      });
      velocity = model.velocityOf?.(to, 0) as Velocity;
    }
    return true;
  }

  private kick(from: Address, to: Address, { address, peakV }: Velocity, duration: number, isMeasured: boolean): void {
    const { mesh, field } = this;
    const scheme = this.scheme.address;
    // No shift is longer than this, as one that went farther would go round again or change nothing.
    mesh.fetchForShift(Math.min(Math.abs(duration) * peakV, mesh.allRows + 8), from);
    if (mesh.shape.boundaryY === "open") {
      mesh.clearTallies();
      for (const end of [0, 1] as const)
        if (mesh.hasEnd(end))
          kernel.shiftOutflow(mesh, {
            scheme,
            field: from,
            velocity: address,
            duration,
            inflow: field.inflow,
            isTop: end === 1,
          });
      field.addOutflow(mesh.total(OutflowTally.Net));
    }
    kernel.shiftColumns(mesh, {
      scheme,
      field: from,
      out: to,
      velocity: address,
      duration,
      inflow: field.inflow,
      isMeasured,
    });
  }
}
