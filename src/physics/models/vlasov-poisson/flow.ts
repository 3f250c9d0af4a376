// Vlasov-Poisson: f_t + v f_x + E f_v = 0, with E_x = rho - mean(rho). Rows are velocities.

import { PLASMA_PHASE } from "../../../config/methods.js";
import type { Problem, StepRule } from "../../../problem/problem.js";
import { BothTally, Content, EntropyTally } from "../../../runtime/generated/constants.js";
import * as kernel from "../../../runtime/generated/kernels.js";
import type { Address } from "../../../runtime/kernels.js";
import { Mesh } from "../../../runtime/mesh.js";
import { Velocity } from "../../../runtime/velocity.js";
import type { CheckpointState } from "../../../state/checkpoint-state.js";
import type { Field } from "../../../state/field.js";
import { Forecast } from "../../../state/motion.js";
import { MOMENTS, type Moments } from "../../moments.js";
import { LinePoisson } from "../../poisson/line.js";
import type { Caution, Model, ModelDiagnostics } from "../model.js";
import { PlasmaReview, shortestWave, type Wave } from "./review.js";

/** The most radians of a plasma oscillation in a sub-step, or in a step at a CFL number of one. */
const PLASMA_PHASE_PER_STEP = 0.5;

export class VlasovPoisson implements Model {
  readonly steady = false;
  readonly steadyU = true;
  readonly motion: Forecast;
  readonly wind: Velocity;
  /** The x axis alone, for the fields and moments. */
  private readonly line: Mesh;
  private readonly poisson: LinePoisson;
  private readonly speeds: Address;
  private readonly topSpeed: number;
  private readonly moments: Address;
  private readonly stageVelocities: readonly Velocity[];
  private readonly isSplit: boolean;
  private readonly reviewer: PlasmaReview;
  /** Where the values last solved for are densest. */
  private plasmaFrequency = 0;

  constructor(
    problem: Problem,
    private readonly mesh: Mesh,
    private readonly field: Field,
    private readonly sums: Moments,
  ) {
    this.line = new Mesh(mesh.space, { ...mesh.shape, ny: 1 }, mesh.halo);
    this.isSplit = problem.scheme.method === "split";
    this.poisson = new LinePoisson(mesh);
    this.speeds = mesh.array();
    this.topSpeed =
      Math.max(Math.abs(mesh.yAt(-mesh.firstRow)), Math.abs(mesh.yAt(mesh.allRows - 1 - mesh.firstRow))) / mesh.dx;
    this.moments = mesh.rows(MOMENTS);
    const row = (): Address => this.line.array();
    const withField = (): Velocity => new Velocity(mesh, this.speeds, row(), mesh.stride, 0);
    // Only E changes with time, so the derivatives' u is a row of zeros.
    const derivative = (): Velocity => new Velocity(mesh, row(), row(), 0, 0);
    this.wind = withField();
    this.motion = new Forecast(mesh, problem.scheme, [this.wind, derivative(), derivative()]);
    this.stageVelocities = [withField(), withField()];
    this.reviewer = new PlasmaReview(problem, field, (): Wave => this.measureWave());
  }

  start(): void {
    const { mesh } = this;
    const { halo, reach } = mesh;
    for (let j = -reach; j < mesh.ny + reach; j++) {
      const row = mesh.rowIndex(this.speeds, j);
      mesh.space.doubles.fill(mesh.yAt(j) / mesh.dx, row - halo, row + mesh.nx + halo);
    }
    // The moments need f itself, and a wall stops particles that the field would carry on.
    this.field.crossesEdges = true;
    this.field.measureFromZero();
    if (mesh.shape.boundaryY !== "wall") return;
    this.field.allowCompression();
    this.field.growth = Infinity;
  }

  get longestLook(): number {
    return PLASMA_PHASE_PER_STEP / this.plasmaFrequency;
  }

  planStep(time: number, rule: StepRule, limit: number): number {
    // Splitting holds E fixed, and needs no forecast of it.
    if (this.isSplit) this.solve(this.field.array, 1, this.wind);
    else this.velocityAt(time, this.field.array);
    if ("dt" in rule) return Math.min(limit, rule.dt);
    const { cfl, plasmaPhase = PLASMA_PHASE } = rule;
    const phase = Math.min(plasmaPhase, cfl * PLASMA_PHASE_PER_STEP);
    return Math.min(limit, this.motion.longestStep(cfl), phase / this.plasmaFrequency);
  }

  velocityAt(_time: number, values: Address): Velocity {
    const { mesh, line, moments, motion } = this;
    const { scale } = this.field;
    const [now, change, acceleration] = motion.velocities;
    this.solve(values, MOMENTS, now);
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

  velocityNow(): Velocity {
    return this.velocityOf(this.field.array, 0);
  }

  lookAhead(span: number): void {
    // Without its third derivative, the forecast of E damps a wave more than weak Landau damping does.
    this.motion.cover(span, this.motion.order === 4 ? this.plasmaFrequency : 0);
  }

  commitStep(dt: number): void {
    this.motion.cover(dt);
  }

  velocityOf(values: Address, slot: 0 | 1): Velocity {
    return this.solve(values, 1, this.stageVelocities[slot]);
  }

  diagnostics(): ModelDiagnostics {
    const { mesh, field } = this;
    const { dx, dy } = mesh;
    const { v: electric, peakV } = this.velocityNow();
    const fieldL2 = peakV === 0 ? 0 : peakV * dy * Math.sqrt(this.line.summarize(electric, 0, 1 / peakV).squares * dx);
    kernel.sumEntropy(mesh, { array: field.array, scale: field.scale });
    const kineticEnergy = mesh.total(
      EntropyTally.Sum,
      (density: number, j: number): number => mesh.yAt(j) ** 2 * density * dx * dy,
    );
    const fieldEnergy = fieldL2 * fieldL2;
    return {
      fieldL2,
      fieldMax: peakV * dy,
      kineticEnergy,
      fieldEnergy,
      energy: kineticEnergy + fieldEnergy,
      entropy: mesh.total(EntropyTally.Entropy) * dx * dy,
      backgroundDensity: (mesh.total(EntropyTally.Sum) * dy) / mesh.nx,
    };
  }

  review(time: number, dt: number, caution: Caution): void {
    this.reviewer.review(time, dt, this.wind.peakV * this.mesh.dy, this.plasmaFrequency, caution);
  }

  keep(keep: CheckpointState): void {
    this.reviewer.keep(keep);
  }

  private measureWave(): Wave {
    const { mesh, field, line, moments } = this;
    this.solve(field.array, MOMENTS, this.stageVelocities[0]);
    const [density, current, stress] = [0, 1, 2].map(
      (k: number): number => line.summarize(moments + k * mesh.stride).sum,
    );
    return {
      wavenumber: (2 * Math.PI * shortestWave(line.row(moments, 0))) / (mesh.nx * mesh.dx),
      speed: mesh.dx * Math.sqrt(Math.max(0, stress / density - (current / density) ** 2)),
      mass: density * field.scale * mesh.dx * mesh.dy + field.outflow,
    };
  }

  /** Takes the first `count` moments of `values`, and solves for the field of their density. */
  private solve(values: Address, count: number, velocity: Velocity): Velocity {
    const { mesh, line } = this;
    this.sums.take(values, this.speeds, count, this.moments);
    // The dy in the density cancels the one that turns E into cells per unit time.
    this.poisson.solve(this.moments, this.field.scale, velocity.v);
    line.measure(velocity.v, this.moments);
    this.plasmaFrequency = Math.sqrt(line.peak(BothTally.SecondPeak) * this.field.scale * mesh.dy);
    velocity.setPeaks(this.topSpeed, line.peak(BothTally.FirstPeak));
    return velocity;
  }
}
