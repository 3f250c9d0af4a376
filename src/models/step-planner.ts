// The step for a flow that changes with time. The CFL number has to hold over the whole step, and
// the step has to resolve the change, so a trial step is sampled and shortened until both do.

import type { Mesh } from "../runtime/mesh.js";
import type { Velocity } from "../runtime/velocity.js";
import type { Keep } from "./keep.js";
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
/** The bend is watched at this many nodes. */
const WATCHED = 64;

export class StepPlanner {
  /** The time that the latest samples span. */
  span = 0;
  private lastStep = Infinity;
  /** Byte offsets of the watched nodes. */
  private readonly watched: number[] = [];
  private readonly atStart: Float64Array;
  private readonly atEnd: Float64Array;
  private readonly between: Float64Array;

  constructor(
    private readonly mesh: Mesh,
    private readonly probe: (sample: number, elapsed: number) => Velocity,
  ) {
    // They form a slanted lattice, so that no wave has a zero at all of them.
    for (let k = 0; k < WATCHED; k++) {
      const [i, j] = [(k + 0.5) / WATCHED, ((k + 0.5) * PROBE_PHASE) % 1];
      const row = Math.floor(j * mesh.allRows) - mesh.firstRow;
      if (row >= 0 && row < mesh.ny) this.watched.push(8 * Math.floor(i * mesh.nx) + mesh.stride * row);
    }
    [this.atStart, this.atEnd, this.between] = [0, 1, 2].map(
      (): Float64Array => new Float64Array(2 * this.watched.length),
    );
  }

  /** Returns the step, and leaves the motion's samples taken over `span`. */
  plan(cfl: number, limit: number, horizon: number): number {
    const startRate = this.watch(this.probe(0, 0), this.atStart);
    this.span = Math.min(limit, cfl / startRate, MOST_GROWTH * this.lastStep, horizon);
    let rate = this.rateOverSpan(startRate, cfl, horizon);
    while (cfl / rate < LEAST_SHARE * this.span) {
      this.span = Math.max(this.span / 2, cfl / rate);
      rate = this.rateOverSpan(startRate, cfl, horizon);
    }
    const step = Math.min(this.span, cfl / rate);
    if (step < limit) this.lastStep = step;
    return step;
  }

  keep(keep: Keep): void {
    this.lastStep = keep("flow.lastStep", this.lastStep);
  }

  /** The largest rate over the span, or Infinity if the flow changes too much within it. */
  private rateOverSpan(startRate: number, cfl: number, horizon: number): number {
    const { atStart, atEnd, between, span } = this;
    let rate = Math.max(startRate, this.watch(this.probe(END, span), atEnd));
    let bend = 0;
    const gaps = Math.ceil(span / (WIDEST_GAP * horizon));
    const extraProbes = gaps > 2 ? gaps : 0;
    // The extra probes borrow the spare sample's arrays, so they come first.
    for (let k = -extraProbes; k < 2 && cfl / rate >= LEAST_SHARE * span; k++) {
      const sample = k === 0 ? MIDDLE : SPARE;
      const share = k < 0 ? (k + extraProbes + PROBE_PHASE) / extraProbes : SAMPLE_SHARES[sample];
      rate = Math.max(rate, this.watch(this.probe(sample, share * span), between));
      for (let n = 0; n < between.length; n++)
        bend = Math.max(bend, Math.abs(between[n] - atStart[n] - share * (atEnd[n] - atStart[n])));
    }
    bend = this.mesh.largest(bend);
    return bend <= MOST_BEND * rate || bend * span <= NEGLIGIBLE_CELLS ? rate : Infinity;
  }

  /** Copies out the watched nodes' velocities, and returns the rate. */
  private watch(velocity: Velocity, out: Float64Array): number {
    const { doubles } = this.mesh.space;
    for (let k = 0; k < this.watched.length; k++) {
      out[2 * k] = doubles[(velocity.u + this.watched[k]) / 8];
      out[2 * k + 1] = doubles[(velocity.v + this.watched[k]) / 8];
    }
    return velocity.rate;
  }
}
