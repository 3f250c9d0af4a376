import type { Problem, Scheme } from "../config/problem.js";
import type { Field } from "../models/field.js";
import type { Model } from "../models/model.js";
import type { Mesh } from "../runtime/mesh.js";

/** How a step ended. After "too-long" the field is as it was. */
export type StepOutcome = "done" | "ringing" | "too-long" | "blown-up";

/** Judges a step by the field's excess over its bounds, in ranges of the data. */
export function outcomeOf(excess: number, { reconstruction }: Scheme): StepOutcome {
  // Linear weights ring at jumps by nature, and an unstable run soon passes any limit.
  if (reconstruction === "linear") return excess <= 10 ? "done" : "blown-up";
  // WENO overshoots by a few percent at most, but can cap an instability at a few times the range.
  if (excess <= 0.15) return "done";
  return excess <= 1 ? "ringing" : "blown-up";
}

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
