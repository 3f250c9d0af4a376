// The flow in phase space, (v, E), where E_x = rho - mean(rho), and its forecast. Rows are velocities.
import { PLASMA_PHASE, type Problem, type StepRule } from "../../../problem/problem.js";
import { BothTally, Content } from "../../../runtime/generated/constants.js";
import * as kernel from "../../../runtime/generated/kernels.js";
import type { Address } from "../../../runtime/kernels.js";
import { Mesh } from "../../../runtime/mesh.js";
import { Velocity } from "../../../runtime/velocity.js";
import type { Field } from "../../../state/field.js";
import type { Coupling, Flow, Forecast } from "../../../state/flow.js";
import { MOMENTS, type Moments } from "../../moments.js";
import { LinePoisson } from "../../poisson/line.js";
import { TaylorMotion } from "../taylor-motion.js";
import { shortestWave, type Wave } from "./review.js";

/** The most radians of a plasma oscillation in a sub-step, or in a step at a CFL number of one. */
const PLASMA_PHASE_PER_STEP = 0.5;

export class PhaseSpaceFlow implements Flow, Forecast, Coupling {
  readonly steady = false;
  readonly steadyU = true;
  readonly motion: TaylorMotion;
  readonly upwind: Velocity;
  readonly coupling: Coupling = this;
  /** The x axis alone, for the fields and moments. */
  readonly line: Mesh;
  private readonly poisson: LinePoisson;
  private readonly speeds: Address;
  private readonly topSpeed: number;
  private readonly moments: Address;
  private readonly stageVelocities: readonly Velocity[];
  private readonly needsForecast: boolean;
  private readonly mesh: Mesh;
  /** The version of the source whose field `upwind` holds. */
  private solvedVersion = -1;
  /** Where the values that gave `upwind` are densest. */
  plasmaFrequency = 0;

  constructor(
    problem: Problem,
    readonly source: Field,
    private readonly sums: Moments,
  ) {
    const { mesh } = source;
    this.mesh = mesh;
    this.line = new Mesh(mesh.space, { ...mesh.shape, ny: 1 }, mesh.halo);
    this.needsForecast = problem.method.needsForecast;
    this.poisson = new LinePoisson(mesh);
    this.speeds = mesh.array();
    this.topSpeed =
      Math.max(Math.abs(mesh.yAt(-mesh.firstRow)), Math.abs(mesh.yAt(mesh.allRows - 1 - mesh.firstRow))) / mesh.dx;
    this.moments = mesh.rows(MOMENTS);
    const row = (): Address => this.line.array();
    const withField = (): Velocity => new Velocity(mesh, this.speeds, row(), mesh.stride, 0);
    // Only E changes with time, so the derivatives' u is a row of zeros.
    const derivative = (): Velocity => new Velocity(mesh, row(), row(), 0, 0);
    this.upwind = withField();
    this.motion = new TaylorMotion(mesh, problem.scheme, [this.upwind, derivative(), derivative()]);
    this.stageVelocities = [withField(), withField()];
  }

  start(): void {
    const { mesh } = this;
    const { halo, reach } = mesh;
    for (let j = -reach; j < mesh.ny + reach; j++) {
      const row = mesh.rowIndex(this.speeds, j);
      mesh.space.doubles.fill(mesh.yAt(j) / mesh.dx, row - halo, row + mesh.nx + halo);
    }
    // The moments need f itself, and a wall stops particles that the field would carry on.
    this.source.crossesEdges = true;
    this.source.measureFromZero();
    if (mesh.shape.boundaryY !== "wall") return;
    this.source.allowCompression();
    this.source.growth = Infinity;
  }

  get longestSubStep(): number {
    return PLASMA_PHASE_PER_STEP / this.plasmaFrequency;
  }

  planStep(time: number, rule: StepRule, limit: number): number {
    if (this.needsForecast) this.startSubStep(time, this.source.array);
    else this.induced();
    if ("dt" in rule) return Math.min(limit, rule.dt);
    const { cfl, plasmaPhase = PLASMA_PHASE } = rule;
    const phase = Math.min(plasmaPhase, cfl * PLASMA_PHASE_PER_STEP);
    return Math.min(limit, this.motion.longestStep(cfl), phase / this.plasmaFrequency);
  }

  startSubStep(_time: number, values: Address): Velocity {
    const { mesh, line, moments, motion } = this;
    const { scale } = this.source;
    const [now, change, acceleration] = motion.velocities;
    this.solve(values, MOMENTS, now);
    this.solvedVersion = -1;
    line.fillHalo(moments + 2 * mesh.stride, motion.halo, Content.Field);
    kernel.fieldRates(mesh, {
      moments,
      field: now.v,
      shear: mesh.dy / mesh.dx,
      scale: scale * mesh.dx,
      rate: change.v,
      acceleration: acceleration.v,
    });
    for (const { v } of motion.velocities) line.fillHalo(v, motion.halo, Content.Field);
    line.measure(change.v, change.v);
    change.setPeaks(0, line.peak(BothTally.FirstPeak));
    return now;
  }

  now(): Velocity {
    const { array, blockSums } = this.source.present;
    return this.solve(array, 1, this.stageVelocities[0], blockSums);
  }

  induced(blockSums?: Address): Velocity {
    const { source, upwind } = this;
    if (this.solvedVersion !== source.version) this.solve(source.array, 1, upwind, blockSums);
    this.solvedVersion = source.version;
    return upwind;
  }

  coverSubStep(span: number): void {
    // Without its third derivative, the forecast of E damps a wave more than weak Landau damping does.
    this.motion.cover(span, this.motion.order === 4 ? this.plasmaFrequency : 0);
  }

  coverStep(dt: number): void {
    this.motion.cover(dt);
  }

  velocityOf(values: Address, slot: 0 | 1): Velocity {
    return this.solve(values, 1, this.stageVelocities[slot]);
  }

  measureWave(): Wave {
    const { mesh, source, line, moments } = this;
    this.solve(source.array, MOMENTS, this.stageVelocities[0]);
    const [density, current, stress] = [0, 1, 2].map(
      (k: number): number => line.summarize(moments + k * mesh.stride).sum,
    );
    return {
      wavenumber: (2 * Math.PI * shortestWave(line.row(moments, 0))) / (mesh.nx * mesh.dx),
      speed: mesh.dx * Math.sqrt(Math.max(0, stress / density - (current / density) ** 2)),
      mass: density * source.scale * mesh.dx * mesh.dy + source.outflow,
    };
  }

  /** Takes the first `count` moments of `values`, and solves for the field of their density. */
  private solve(values: Address, count: number, velocity: Velocity, blockSums?: Address): Velocity {
    const { mesh, line } = this;
    this.sums.take(values, this.speeds, count, this.moments, blockSums);
    // The dy in the density cancels the one that turns E into cells per unit time.
    this.poisson.solve(this.moments, this.source.scale, velocity.v);
    line.measure(velocity.v, this.moments);
    if (velocity === this.upwind)
      this.plasmaFrequency = Math.sqrt(line.peak(BothTally.SecondPeak) * this.source.scale * mesh.dy);
    velocity.setPeaks(this.topSpeed, line.peak(BothTally.FirstPeak));
    return velocity;
  }
}
