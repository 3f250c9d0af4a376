// The plain semi-Lagrangian step: the field at the feet. It does not conserve mass.

import type { Problem } from "../config/problem.js";
import type { Field } from "../models/field.js";
import type { Keep } from "../models/keep.js";
import type { Model } from "../models/model.js";
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import { LongFeet } from "./long-feet.js";
import type { Method } from "./method.js";

export class AdvectiveMethod implements Method {
  private readonly feet: LongFeet;

  constructor(
    { scheme }: Problem,
    private readonly mesh: Mesh,
    private readonly field: Field,
    private readonly model: Model,
  ) {
    this.feet = new LongFeet(scheme, mesh, field, model, []);
  }

  keep(keep: Keep): void {
    this.feet.keep(keep);
  }

  step(time: number, dt: number): boolean {
    const { mesh, field, feet } = this;
    const rateBefore = this.outflowRate(field.array);
    if (!feet.carry(time, dt)) return false;
    // The method has no fluxes, so this is an estimate, by the trapezoid rule.
    field.addOutflow((dt * (rateBefore + this.outflowRate(feet.values))) / 2);
    mesh.space.run("replaceField", mesh.ny, mesh.grid, field.array, feet.values, mesh.tallies);
    return true;
  }

  private outflowRate(values: Address): number {
    const { mesh, field } = this;
    if (!mesh.hasOpenEdge) return 0;
    const wind = this.model.wind.address;
    mesh.fillHalo(values, 1, "field", wind, field.inflow);
    const { space, grid, shape, tallies } = mesh;
    mesh.clearTallies();
    if (shape.boundaryX === "open") space.kernels.edgeOutflowRate(grid, values, wind, 1, tallies);
    if (shape.boundaryY === "open" && mesh.ny > 1) space.kernels.edgeOutflowRate(grid, values, wind, 0, tallies);
    return mesh.total(0);
  }
}
