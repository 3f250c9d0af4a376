// The paper's scheme: stage values by interpolation at the feet, summed into fluxes by a quadrature
// rule, then a conservative update from the fluxes' differences.

import { amplificationFactorOf } from "../../numerics/amplification.js";
import type { AxisMode } from "../../numerics/large-step.js";
import type { Complex } from "../../numerics/stability-function.js";
import type { Scheme } from "../../problem/scheme.js";
import { REACH } from "../../runtime/generated/constants.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import { FluxUpdate } from "../flux-update.js";
import { type AnalysedDescriptor, type Method, partsOf, type SchemeWeights, type Transport } from "../method.js";
import { schemeRecord } from "../scheme-record.js";
import { linearLimit, safeCfl } from "./safe-step.js";
import { type Carried, Stages } from "./stages.js";

/** The fields that share a grid and a flow. */
interface Group {
  readonly transport: Transport;
  readonly carried: readonly Carried[];
  readonly stages: Stages;
}

function groupFor(transport: Transport): Group {
  const { scheme, state } = transport;
  const { mesh } = state;
  const transients = [mesh.transient(0), mesh.transient(1), mesh.transient(2)];
  const carried = state.fields.map(
    (field: Field): Carried => ({
      field,
      scheme: schemeRecord(mesh.space, scheme),
      update: new FluxUpdate(field, transport, field === state.main ? transients : undefined),
    }),
  );
  return { transport, carried, stages: new Stages(transport, carried) };
}

class FluxMethod implements Method {
  private readonly groups: readonly Group[];
  private readonly carried: readonly Carried[];

  constructor(transport: Transport) {
    this.groups = partsOf(transport).map(groupFor);
    this.carried = this.groups.flatMap(({ carried }: Group): readonly Carried[] => carried);
  }

  persist(saved: CheckpointState): void {
    for (const { update } of this.carried) update.persist(saved);
  }

  step(_time: number, dt: number): boolean {
    const { groups } = this;
    for (const { transport, carried } of groups) {
      const { flow, forecast } = transport;
      if (!(dt * Math.max(forecast.motion.peakU, forecast.motion.peakV) <= REACH)) return false;
      for (const { field, scheme, update } of carried) {
        scheme.set("epsilon", field.epsilon);
        update.begin(dt);
        field.fillHalo(field.array, field.mesh.halo, flow.upwind);
      }
    }
    // A stage's velocities may follow from every group's values then.
    for (let sweep = 0; sweep < groups[0].stages.sweeps; sweep++) {
      for (const { stages } of groups) stages.sweep(sweep, dt);
      for (const { stages } of groups) stages.addCoupled(sweep, dt);
    }
    for (const { field, scheme, update } of this.carried) {
      update.apply(scheme.address, dt);
      field.measureUpdate();
    }
    return true;
  }
}

export const flux: AnalysedDescriptor<"flux"> = {
  name: "flux",
  conserves: true,
  takesLongSteps: false,
  needsForecast: true,
  cellCost: 1,
  lacks: ["splitting", "clip"],
  plasmaFeatures: ["species", "given fields"],
  preferred: { rank: 3, order: 5 },
  weights: ({ interpolation = "weno", reconstruction = "weno" }: Partial<SchemeWeights>): SchemeWeights => ({
    interpolation,
    reconstruction,
  }),
  defaultCfl: (scheme: Scheme, _isFlowGiven: boolean, isPlane: boolean): number => safeCfl(scheme, isPlane),
  analysis: {
    axes: 1,
    factor: ({ rule, order }: Scheme, [{ xi, lambda }]: readonly AxisMode[]): Complex =>
      amplificationFactorOf(rule, order, xi, lambda),
    limit: linearLimit,
  },
  create: (transport: Transport): Method => new FluxMethod(transport),
};
