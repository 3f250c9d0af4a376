// The step for a flow that changes with time. The CFL number has to hold over the whole step, and
// the step has to resolve the change, so a trial step is sampled and shortened until both do.

import { BendTally } from "../../../runtime/generated/constants.js";
import * as kernel from "../../../runtime/generated/kernels.js";
import type { Mesh } from "../../../runtime/mesh.js";
import type { Velocity } from "../../../runtime/velocity.js";
import type { CheckpointState } from "../../../state/checkpoint-state.js";
import { SAMPLE_SHARES } from "./motion.js";

/** Probes are never further apart than this share of the run, so a gust is not stepped over. */
const WIDEST_GAP = 1 / 256;
/** Irrational, so that probes don't all fall on the zeros of a periodic flow. */
const PROBE_PHASE = Math.SQRT2 - 1;
/** The velocity may leave a straight line in time by this share of its size... */
const MOST_BEND = 0.02;
/** ...or by any amount that moves things less than this many cells. */
const NEGLIGIBLE_CELLS = 1e-5;
const MOST_GROWTH = 4;
/** Samples serve a step down to this share of their span. */
const LEAST_SHARE = 0.8;
const [MIDDLE, END, SPARE] = [1, 2, 3];

export class StepPlanner {
  /** The time that the latest samples span. */
  span = 0;
  private lastStep = Infinity;

  constructor(
    private readonly mesh: Mesh,
    private readonly probe: (sample: number, elapsed: number) => Velocity,
  ) {}

  /** Returns the step, and leaves the motion's samples taken over `span`. */
  plan(cfl: number, limit: number, horizon: number): number {
    const start = this.probe(0, 0);
    this.span = Math.min(limit, cfl / start.rate, MOST_GROWTH * this.lastStep, horizon);
    let rate = this.rateOverSpan(start, cfl, horizon);
    while (cfl / rate < LEAST_SHARE * this.span) {
      this.span = Math.max(this.span / 2, cfl / rate);
      rate = this.rateOverSpan(start, cfl, horizon);
    }
    const step = Math.min(this.span, cfl / rate);
    if (step < limit) this.lastStep = step;
    return step;
  }

  persist(saved: CheckpointState): void {
    this.lastStep = saved("flow.lastStep", this.lastStep);
  }

  /** The largest rate over the span, or Infinity if the flow changes too much within it. */
  private rateOverSpan(start: Velocity, cfl: number, horizon: number): number {
    const { mesh, span } = this;
    const end = this.probe(END, span);
    let rate = Math.max(start.rate, end.rate);
    let bend = 0;
    const gaps = Math.ceil(span / (WIDEST_GAP * horizon));
    const extraProbes = gaps > 2 ? gaps : 0;
    // The extra probes borrow the spare sample's arrays, so they come first.
    for (let k = -extraProbes; k < 2 && cfl / rate >= LEAST_SHARE * span; k++) {
      const sample = k === 0 ? MIDDLE : SPARE;
      const share = k < 0 ? (k + extraProbes + PROBE_PHASE) / extraProbes : SAMPLE_SHARES[sample];
      const between = this.probe(sample, share * span);
      kernel.measureBend(mesh, { start: start.address, end: end.address, between: between.address, share });
      rate = Math.max(rate, between.rate);
      bend = Math.max(bend, mesh.peak(BendTally.Peak));
    }
    return bend <= MOST_BEND * rate || bend * span <= NEGLIGIBLE_CELLS ? rate : Infinity;
  }
}
