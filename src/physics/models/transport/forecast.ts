// A prescribed flow during a step, from samples of it.
import type { StepRule } from "../../../problem/problem.js";
import type { Mesh } from "../../../runtime/mesh.js";
import type { Velocity } from "../../../runtime/velocity.js";
import type { CheckpointState } from "../../../state/checkpoint-state.js";
import type { Forecast } from "../../../state/flow.js";
import type { PrescribedFlow } from "./flow.js";
import { SAMPLE_SHARES, type SampledMotion } from "./motion.js";
import { StepPlanner } from "./step-planner.js";

export class SampledForecast implements Forecast {
  readonly motion: SampledMotion;
  readonly longestSubStep = Infinity;
  private readonly planner: StepPlanner;
  /** When the step or sub-step starts. */
  private time = 0;
  /** The time that the samples span: the step, or a little more. */
  span = 1;

  constructor(
    private readonly flow: PrescribedFlow,
    mesh: Mesh,
  ) {
    this.motion = flow.motion;
    this.planner = new StepPlanner(
      mesh,
      (sample: number, elapsed: number): Velocity => flow.sample(sample, this.time, elapsed),
    );
  }

  planStep(time: number, rule: StepRule, limit: number, horizon: number): number {
    const { flow, planner } = this;
    if (flow.steady) return Math.min(limit, "dt" in rule ? rule.dt : rule.cfl / flow.upwind.rate);
    this.time = time;
    let step: number;
    if ("dt" in rule) {
      step = Math.min(limit, rule.dt);
      flow.now(time);
      this.sampleOver(step);
    } else {
      step = planner.plan(rule.cfl, limit, horizon);
      this.span = planner.span;
    }
    flow.finishSamples(flow.upwind, 3);
    return step;
  }

  coverStep(dt: number): void {
    this.motion.cover(dt, this.span);
    this.flow.allowGrowth(dt);
  }

  startSubStep(time: number): Velocity {
    this.time = time;
    return this.flow.now(time);
  }

  coverSubStep(span: number): void {
    const { motion } = this;
    if (!this.flow.steady) {
      this.sampleOver(span);
      for (let k = 0; k < 3; k++) motion.velocities[k].fillHalos(motion.halo);
    }
    motion.cover(span, span);
  }

  meanVelocity(): Velocity {
    return this.flow.steady ? this.flow.upwind : this.motion.mean();
  }

  persist(saved: CheckpointState): void {
    this.planner.persist(saved);
  }

  /** Takes the samples after the first. */
  private sampleOver(span: number): void {
    this.span = span;
    for (let k = 1; k < SAMPLE_SHARES.length; k++) this.flow.sample(k, this.time, SAMPLE_SHARES[k] * span);
  }
}
