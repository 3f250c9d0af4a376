// Incompressible Euler and the guiding-centre model, which differ only in the velocity's sign.
import type { Problem, StepRule } from "../../../problem/problem.js";
import { Content } from "../../../runtime/generated/constants.js";
import * as kernel from "../../../runtime/generated/kernels.js";
import type { Address } from "../../../runtime/kernels.js";
import type { Mesh } from "../../../runtime/mesh.js";
import { Velocity } from "../../../runtime/velocity.js";
import type { Field } from "../../../state/field.js";
import { Forecast } from "../../../state/motion.js";
import type { PlanePoisson } from "../../poisson/plane.js";
import type { Model, ModelDiagnostics } from "../model.js";

const DERIVATIVE_HALO = 3;
/** The time derivatives come from differences, and mislead about a filament once it has moved a few cells. */
const LONGEST_LOOK_CFL = 4;

export class Vorticity implements Model {
  readonly steady = false;
  readonly steadyU = false;
  readonly motion: Forecast;
  readonly wind: Velocity;
  private readonly stageVelocities: readonly Velocity[];
  /** The versions of the field whose velocity, and whose forecast, the motion holds. */
  private solvedVersion = -1;
  private forecastVersion = -1;

  /** The velocity is `sign` times (psi_y, -psi_x), where -lap(psi) is the field. */
  constructor(
    problem: Problem,
    private readonly mesh: Mesh,
    private readonly field: Field,
    private readonly poisson: PlanePoisson,
    private readonly sign: 1 | -1,
  ) {
    this.wind = new Velocity(mesh);
    this.motion = new Forecast(mesh, problem.scheme, [this.wind, new Velocity(mesh), new Velocity(mesh)]);
    this.stageVelocities = [new Velocity(mesh), new Velocity(mesh)];
  }

  start(): void {}

  get longestLook(): number {
    return LONGEST_LOOK_CFL / this.wind.rate;
  }

  planStep(time: number, rule: StepRule, limit: number): number {
    this.velocityAt(time, this.field.array);
    return Math.min(limit, "dt" in rule ? rule.dt : this.motion.longestStep(rule.cfl));
  }

  /** With w_t = -U . grad w, differentiating Poisson's equation in time gives U_t and U_tt. */
  velocityAt(_time: number, values: Address): Velocity {
    const { mesh, motion } = this;
    const [now, change, acceleration] = motion.velocities;
    if (values === this.field.array && this.forecastVersion === this.field.version) return now;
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

  velocityNow(): Velocity {
    return this.solveNow(this.field.array);
  }

  lookAhead(span: number): void {
    this.motion.cover(span);
  }

  commitStep(dt: number): void {
    this.motion.cover(dt);
  }

  velocityOf(values: Address, slot: 0 | 1): Velocity {
    this.solve(values, this.stageVelocities[slot]);
    return this.stageVelocities[slot];
  }

  diagnostics(): ModelDiagnostics {
    const { mesh } = this;
    const { dx, dy } = mesh;
    const { u, v } = this.solveNow(this.field.array);
    const { sum, squares, unit } = this.field.summarize();
    const alongY = mesh.summarize(v, 0, dy).squares;
    return {
      energy: (mesh.summarize(u, 0, dx).squares + alongY) * dx * dy,
      enstrophy: squares * unit * unit * dx * dy,
      backgroundDensity: sum / mesh.nodes,
      vL2: Math.sqrt(alongY * dx * dy),
    };
  }

  private solve(source: Address, velocity: Velocity): void {
    this.poisson.solve(source, this.sign * this.field.scale, velocity);
  }

  /** The diagnostics and the next step share this solve. */
  private solveNow(values: Address): Velocity {
    const { wind, field } = this;
    if (values !== field.array || this.solvedVersion !== field.version) {
      this.solve(values, wind);
      wind.fillHalos(this.motion.halo);
      this.solvedVersion = values === field.array ? field.version : -1;
    }
    return wind;
  }
}
