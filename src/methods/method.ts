import type { Problem, Scheme } from "../config/problem.js";
import type { Field } from "../models/field.js";
import type { Model } from "../models/model.js";
import type { Mesh } from "../runtime/mesh.js";

/** How a step ended. After "too-long" the field is as it was. */
export type StepOutcome = "done" | "too-long" | "blown-up";

/** How a step is assembled from kernels. */
export interface Method {
  /** Advances the field by `dt`, in the model's current motion. */
  step(dt: number): StepOutcome;
}

export interface MethodDefinition {
  /** The ghosts that arrays need on each side. */
  halo(scheme: Scheme): number;
  new (problem: Problem, mesh: Mesh, field: Field, model: Model): Method;
}
