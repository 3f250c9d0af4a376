// Transport by a prescribed flow: f_t + (u f)_x + (v f)_y = 0.

import type { Flow, Problem, StepRule } from "../../../problem/problem.js";
import { BothTally, Content, DivergenceTally, WallTally } from "../../../runtime/generated/constants.js";
import * as kernel from "../../../runtime/generated/kernels.js";
import type { Address } from "../../../runtime/kernels.js";
import type { Mesh } from "../../../runtime/mesh.js";
import type { Velocity } from "../../../runtime/velocity.js";
import type { CheckpointState } from "../../../state/checkpoint-state.js";
import type { Field } from "../../../state/field.js";
import { SAMPLE_SHARES, SampledMotion } from "../../../state/motion.js";
import { Sampler } from "../../../state/sampler.js";
import { brief, SemilagError } from "../../../support/errors.js";
import type { Model, ModelDiagnostics } from "../model.js";
import { StepPlanner } from "./step-planner.js";

const DERIVATIVE_HALO = 3;
/** A divergence, or a speed through a wall, under this share of the flow's rate is round-off. */
const ROUND_OFF = 1e-10;
/** A flow whose divergence is uncertain by this share of its rate is not resolved. */
const ROUGH = 0.005;
/** Samples at a step's ends lie this far inside it, so that a flow may switch exactly between steps. */
const INSET = 1e-14;

export class Transport implements Model {
  readonly steady: boolean;
  readonly steadyU: boolean;
  readonly motion: SampledMotion;
  readonly wind: Velocity;
  readonly longestLook = Infinity;
  private readonly mayDiverge: boolean;
  /** A steady flow lets go of this, and of any arrays in it, once it is sampled. */
  private sampler: Sampler | undefined;
  /** Holds a stream function that has to be differenced. */
  private readonly potential: readonly [Address] | undefined;
  private readonly planner: StepPlanner;
  /** Checks a stream function itself, whose faults its derivatives may not show. */
  private readonly potentialCheck: Sampler | undefined;
  private fastest = 0;
  /** The largest divergence, as last measured. */
  private divergence = 0;
  private rough = false;
  private time = 0;
  /** The time that the samples span: the step, or a little more. */
  private span = 1;

  constructor(
    problem: Problem,
    private readonly mesh: Mesh,
    private readonly field: Field,
  ) {
    const { sources, streamFunction, steady, divergenceFree } = problem.flow as Flow;
    this.steady = steady;
    this.steadyU = steady;
    this.mayDiverge = divergenceFree !== true;
    this.potential = sources.length === 1 ? [mesh.transient(2)] : undefined;
    this.sampler = new Sampler(mesh, sources, this.potential ? [1] : [1 / mesh.dx, 1 / mesh.dy]);
    this.potentialCheck = streamFunction && new Sampler(mesh, [streamFunction]);
    this.motion = new SampledMotion(mesh, problem.scheme, steady);
    this.motion.divergent = divergenceFree === false;
    this.wind = this.motion.velocities[1];
    this.planner = new StepPlanner(mesh, (sample: number, elapsed: number): Velocity => this.probe(sample, elapsed));
  }

  start(): void {
    this.potentialCheck?.sample(0, [this.mesh.transient()]);
    this.finishSamples(this.probe(0, 0), 1);
    if (this.steady) this.sampler = undefined;
  }

  planStep(time: number, rule: StepRule, limit: number, horizon: number): number {
    if (this.steady) return Math.min(limit, "dt" in rule ? rule.dt : rule.cfl / this.wind.rate);
    if ("dt" in rule) {
      this.velocityAt(time);
      this.sampleOver(Math.min(limit, rule.dt));
      this.finishSamples(this.wind, 3);
      return this.span;
    }
    this.time = time;
    const step = this.planner.plan(rule.cfl, limit, horizon);
    this.span = this.planner.span;
    this.finishSamples(this.wind, 3);
    return step;
  }

  velocityAt(time: number): Velocity {
    this.time = time;
    return this.steady ? this.wind : this.probe(0, 0);
  }

  lookAhead(span: number): void {
    const { motion } = this;
    if (!this.steady) {
      this.sampleOver(span);
      for (let k = 0; k < 3; k++) motion.velocities[k].fillHalos(motion.halo);
    }
    motion.cover(span, span);
  }

  commitStep(dt: number): void {
    this.motion.cover(dt, this.span);
    // The divergence is measured at one instant and away from the edges, so its growth gets a margin.
    if (this.motion.divergent) this.field.growth *= Math.exp(1.5 * dt * this.divergence);
  }

  meanWind(): Velocity {
    return this.steady ? this.wind : this.motion.spendOnMean();
  }

  isRough(looks: boolean): boolean {
    if (looks) this.measureDivergence(this.wind);
    return this.rough;
  }

  diagnostics(): ModelDiagnostics {
    return {};
  }

  keep(keep: CheckpointState): void {
    this.fastest = keep("flow.fastest", this.fastest);
    this.divergence = keep("flow.divergence", this.divergence);
    this.rough = keep("flow.rough", this.rough);
    this.motion.divergent = keep("flow.divergent", this.motion.divergent);
    this.planner.keep(keep);
  }

  /** Takes the samples after the first. */
  private sampleOver(span: number): void {
    this.span = span;
    for (let k = 1; k < SAMPLE_SHARES.length; k++) this.probe(k, SAMPLE_SHARES[k] * span);
  }

  private probe(sample: number, elapsed: number): Velocity {
    return this.sample((this.time + elapsed) * (elapsed === 0 ? 1 + INSET : 1 - INSET), this.motion.velocities[sample]);
  }

  /** Checks one sample for compression, and fills the halos of the first `count`. */
  private finishSamples(checked: Velocity, count: number): void {
    const { motion } = this;
    const { halo } = motion;
    checked.fillHalos(halo);
    this.watchForCompression(checked);
    this.watchEdges(checked);
    for (let k = 0; k < count; k++) {
      if (motion.velocities[k] !== checked || motion.halo > halo) motion.velocities[k].fillHalos(motion.halo);
    }
  }

  private sample(time: number, velocity: Velocity): Velocity {
    const { mesh, potential } = this;
    const sampler = this.sampler as Sampler;
    sampler.sample(time, potential ?? velocity.arrays);
    if (potential === undefined) {
      velocity.setPeaks(sampler.peaks[0], sampler.peaks[1]);
    } else {
      mesh.fillHalo(potential[0], DERIVATIVE_HALO, Content.Potential);
      kernel.curl(mesh, { psi: potential[0], scale: 1 / (mesh.dx * mesh.dy), velocity: velocity.address });
      mesh.measure(velocity.u, velocity.v);
      velocity.setPeaks(mesh.peak(BothTally.FirstPeak), mesh.peak(BothTally.SecondPeak));
    }
    if (mesh.ny === 1 && velocity.peakV > 0) {
      const message = `velocity.v reaches ${brief(velocity.peakV * mesh.dy)}, but grid.ny is 1, which is a 1D problem. Set it to 0, or raise grid.ny.`;
      throw new SemilagError("INVALID_SETTING", message, { setting: "velocity.v" });
    }
    return velocity;
  }

  /** A flow counts as divergence-free until its samples prove otherwise. */
  private watchForCompression(velocity: Velocity): void {
    const { mesh, field, motion } = this;
    const { shape } = mesh;
    this.fastest = Math.max(this.fastest, velocity.rate);
    const roundOff = ROUND_OFF * this.fastest;
    if (this.mayDiverge) {
      const doubt = this.measureDivergence(velocity);
      motion.divergent ||= this.divergence > 2 * doubt + roundOff;
    }
    const isThrough = (alongX: boolean): boolean => {
      kernel.speedThroughWalls(mesh, { velocity: velocity.address, alongX });
      return (
        mesh.largest(mesh.tally(0, WallTally.Speed)) - mesh.largest(mesh.tally(0, WallTally.Uncertainty)) > roundOff
      );
    };
    const hitsWall =
      (shape.boundaryX === "wall" && isThrough(true)) ||
      (shape.boundaryY === "wall" && mesh.ny > 1 && isThrough(false));
    if (motion.divergent || hitsWall) field.allowCompression();
    if (hitsWall) field.growth = Infinity;
  }

  private watchEdges({ address }: Velocity): void {
    const { mesh, field } = this;
    if (field.crossesEdges || !mesh.hasOpenEdge) return;
    if (mesh.largest(Number(kernel.crossesOpenEdge(mesh, { velocity: address }))) > 0) field.allowCrossing();
  }

  /** Returns the doubt in the measurement. */
  private measureDivergence(velocity: Velocity): number {
    const { mesh } = this;
    kernel.measureDivergence(mesh, { velocity: velocity.address });
    this.divergence = mesh.peak(DivergenceTally.Peak);
    this.rough ||=
      mesh.peak(DivergenceTally.Uncertainty) > ROUGH * velocity.rate &&
      mesh.peak(DivergenceTally.Uncertainty) > ROUND_OFF * this.fastest;
    return mesh.peak(DivergenceTally.Uncertainty);
  }
}
