// What the descriptors of the methods that chain their feet have in common.

import { type AxisMode, longStepLimit } from "../../numerics/large-step.js";
import type { Complex } from "../../numerics/stability-function.js";
import type { Scheme } from "../../problem/scheme.js";
import type { LinearAnalysis, MethodDescriptor, SchemeWeights } from "../method.js";

export const LONG_STEPS: Pick<MethodDescriptor, "takesLongSteps" | "needsForecast" | "cellCost" | "defaultCfl"> = {
  takesLongSteps: true,
  needsForecast: true,
  cellCost: 1,
  defaultCfl: (_scheme: Scheme, isFlowGiven: boolean): number => (isFlowGiven ? 8 : 5),
};

/** The weights of a method that has no fluxes to reconstruct. */
export function interpolationAlone({ interpolation = "weno" }: Partial<SchemeWeights>): SchemeWeights {
  return { interpolation, reconstruction: interpolation };
}

export function planeAnalysis(factor: LinearAnalysis["factor"]): LinearAnalysis {
  return {
    axes: 2,
    factor,
    limit: (scheme: Scheme): number => longStepLimit((modes: readonly AxisMode[]): Complex => factor(scheme, modes)),
  };
}
