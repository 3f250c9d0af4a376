import type { Persistent } from "../state/checkpoint-state.js";
import type { Field } from "../state/field.js";

/** A part of the equations other than transport. src/simulation/composition.ts alternates the two. */
export interface Term extends Partial<Persistent> {
  /** The fields whose range, norms and mass it may change, so that those are not taken for faults of the step. */
  readonly changes: readonly Field[];
  /** Solves its own part from `time` for `duration`, to second order or better. */
  advance(time: number, duration: number): void;
}
