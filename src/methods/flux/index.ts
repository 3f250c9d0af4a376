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
import type { AnalysedDescriptor, Method, SchemeWeights, Transport } from "../method.js";
import { schemeRecord } from "../scheme-record.js";
import { linearLimit, safeCfl } from "./safe-step.js";
import { type Carried, Stages } from "./stages.js";

class FluxMethod implements Method {
  private readonly carried: readonly Carried[];
  private readonly stages: Stages;

  constructor(private readonly transport: Transport) {
    const { scheme, state } = transport;
    const { mesh } = state;
    const transients = [mesh.transient(0), mesh.transient(1), mesh.transient(2)];
    this.carried = state.fields.map(
      (field: Field): Carried => ({
        field,
        scheme: schemeRecord(mesh.space, scheme),
        update: new FluxUpdate(field, transport, field.isMain ? transients : undefined),
      }),
    );
    this.stages = new Stages(transport, this.carried);
  }

  persist(saved: CheckpointState): void {
    for (const { update } of this.carried) update.persist(saved);
  }

  step(_time: number, dt: number): boolean {
    const { flow, forecast } = this.transport;
    if (!(dt * Math.max(forecast.motion.peakU, forecast.motion.peakV) <= REACH)) return false;
    for (const { field, scheme, update } of this.carried) {
      scheme.set("epsilon", field.epsilon);
      update.begin(dt);
      field.fillHalo(field.array, field.mesh.halo, flow.upwind);
    }
    this.stages.sumFluxes(dt);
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
