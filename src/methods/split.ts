// Vlasov-Poisson as alternate shifts: along v with E held fixed (a kick), and along x (a drift).

import { SPLITTINGS, type Splitting } from "../numerics/splitting.js";
import { type Axis, isPhaseSpace } from "../problem/axes.js";
import type { ModelTraits } from "../problem/traits.js";
import { OutflowTally } from "../runtime/generated/constants.js";
import * as kernel from "../runtime/generated/kernels.js";
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import type { Velocity } from "../runtime/velocity.js";
import type { Field } from "../state/field.js";
import type { Flow } from "../state/flow.js";
import { invalidSetting } from "../support/errors.js";
import type { Method, MethodDescriptor, SchemeWeights, Transport } from "./method.js";
import { type SchemeRecord, schemeRecord } from "./scheme-record.js";

class SplitMethod implements Method {
  private readonly scheme: SchemeRecord;
  private readonly splitting: Splitting;
  private readonly mesh: Mesh;
  private readonly field: Field;
  private readonly flow: Flow;

  constructor({ scheme, state: { mesh, main }, flow }: Transport) {
    [this.mesh, this.field, this.flow] = [mesh, main, flow];
    this.scheme = schemeRecord(mesh.space, scheme, scheme.order + 1);
    this.splitting = SPLITTINGS[scheme.splitting];
    mesh.transient();
    mesh.space.needScratch(16 * (mesh.nx + 32));
  }

  /** A kick moves the values between the field's array and a transient one. There is an even number of kicks. */
  step(_time: number, dt: number): boolean {
    const { mesh, field, flow, scheme } = this;
    const { kicks, drifts } = this.splitting;
    scheme.set("epsilon", field.epsilon);
    let velocity = flow.upwind;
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
      velocity = flow.coupling?.velocityOf(to, 0) as Velocity;
    }
    field.measureUpdate();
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

export const split: MethodDescriptor<"split"> = {
  name: "split",
  conserves: true,
  takesLongSteps: true,
  needsForecast: false,
  cellCost: 1 / 4,
  lacks: ["reconstruction", "quadrature", "tracing"],
  plasmaPhase: { 2: 0.1, 4: 0.2 },
  // Only there is the speed along each axis constant along it.
  solves: ({ axes }: ModelTraits): boolean => isPhaseSpace(axes),
  checkAxes([, { boundary }]: readonly Axis[]): void {
    if (boundary !== "wall") return;
    const remedy = 'Use "open", or the method "large-step".';
    throw invalidSetting(
      "grid.boundaryY",
      boundary,
      `The method split shifts along v, which a wall would stop. ${remedy}`,
    );
  },
  // A shift is both an interpolation and a reconstruction, so either setting may choose its weights.
  weights: ({ reconstruction = "weno", interpolation = reconstruction }: Partial<SchemeWeights>): SchemeWeights => ({
    interpolation,
    reconstruction: interpolation,
  }),
  defaultCfl: (): number => 16,
  create: (transport: Transport): Method => new SplitMethod(transport),
};
