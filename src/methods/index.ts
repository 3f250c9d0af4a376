import type { MethodName } from "../config/types.js";
import { FluxMethod } from "./flux/index.js";
import { AdvectiveMethod } from "./long-steps/advective.js";
import { LargeStepMethod } from "./long-steps/large-step.js";
import type { MethodClass } from "./method.js";
import { SplitMethod } from "./split.js";

export const METHODS: Readonly<Record<MethodName, MethodClass>> = {
  flux: FluxMethod,
  advective: AdvectiveMethod,
  "large-step": LargeStepMethod,
  split: SplitMethod,
};
