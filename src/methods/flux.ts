// The paper's scheme: stage values by interpolation at the feet, summed into fluxes by a quadrature
// rule, then a conservative update from the fluxes' differences.
import type { Problem, Scheme } from "../config/problem.js";
import type { Field } from "../models/field.js";
import type { Model } from "../models/model.js";
import { MOST_TRACING_HALO } from "../models/motion.js";
import { faceWeights, lagrangeScales } from "../numerics/stencils.js";
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import { FLUXES, REACH, SCHEME, type StructOf, WEIGHTS } from "../runtime/records.js";
import { type Method, outcomeOf, type StepOutcome } from "./method.js";
import { Stages } from "./stages.js";

export class FluxMethod implements Method {
  /** The largest speeds so far set the fluxes' scale, which must not vanish each time a wave passes zero. */
  private fastestU = 0;
  private fastestV = 0;
  private readonly scheme: StructOf<typeof SCHEME>;
  private readonly fluxes: StructOf<typeof FLUXES>;
  private readonly settings: Scheme;
  private readonly stages: Stages;
  private readonly faceHalo: number;

  static halo({ order }: Scheme): number {
    return Math.max(REACH + (order >> 1), MOST_TRACING_HALO);
  }

  constructor(
    { scheme }: Problem,
    private readonly mesh: Mesh,
    private readonly field: Field,
    private readonly model: Model,
  ) {
    const { space } = mesh;
    this.settings = scheme;
    const { order } = scheme;
    const tableOf = (values: number[]): Address => space.table(order, (k: number): number => values[k]);
    this.scheme = space.record(SCHEME, {
      interpolation: WEIGHTS[scheme.interpolation],
      reconstruction: WEIGHTS[scheme.reconstruction],
      order,
      lagrangeScales: tableOf(lagrangeScales(order)),
      faceWeights: tableOf(faceWeights(order)),
    });
    const sides = space.reserve((mesh.ny + 1) * (mesh.nx + 4));
    this.fluxes = space.record(FLUXES, { sides, x: mesh.transient(0), y: mesh.transient(1), mean: mesh.transient(2) });
    this.stages = new Stages(mesh, model, scheme.rule);
    this.faceHalo = (order + 1) >> 1;
  }

  step(dt: number): StepOutcome {
    const { mesh, field, scheme, fluxes, faceHalo } = this;
    const { motion, wind } = this.model;
    if (!(dt * Math.max(motion.peakU, motion.peakV) <= REACH)) return "too-long";
    this.fastestU = Math.max(this.fastestU, motion.peakU);
    this.fastestV = Math.max(this.fastestV, motion.peakV);
    scheme.set("epsilon", field.epsilon);
    fluxes.set("dt", dt);
    fluxes.set("epsilonX", field.epsilon * (dt * this.fastestU) ** 2);
    fluxes.set("epsilonY", field.epsilon * (dt * this.fastestV) ** 2);

    mesh.fillHalo(field.array, mesh.halo, "field", wind.address, field.inflow);
    this.stages.sumFluxes(scheme.address, field.array, fluxes.address, dt);

    mesh.fillEnds(mesh.transient(0), "x", faceHalo, "flux", wind.address, dt * field.inflow);
    mesh.fillEnds(mesh.transient(1), "y", faceHalo, "flux", wind.address, dt * field.inflow);
    mesh.fillHalo(mesh.transient(2), faceHalo, "field", wind.address, field.inflow);
    mesh.space.run(
      "updateField",
      mesh.ny,
      mesh.grid,
      scheme.address,
      field.array,
      fluxes.address,
      wind.address,
      mesh.tallies,
    );
    fluxes.set("knowsSidesX", Number(this.model.steadyU));
    fluxes.set("knowsSidesY", Number(this.model.steady));
    return outcomeOf(field.recordUpdate(dt * (motion.peakU / mesh.nx + motion.peakV / mesh.ny)), this.settings);
  }
}
