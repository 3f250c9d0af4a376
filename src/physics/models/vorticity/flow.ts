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
import type { Inverter } from "../../poisson/inverter.js";
import { TaylorMotion } from "../taylor-motion.js";
import type { AddedFlow } from "./added-flow.js";

const DERIVATIVE_HALO = 3;
/** The time derivatives come from differences, and mislead about a filament once it has moved a few cells. */
const LONGEST_SUB_STEP_CFL = 4;
/** A sub-step times half the vorticity's range. */
const MOST_TURN = 1;

/** The velocity is `sign` times (psi_y, -psi_x), where an inverter gives psi from the source. */
export interface Induction {
  readonly sign: 1 | -1;
  inverterOn(mesh: Mesh): Inverter;
}

export class InducedFlow implements Flow, Forecast, Coupling {
  readonly steady = false;
  readonly steadyU = false;
  readonly motion: TaylorMotion;
  readonly upwind: Velocity;
  readonly coupling: Coupling = this;
  readonly inducedBy: Coupling["inducedBy"];
  private readonly mesh: Mesh;
  private readonly inverter: Inverter;
  private readonly stageVelocities: readonly Velocity[];
  /** The versions of the field whose velocity, and whose forecast, the motion holds. */
  private solvedVersion = -1;
  private forecastVersion = -1;
  /** When the planned step starts. */
  private start = 0;

  constructor(
    scheme: Scheme,
    readonly source: Field,
    private readonly induction: Induction,
    private readonly needsForecast: boolean,
    private readonly added?: AddedFlow,
  ) {
    const { mesh } = source;
    this.mesh = mesh;
    mesh.isFreeSlip = mesh.sides.includes("wall");
    this.inverter = induction.inverterOn(mesh);
    this.inducedBy = added
      ? undefined
      : (other: Field, own: Scheme): InducedFlow => new InducedFlow(own, other, induction, true);
    this.upwind = new Velocity(mesh);
    this.motion = new TaylorMotion(mesh, scheme, [this.upwind, new Velocity(mesh), new Velocity(mesh)]);
    this.stageVelocities = [new Velocity(mesh), new Velocity(mesh)];
  }

  get longestSubStep(): number {
    return LONGEST_SUB_STEP_CFL / this.upwind.rate;
  }

  get stableSubStep(): number {
    const { array, reference, scale, extent } = this.source;
    return MOST_TURN / (this.inverter.spin?.(array, reference / scale, scale) ?? (extent[1] - extent[0]) / 2);
  }

  /** Whether one velocity serves for as long as the source is unchanged. */
  private get isTimeless(): boolean {
    return this.added?.flow.steady !== false;
  }

  planStep(time: number, rule: StepRule, limit: number, horizon: number): number {
    const { added, motion } = this;
    let longest = limit;
    this.start = time;
    if (added) {
      if ("cfl" in rule && !this.isTimeless) longest = Math.min(limit, rule.cfl / this.now(time).rate);
      longest = added.planStep(time, rule, longest, horizon);
      if (motion.divergent !== added.flow.motion.divergent) this.solvedVersion = this.forecastVersion = -1;
      motion.divergent = added.flow.motion.divergent;
    }
    if (this.needsForecast) this.startSubStep(time, this.source.array);
    else {
      this.induced();
      // A method that forecasts only now and then may have left these, which a checkpoint would not hold.
      motion.velocities[1].setPeaks(0, 0);
    }
    return Math.min(longest, "dt" in rule ? rule.dt : motion.longestStep(rule.cfl));
  }

  /** With w_t = -U . grad w, differentiating Poisson's equation in time gives U_t and U_tt. */
  startSubStep(time: number, values: Address): Velocity {
    const { mesh, motion } = this;
    const [now, change, acceleration] = motion.velocities;
    if (values === this.source.array && this.forecastVersion === this.source.version && this.isTimeless) return now;
    // No stage velocity is in use, so one's arrays hold w_t and w_tt.
    const { u: rate, v: secondRate } = this.stageVelocities[0];
    this.solveNow(values, time);
    mesh.fillHalo(values, DERIVATIVE_HALO, Content.Field);
    this.findRate(rate, values, now);
    this.solve(rate, change, time, 1);
    change.fillHalos(motion.halo);
    if (motion.order >= 3) {
      mesh.fillHalo(rate, DERIVATIVE_HALO, Content.Field);
      this.findRate(secondRate, values, change, rate, now);
      this.solve(secondRate, acceleration, time, 2);
      acceleration.fillHalos(motion.halo);
    }
    this.forecastVersion = this.solvedVersion;
    return now;
  }

  now(time: number): Velocity {
    return this.inducedAt(time, this.source.array);
  }

  induced(): Velocity {
    return this.solveNow(this.source.array, this.start);
  }

  inducedAt(time: number, values: Address): Velocity {
    this.added?.moveTo(time);
    return values === this.source.array
      ? this.solveNow(values, time)
      : this.solve(values, this.stageVelocities[0], time);
  }

  coverSubStep(span: number): void {
    this.motion.cover(span);
  }

  coverStep(dt: number): void {
    this.motion.cover(dt);
    this.added?.flow.allowGrowth(dt);
  }

  velocityOf(values: Address, slot: 0 | 1, elapsed: number): Velocity {
    return this.solve(values, this.stageVelocities[slot], this.start + elapsed);
  }

  /** The rate at which a velocity changes a field, plus the same for another pair. */
  private findRate(out: Address, field: Address, by: Velocity, otherField: Address = 0, otherBy: Velocity = by): void {
    const { mesh } = this;
    const [velocity, otherVelocity] = [by.address, otherBy.address];
    kernel.advectionRate(mesh, { out, field, velocity, otherField, otherVelocity });
    if (!this.source.compressed) return;
    kernel.subtractCompression(mesh, { out, field, velocity });
    if (otherField !== 0) kernel.subtractCompression(mesh, { out, field: otherField, velocity: otherVelocity });
  }

  /** For the source's values, or for one of their time derivatives. */
  private solve(array: Address, velocity: Velocity, time: number, derivative: 0 | 1 | 2 = 0): Velocity {
    const { reference, scale } = this.source;
    this.inverter.solve(array, derivative === 0 ? reference / scale : 0, this.induction.sign * scale, velocity);
    this.added?.addTo(velocity, time, derivative);
    return velocity;
  }

  /** The diagnostics and the next step share this solve. */
  private solveNow(values: Address, time: number): Velocity {
    const { upwind, source } = this;
    if (values !== source.array || this.solvedVersion !== source.version || !this.isTimeless) {
      this.solve(values, upwind, time);
      upwind.fillHalos(this.motion.halo);
      this.solvedVersion = values === source.array ? source.version : -1;
    }
    return upwind;
  }
}
