// A prescribed flow: its samples, and what they show it doing to the fields.

import type { GivenVelocity } from "../../../problem/problem.js";
import type { Scheme } from "../../../problem/scheme.js";
import { Content, DivergenceTally, WallTally } from "../../../runtime/generated/constants.js";
import * as kernel from "../../../runtime/generated/kernels.js";
import type { Address } from "../../../runtime/kernels.js";
import type { Mesh } from "../../../runtime/mesh.js";
import type { Velocity } from "../../../runtime/velocity.js";
import type { CheckpointState } from "../../../state/checkpoint-state.js";
import type { Flow } from "../../../state/flow.js";
import { Sampler } from "../../../state/sampler.js";
import type { State } from "../../../state/state.js";
import { brief, SemilagError } from "../../../support/errors.js";
import { SampledMotion } from "./motion.js";

const DERIVATIVE_HALO = 3;
/** A divergence, or a speed through a wall, under this share of the flow's rate is round-off. */
const ROUND_OFF = 1e-10;
/** A flow whose divergence is uncertain by this share of its rate is not resolved. */
const ROUGH = 0.005;
/** Samples at a step's ends lie this far inside it, so that a flow may switch exactly between steps. */
const INSET = 1e-14;

export class PrescribedFlow implements Flow {
  readonly steady: boolean;
  readonly steadyU: boolean;
  /** It holds the samples. */
  readonly motion: SampledMotion;
  readonly upwind: Velocity;
  /** Whether the latest sample that was checked runs into a wall. */
  hitsWall = false;
  private readonly mesh: Mesh;
  private readonly mayDiverge: boolean;
  /** A steady flow lets go of this, and of any arrays in it, once it is sampled. */
  private sampler: Sampler | undefined;
  /** Holds a stream function that has to be differenced. */
  private readonly potential: readonly [Address] | undefined;
  /** Checks a stream function itself, whose faults its derivatives may not show. */
  private readonly potentialCheck: Sampler | undefined;
  private readonly transient: Address;
  private fastest = 0;
  /** The largest divergence, as last measured. */
  private divergence = 0;
  private rough = false;

  constructor(
    { sources, streamFunction, steady, divergenceFree }: GivenVelocity,
    scheme: Scheme,
    private readonly state: Pick<State, "mesh" | "fields">,
  ) {
    const { mesh } = state;
    this.mesh = mesh;
    this.steady = steady;
    this.steadyU = steady;
    this.mayDiverge = divergenceFree !== true;
    this.potential = sources.length === 1 ? [mesh.transient(2)] : undefined;
    this.sampler = new Sampler(mesh, sources, this.potential ? [1] : [1 / mesh.dx, 1 / mesh.dy]);
    this.potentialCheck = streamFunction && new Sampler(mesh, [streamFunction]);
    this.transient = mesh.transient();
    this.motion = new SampledMotion(mesh, scheme, steady);
    this.motion.divergent = divergenceFree === false;
    this.upwind = this.motion.velocities[1];
  }

  start(): void {
    this.potentialCheck?.sample(0, [this.transient]);
    this.finishSamples(this.sample(0, 0, 0), 1);
    if (this.steady) this.sampler = undefined;
  }

  now(time: number): Velocity {
    return this.steady ? this.upwind : this.sample(0, time, 0);
  }

  isRough(measuresAgain: boolean): boolean {
    if (measuresAgain) this.measureDivergence(this.upwind);
    return this.rough;
  }

  /** Lets each field grow by as much as the flow can compress it in a step. */
  allowGrowth(dt: number): void {
    if (!this.motion.divergent) return;
    // The divergence is measured at one instant and away from the edges, so its growth gets a margin.
    for (const field of this.state.fields) field.growth *= Math.exp(1.5 * dt * this.divergence);
  }

  persist(saved: CheckpointState): void {
    this.fastest = saved("flow.fastest", this.fastest);
    this.divergence = saved("flow.divergence", this.divergence);
    this.rough = saved("flow.rough", this.rough);
    this.motion.divergent = saved("flow.divergent", this.motion.divergent);
  }

  /** Checks one sample for compression, and fills the halos of the first `count`. */
  finishSamples(checked: Velocity, count: number): void {
    const { motion } = this;
    const { halo } = motion;
    checked.fillHalos(halo);
    this.watchForCompression(checked);
    this.watchEdges(checked);
    for (let k = 0; k < count; k++) {
      if (motion.velocities[k] !== checked || motion.halo > halo) motion.velocities[k].fillHalos(motion.halo);
    }
  }

  /** Takes one of the motion's samples, `elapsed` after a step's start. */
  sample(index: number, start: number, elapsed: number): Velocity {
    const time = (start + elapsed) * (elapsed === 0 ? 1 + INSET : 1 - INSET);
    const velocity = this.motion.velocities[index];
    const { mesh, potential } = this;
    const sampler = this.sampler as Sampler;
    sampler.sample(time, potential ?? velocity.arrays);
    if (potential === undefined) {
      velocity.setPeaks(sampler.peaks[0], sampler.peaks[1]);
    } else {
      mesh.fillHalo(potential[0], DERIVATIVE_HALO, Content.Potential);
      kernel.curl(mesh, { psi: potential[0], scale: 1 / (mesh.dx * mesh.dy), velocity: velocity.address });
      velocity.measurePeaks();
    }
    if (mesh.ny === 1 && velocity.peakV > 0) {
      const message = `velocity.v reaches ${brief(velocity.peakV * mesh.dy)}, but grid.ny is 1, which is a 1D problem. Set it to 0, or raise grid.ny.`;
      throw new SemilagError("INVALID_SETTING", message, { setting: "velocity.v" });
    }
    return velocity;
  }

  /** A flow counts as divergence-free until its samples prove otherwise. */
  private watchForCompression(velocity: Velocity): void {
    const { mesh, motion } = this;
    this.fastest = Math.max(this.fastest, velocity.rate);
    const roundOff = ROUND_OFF * this.fastest;
    if (this.mayDiverge) {
      const uncertainty = this.measureDivergence(velocity);
      motion.divergent ||= this.divergence > 2 * uncertainty + roundOff;
    }
    const isThrough = (alongX: boolean): boolean => {
      kernel.speedThroughWalls(mesh, { velocity: velocity.address, alongX });
      return (
        mesh.largest(mesh.tally(0, WallTally.Speed)) - mesh.largest(mesh.tally(0, WallTally.Uncertainty)) > roundOff
      );
    };
    const hitsWall = [true, false].some(
      (alongX: boolean, axis: number): boolean =>
        mesh.sides.slice(2 * axis, 2 * axis + 2).includes("wall") && isThrough(alongX),
    );
    this.hitsWall = hitsWall;
    for (const field of this.state.fields) {
      if (motion.divergent || hitsWall) field.allowCompression();
      if (hitsWall) field.growth = Infinity;
    }
  }

  private watchEdges({ address }: Velocity): void {
    const { mesh, state } = this;
    if (state.fields[0].crossesEdges || !mesh.hasOpenEdge) return;
    if (mesh.largest(Number(kernel.crossesOpenEdge(mesh, { velocity: address }))) > 0)
      for (const field of state.fields) field.allowCrossing();
  }

  /** Returns the uncertainty in the measurement. */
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
