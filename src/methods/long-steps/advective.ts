// The plain semi-Lagrangian step: the field at the feet. It does not conserve mass.

import type { Model } from "../../physics/models/model.js";
import type { Problem } from "../../problem/problem.js";
import { OutflowTally } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import type { Method } from "../method.js";
import { Miscounts, type Trust } from "./crossing-error.js";
import { LongFeet } from "./long-feet.js";

const TRAPEZOID: Trust = { cells: 0, smoothShare: 0.25 };

export class AdvectiveMethod implements Method {
  private readonly feet: LongFeet;
  private readonly miscounts: Miscounts | undefined;

  constructor(
    { scheme }: Problem,
    private readonly mesh: Mesh,
    private readonly field: Field,
    private readonly model: Model,
  ) {
    this.feet = new LongFeet(scheme, mesh, field, model, []);
    this.miscounts = mesh.hasOpenEdge ? new Miscounts(mesh, field, model, TRAPEZOID) : undefined;
  }

  keep(keep: CheckpointState): void {
    this.feet.keep(keep);
  }

  longestStep(): number {
    return this.feet.filter.longestStep();
  }

  step(time: number, dt: number): boolean {
    const { mesh, field, feet, miscounts } = this;
    const doubt = miscounts?.bound(dt, 0) ?? 0;
    const rateBefore = miscounts ? this.outflowRate(field.array) : 0;
    if (!feet.carry(time, dt)) return false;
    if (miscounts) field.addOutflow(this.outflow((dt * (rateBefore + this.outflowRate(feet.values))) / 2, doubt));
    kernel.correctField(mesh, { field: field.array, base: feet.values, correction: 0, uncertainty: 0, margin: 0 });
    return true;
  }

  /** The method has no fluxes. What the step has lost has left, as far as the trapezoid rule's `estimate` allows. */
  private outflow(estimate: number, doubt: number): number {
    const { mesh, field, feet } = this;
    if (doubt === 0) return estimate;
    const lost = mesh.summarize(field.array).sum - mesh.summarize(feet.values).sum;
    return Math.max(estimate - doubt, Math.min(estimate + doubt, lost));
  }

  private outflowRate(values: Address): number {
    const { mesh, field, model } = this;
    field.fillHalo(values, 1, model.wind);
    mesh.clearTallies();
    kernel.edgeOutflowRate(mesh, { field: values, velocity: model.wind.address });
    return mesh.total(OutflowTally.Net);
  }
}
