// The conservative update from fluxes at the nodes, which `flux` and `large-step` share.

import { Content, UpdateTally } from "../runtime/generated/constants.js";
import * as kernel from "../runtime/generated/kernels.js";
import { FLUXES } from "../runtime/generated/records.js";
import type { Address, AddressOf } from "../runtime/kernels.js";
import type { Struct } from "../runtime/records.js";
import type { CheckpointState } from "../state/checkpoint-state.js";
import type { Field } from "../state/field.js";
import type { Transport } from "./method.js";

export class FluxUpdate {
  readonly address: AddressOf<"Fluxes">;
  private readonly record: Struct<"Fluxes">;
  private readonly faceHalo: number;
  /** The largest speeds so far set the fluxes' scale, which must not vanish each time a wave passes zero. */
  private fastestU = 0;
  private fastestV = 0;

  /** `arrays` hold the fluxes along x and y, and the mean field. */
  constructor(
    private readonly field: Field,
    private readonly transport: Transport,
    private readonly arrays: readonly Address[] = [0, 1, 2].map((): Address => field.mesh.array()),
  ) {
    const { mesh } = field;
    const [x, y, mean] = arrays;
    this.record = mesh.space.record(FLUXES, {
      x,
      y,
      mean,
      sides: mesh.space.reserve((mesh.ny + 1) * (mesh.nx + 4)),
      imposesInflow: 1,
    });
    this.address = this.record.address;
    this.faceHalo = (transport.scheme.order + 1) >> 1;
  }

  persist(whole: CheckpointState): void {
    const saved = this.field.ownPartOf(whole);
    this.fastestU = saved("flux.fastestU", this.fastestU);
    this.fastestV = saved("flux.fastestV", this.fastestV);
  }

  /** Call this with the motion of the whole step, before any flux is summed. */
  begin(dt: number): void {
    const { record, field } = this;
    const { motion } = this.transport.forecast;
    this.fastestU = Math.max(this.fastestU, motion.peakU);
    this.fastestV = Math.max(this.fastestV, motion.peakV);
    record.set("dt", dt);
    record.set("inflow", dt * field.inflow);
    record.set("epsilonX", field.epsilon * (dt * this.fastestU) ** 2);
    record.set("epsilonY", field.epsilon * (dt * this.fastestV) ** 2);
  }

  /** Subtracts the fluxes' differences from the field, books the outflow, and leaves the field's tallies. */
  apply(scheme: AddressOf<"Scheme">, dt: number): void {
    const { field, arrays, faceHalo } = this;
    const { mesh } = field;
    const { flow, forecast } = this.transport;
    // What comes in must be counted as exactly as the quadrature counts what moves on inside.
    const velocity =
      (((field.compressed && field.inflow !== 0) || field.edges?.hasInlets) && forecast.meanVelocity?.()) ||
      flow.upwind;
    const upwind = velocity.address;
    const content = field.compressed ? Content.CompressedFlux : Content.Flux;
    mesh.fillEnds(arrays[0], "x", faceHalo, content, upwind, dt * field.inflow);
    mesh.fillEnds(arrays[1], "y", faceHalo, content, upwind, dt * field.inflow);
    field.fillHalo(arrays[2], faceHalo, velocity);
    field.edges?.fillFluxes(arrays, faceHalo, this.address, upwind);
    kernel.updateField(mesh, { scheme, field: field.array, fluxes: this.address, velocity: upwind });
    field.addOutflow(mesh.total(UpdateTally.Outflow));
    field.edges?.admit(this.address, upwind);
    this.record.set("knowsSidesX", Number(flow.steadyU));
    this.record.set("knowsSidesY", Number(flow.steady));
  }
}
