// The velocity that a vorticity induces, and its forecast.

import type { StepRule } from "../../../problem/problem.js";
import type { Scheme } from "../../../problem/scheme.js";
import { Content } from "../../../runtime/generated/constants.js";
import * as kernel from "../../../runtime/generated/kernels.js";
import type { Address } from "../../../runtime/kernels.js";
import type { Mesh } from "../../../runtime/mesh.js";
import { Velocity } from "../../../runtime/velocity.js";
import type { Field } from "../../../state/field.js";
import type { Coupling, Flow, Forecast } from "../../../state/flow.js";
import type { PlanePoisson } from "../../poisson/plane.js";
import type { ColumnSolvers } from "../model.js";
import { TaylorMotion } from "../taylor-motion.js";

const DERIVATIVE_HALO = 3;
/** The time derivatives come from differences, and mislead about a filament once it has moved a few cells. */
const LONGEST_SUB_STEP_CFL = 4;
/** A sub-step times half the vorticity's range. */
const MOST_TURN = 1;

export class InducedFlow implements Flow, Forecast, Coupling {
  readonly steady = false;
  readonly steadyU = false;
  readonly motion: TaylorMotion;
  readonly upwind: Velocity;
  readonly coupling: Coupling = this;
  private readonly mesh: Mesh;
  private readonly poisson: PlanePoisson;
  private readonly stageVelocities: readonly Velocity[];
  /** The versions of the field whose velocity, and whose forecast, the motion holds. */
  private solvedVersion = -1;
  private forecastVersion = -1;

  /** The velocity is `sign` times (psi_y, -psi_x), where -lap(psi) is the source. */
  constructor(
    scheme: Scheme,
    readonly source: Field,
    private readonly solvers: ColumnSolvers,
    private readonly sign: 1 | -1,
    private readonly needsForecast: boolean,
  ) {
    const { mesh } = source;
    this.mesh = mesh;
    this.poisson = solvers.poisson(mesh);
    this.upwind = new Velocity(mesh);
    this.motion = new TaylorMotion(mesh, scheme, [this.upwind, new Velocity(mesh), new Velocity(mesh)]);
    this.stageVelocities = [new Velocity(mesh), new Velocity(mesh)];
  }

  get longestSubStep(): number {
    return LONGEST_SUB_STEP_CFL / this.upwind.rate;
  }

  get stableSubStep(): number {
    const [low, high] = this.source.dataRange;
    return MOST_TURN / ((high - low) / 2);
  }

  planStep(time: number, rule: StepRule, limit: number): number {
    if (this.needsForecast) this.startSubStep(time, this.source.array);
    else {
      this.induced();
      // A method that forecasts only now and then may have left these, which a checkpoint would not hold.
      this.motion.velocities[1].setPeaks(0, 0);
    }
    return Math.min(limit, "dt" in rule ? rule.dt : this.motion.longestStep(rule.cfl));
  }

  /** With w_t = -U . grad w, differentiating Poisson's equation in time gives U_t and U_tt. */
  startSubStep(_time: number, values: Address): Velocity {
    const { mesh, motion } = this;
    const [now, change, acceleration] = motion.velocities;
    if (values === this.source.array && this.forecastVersion === this.source.version) return now;
    // No stage velocity is in use, so one's arrays hold w_t and w_tt.
    const { u: rate, v: secondRate } = this.stageVelocities[0];
    this.solveNow(values);
    mesh.fillHalo(values, DERIVATIVE_HALO, Content.Field);
    kernel.advectionRate(mesh, {
      out: rate,
      field: values,
      velocity: now.address,
      otherField: 0,
      otherVelocity: now.address,
    });
    this.solve(rate, change);
    change.fillHalos(motion.halo);
    if (motion.order >= 3) {
      mesh.fillHalo(rate, DERIVATIVE_HALO, Content.Field);
      kernel.advectionRate(mesh, {
        out: secondRate,
        field: values,
        velocity: change.address,
        otherField: rate,
        otherVelocity: now.address,
      });
      this.solve(secondRate, acceleration);
      acceleration.fillHalos(motion.halo);
    }
    this.forecastVersion = this.solvedVersion;
    return now;
  }

  now(): Velocity {
    return this.induced();
  }

  induced(): Velocity {
    return this.solveNow(this.source.array);
  }

  coverSubStep(span: number): void {
    this.motion.cover(span);
  }

  coverStep(dt: number): void {
    this.motion.cover(dt);
  }

  velocityOf(values: Address, slot: 0 | 1): Velocity {
    this.solve(values, this.stageVelocities[slot]);
    return this.stageVelocities[slot];
  }

  inducedBy(source: Field, scheme: Scheme): InducedFlow {
    return new InducedFlow(scheme, source, this.solvers, this.sign, true);
  }

  private solve(source: Address, velocity: Velocity): void {
    this.poisson.solve(source, this.sign * this.source.scale, velocity);
  }

  /** The diagnostics and the next step share this solve. */
  private solveNow(values: Address): Velocity {
    const { upwind, source } = this;
    if (values !== source.array || this.solvedVersion !== source.version) {
      this.solve(values, upwind);
      upwind.fillHalos(this.motion.halo);
      this.solvedVersion = values === source.array ? source.version : -1;
    }
    return upwind;
  }
}
