// The error that the sub-steps of src/physics/terms/reaction-diffusion.ts may have.
import type { Evolution } from "./evolution.js";

/**
 * As a share of a sub-step's change. One that is the whole duration is let off lightly, so that the error of a fixed step falls
 * evenly with its length.
 */
const TOLERANCE = { whole: 0.05, part: 0.003 };
/** It may also err by this share of all that has been added, as it must where a stiff reaction has come to rest. */
const OF_ADDED = 1e-4;
/** And by a share of the field's size that grows with each try, up to this. */
const OF_FIELD = { most: 1e-6, tries: 1000 };
/**
 * A source that jumps, as sign(f) does, errs in proportion to the sub-step, and may do so for ever. Once that is seen, a sub-step
 * of this share of the duration stands, if its error is under this share of the most that the field has been.
 */
const AT_JUMPS = { ofDuration: 1e-3, ofPeak: 1e-4 };

/** One field's account of the sub-steps of one advance. */
export class SubStepErrors {
  /** By how many times the latest errs more than it may: as it is, and if it were not the whole duration. */
  excess = 0;
  partExcess = 0;
  /** The size of what has been added so far. */
  added = 0;
  private tries = 0;
  private hasJump = false;
  /** The latest try, if it failed. */
  private failed = { span: 0, error: 0 };

  constructor(
    readonly evolution: Evolution,
    private readonly duration: number,
  ) {}

  /** Call this after each try. */
  judge(span: number): void {
    const { evolution, duration, failed } = this;
    const { field } = evolution;
    const [error, change] = [evolution.errorOver(span), field.mesh.sizeOf(evolution.change)];
    this.hasJump ||= 2 * span < failed.span && 2 * error * failed.span > failed.error * span;
    const ofField = OF_FIELD.most * Math.min(1, (++this.tries / OF_FIELD.tries) ** 2);
    const ofJump = Math.min(
      AT_JUMPS.ofPeak * Math.max(evolution.peak, field.size),
      (error / span) * AT_JUMPS.ofDuration * duration,
    );
    const slack = evolution.roundOff(span) + OF_ADDED * this.added + ofField * field.size + (this.hasJump ? ofJump : 0);
    const over = (tolerance: number): number =>
      error + change < Infinity ? error / (tolerance * change + slack + Number.MIN_VALUE) : Infinity;
    this.partExcess = over(TOLERANCE.part);
    this.excess = span === duration ? over(TOLERANCE.whole) : this.partExcess;
    this.failed = { span: this.excess > 1 ? span : 0, error };
  }
}
