import type { MethodName } from "../config/types.js";
import { FluxMethod } from "./flux.js";
import type { MethodDefinition } from "./method.js";

export const METHODS: Readonly<Record<MethodName, MethodDefinition>> = {
  flux: FluxMethod,
};
