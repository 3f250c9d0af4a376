// The plain semi-Lagrangian step: the field at the feet. It does not conserve mass.

import type { Problem } from "../config/problem.js";
import type { Field } from "../models/field.js";
import type { Keep } from "../models/keep.js";
import type { Model } from "../models/model.js";
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import { EdgeBands } from "./edge-bands.js";
import { LongFeet } from "./long-feet.js";
import type { Method } from "./method.js";

/** The trapezoid rule counts what leaves well enough where no more cells than this cross an edge in a step. */
const TRUSTED_CELLS = 1;

export class AdvectiveMethod implements Method {
  private readonly feet: LongFeet;
  private readonly bands: EdgeBands | undefined;

  constructor(
    { scheme }: Problem,
    private readonly mesh: Mesh,
    private readonly field: Field,
    private readonly model: Model,
  ) {
    this.feet = new LongFeet(scheme, mesh, field, model, []);
    this.bands = mesh.hasOpenEdge ? new EdgeBands(mesh) : undefined;
  }

  keep(keep: Keep): void {
    this.feet.keep(keep);
  }

  longestStep(): number {
    return this.feet.filter.longestStep();
  }

  step(time: number, dt: number): boolean {
    const { mesh, field, model, feet, bands } = this;
    bands?.begin(model.wind);
    const rateBefore = bands ? this.outflowRate(field.array) : 0;
    if (!feet.carry(time, dt)) return false;
    if (bands) field.addOutflow(this.outflow(bands, dt, rateBefore));
    mesh.space.run("correctField", mesh.ny, mesh.grid, field.array, feet.values, 0, 0, 0, mesh.tallies);
    return true;
  }

  /**
   * The method has no fluxes. The trapezoid rule estimates them, and what else the step has lost counts too, up to as
   * much as was in reach of the edges.
   */
  private outflow(bands: EdgeBands, dt: number, rateBefore: number): number {
    const { mesh, field, feet } = this;
    const estimate = (dt * (rateBefore + this.outflowRate(feet.values))) / 2;
    bands.watch(this.model.wind);
    const inReach = (values: Address): number => bands.weigh(0, values, 0, dt, TRUSTED_CELLS);
    const doubt = inReach(field.array) + inReach(feet.values);
    if (doubt === 0) return estimate;
    const lost = mesh.summarize(field.array).sum - mesh.summarize(feet.values).sum;
    // A feature that lies on an edge at either end of the step misleads the estimate by more than its own size.
    return Math.max(Math.min(0, estimate) - doubt, Math.min(Math.max(0, estimate) + doubt, lost));
  }

  private outflowRate(values: Address): number {
    const { mesh, field, model } = this;
    field.fillHalo(values, 1, model.wind);
    mesh.clearTallies();
    mesh.space.kernels.edgeOutflowRate(mesh.grid, values, model.wind.address, mesh.tallies);
    return mesh.total(0);
  }
}
