// The paper's scheme: stage values by interpolation at the feet, summed into fluxes by a quadrature
// rule, then a conservative update from the fluxes' differences.

import type { Model } from "../../physics/models/model.js";
import type { Problem } from "../../problem/problem.js";
import { REACH } from "../../runtime/generated/constants.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import { FluxUpdate } from "../flux-update.js";
import { type Method, type SchemeRecord, schemeRecord } from "../method.js";
import { Stages } from "./stages.js";

export class FluxMethod implements Method {
  private readonly scheme: SchemeRecord;
  private readonly update: FluxUpdate;
  private readonly stages: Stages;

  constructor(
    { scheme }: Problem,
    private readonly mesh: Mesh,
    private readonly field: Field,
    private readonly model: Model,
  ) {
    this.scheme = schemeRecord(mesh.space, scheme, scheme.order);
    this.update = new FluxUpdate(mesh, field, model, scheme, [mesh.transient(0), mesh.transient(1), mesh.transient(2)]);
    this.stages = new Stages(mesh, model, scheme.rule);
  }

  keep(keep: CheckpointState): void {
    this.update.keep(keep);
  }

  step(_time: number, dt: number): boolean {
    const { mesh, field, scheme, update } = this;
    const { motion, wind } = this.model;
    if (!(dt * Math.max(motion.peakU, motion.peakV) <= REACH)) return false;
    scheme.set("epsilon", field.epsilon);
    update.begin(dt);
    field.fillHalo(field.array, mesh.halo, wind);
    this.stages.sumFluxes(scheme.address, field.array, update.address, dt);
    update.apply(scheme.address, dt);
    return true;
  }
}
