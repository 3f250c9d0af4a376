// The plain semi-Lagrangian step: each field at the feet. It does not conserve mass.

import { type AxisMode, advectiveFactor } from "../../numerics/large-step.js";
import type { Complex } from "../../numerics/stability-function.js";
import type { Scheme } from "../../problem/scheme.js";
import { OutflowTally } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import type { Address } from "../../runtime/kernels.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import type { AnalysedDescriptor, Method, Transport } from "../method.js";
import { type Carried, Carrier, carriedField } from "./carrier.js";
import { CrossingError, type Reliability } from "./crossing-error.js";
import { interpolationAlone, LONG_STEPS, planeAnalysis } from "./descriptor.js";

const TRAPEZOID: Reliability = { cells: 0, smoothShare: 0.25 };

interface Advected extends Carried {
  /** At open edges: the rate of outflow at the step's start, and how wrong the trapezoid rule may be about it. */
  rateBefore: number;
  uncertainty: number;
}

class AdvectiveMethod implements Method {
  private readonly carrier: Carrier<Advected>;
  private readonly crossingError: CrossingError | undefined;

  constructor(private readonly transport: Transport) {
    const { mesh, fields } = transport.state;
    const all = fields.map(
      (field: Field): Advected => ({ ...carriedField(field, transport), rateBefore: 0, uncertainty: 0 }),
    );
    this.carrier = new Carrier(transport, all, []);
    this.crossingError = mesh.hasOpenEdge ? new CrossingError(transport, TRAPEZOID) : undefined;
  }

  get characteristics(): Method["characteristics"] {
    return this.carrier;
  }

  persist(saved: CheckpointState): void {
    this.carrier.persist(saved);
  }

  longestStep(): number {
    return this.carrier.filter.longestStep();
  }

  step(time: number, dt: number): boolean {
    const { carrier, crossingError } = this;
    if (crossingError)
      for (const each of carrier.all) {
        each.uncertainty = crossingError.bound(each.field, dt, 0);
        each.rateBefore = this.outflowRate(each.field, each.field.array);
      }
    for (const group of carrier.begin()) {
      if (!carrier.carry(group, time, dt)) return false;
      for (const each of group) {
        const { field, values } = each;
        if (crossingError) field.addOutflow(this.outflow(each, dt));
        kernel.correctField(field.mesh, { field: field.array, base: values, correction: 0, uncertainty: 0, margin: 0 });
        field.measureUpdate();
      }
    }
    return true;
  }

  /** The method has no fluxes. What the step has lost has left, as far as the trapezoid rule's estimate allows. */
  private outflow({ field, values, rateBefore, uncertainty }: Advected, dt: number): number {
    const estimate = (dt * (rateBefore + this.outflowRate(field, values))) / 2;
    if (uncertainty === 0) return estimate;
    const lost = field.mesh.summarize(field.array).sum - field.mesh.summarize(values).sum;
    return Math.max(estimate - uncertainty, Math.min(estimate + uncertainty, lost));
  }

  private outflowRate(field: Field, values: Address): number {
    const { mesh } = field;
    const { upwind } = this.transport.flow;
    field.fillHalo(values, 1, upwind);
    mesh.clearTallies();
    kernel.edgeOutflowRate(mesh, { field: values, velocity: upwind.address });
    return mesh.total(OutflowTally.Net);
  }
}

export const advective: AnalysedDescriptor<"advective"> = {
  ...LONG_STEPS,
  name: "advective",
  conserves: false,
  lacks: ["reconstruction", "quadrature", "splitting"],
  plasmaPhase: { 2: 0.08, 4: 0.08 },
  weights: interpolationAlone,
  analysis: planeAnalysis(({ order }: Scheme, modes: readonly AxisMode[]): Complex => advectiveFactor(order, modes)),
  create: (transport: Transport): Method => new AdvectiveMethod(transport),
};
