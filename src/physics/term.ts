import { ownSetting } from "../problem/problem.js";
import type { Address } from "../runtime/kernels.js";
import type { Persistent } from "../state/checkpoint-state.js";
import type { Field } from "../state/field.js";
import { brief, SemilagError } from "../support/errors.js";

/** What a term has done to one field, from which the error of alternating it with transport is judged. */
export interface Increment {
  readonly field: Field;
  /** What the latest `advance` added at each node, in the field's own units. */
  readonly added: Address;
  /** Whether anything but the field itself feeds it. */
  readonly hasRate: boolean;
  /** Whether that rate is worked out afresh from the state or the time, and so may change with no warning. */
  readonly isExplicit: boolean;
  /** Whether it may make waves. Otherwise it only damps, grows or feeds the field. */
  readonly mayOscillate: boolean;
  /** How much of what it adds in so long may be noise. */
  slack(duration: number): number;
}

/** A part of the equations other than transport. src/simulation/composition.ts alternates the two. */
export interface Term extends Partial<Persistent> {
  /** The fields whose range, norms and mass it may change, so that those are not taken for faults of the step. */
  readonly changes: readonly Field[];
  /** Left out, it sets no limit on the step. */
  readonly increments?: readonly Increment[];
  /** Called once the fields hold their values, to refuse what it cannot do. */
  start?(time: number): void;
  /** Solves its own part from `time` for `duration`, to second order or better. It may throw a Runaway. */
  advance(time: number, duration: number): void;
  /** Brings the increments' slack up to date with the state, for an advance of about that duration. */
  measureNoise?(time: number, duration: number): void;
}

/** A field that a term has driven past all bounds. */
export class Runaway extends SemilagError {
  constructor(field: Field, time: number) {
    const { name, terms, species } = field;
    const setting = ownSetting(field, "source");
    const remedy = (terms ?? species)?.source
      ? `Either ${setting} makes it grow without bound, or that is no longer a number, as in the root of a negative value. Check its signs and guard it, or end the run sooner.`
      : "It has grown without bound. Try a smaller step.";
    super("UNSTABLE", `The field ${name} ran away at t = ${brief(time)}. ${remedy}`, { setting });
  }
}
