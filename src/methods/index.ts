import type { MethodName } from "../config/types.js";
import { AdvectiveMethod } from "./advective.js";
import { FluxMethod } from "./flux.js";
import { LargeStepMethod } from "./large-step.js";
import type { MethodClass } from "./method.js";
import { SplitMethod } from "./split.js";

export const METHODS: Readonly<Record<MethodName, MethodClass>> = {
  flux: FluxMethod,
  advective: AdvectiveMethod,
  "large-step": LargeStepMethod,
  split: SplitMethod,
};
