// Incompressible Euler and the guiding-centre model, which differ only in the velocity's sign.
import type { Problem, StepRule } from "../config/problem.js";
import { PlanePoisson } from "../poisson/plane.js";
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import { Velocity } from "../runtime/velocity.js";
import type { Field } from "./field.js";
import type { Model, ModelDiagnostics } from "./model.js";
import { Forecast } from "./motion.js";

const DERIVATIVE_HALO = 3;

export class Vorticity implements Model {
  readonly steady = false;
  readonly steadyU = false;
  readonly motion: Forecast;
  readonly wind: Velocity;
  private readonly poisson: PlanePoisson;
  private readonly stageVelocities: readonly Velocity[];
  private solvedVersion = -1;

  /** The velocity is `sign` times (psi_y, -psi_x), where -lap(psi) is the field. */
  constructor(
    problem: Problem,
    private readonly mesh: Mesh,
    private readonly field: Field,
    private readonly sign: 1 | -1,
  ) {
    this.poisson = new PlanePoisson(mesh);
    this.wind = new Velocity(mesh);
    this.motion = new Forecast(mesh, problem.scheme, [this.wind, new Velocity(mesh), new Velocity(mesh)]);
    this.stageVelocities = [new Velocity(mesh), new Velocity(mesh)];
  }

  start(): void {}

  /** With w_t = -U . grad w, differentiating Poisson's equation in time gives U_t and U_tt. */
  planStep(_time: number, rule: StepRule, limit: number): number {
    const { mesh, field, motion } = this;
    const [now, change, acceleration] = motion.velocities;
    // There is no stage velocity yet, so its arrays hold w_t and w_tt.
    const { u: rate, v: secondRate } = this.stageVelocities[0];
    this.solveNow();
    mesh.fillHalo(field.array, DERIVATIVE_HALO, "field");
    mesh.space.run("advectionRate", mesh.ny, mesh.grid, rate, field.array, now.address, 0, now.address);
    this.solve(rate, change);
    change.fillHalos(motion.halo);
    if (motion.order === 3) {
      mesh.fillHalo(rate, DERIVATIVE_HALO, "field");
      mesh.space.run("advectionRate", mesh.ny, mesh.grid, secondRate, field.array, change.address, rate, now.address);
      this.solve(secondRate, acceleration);
      acceleration.fillHalos(motion.halo);
    }
    return Math.min(limit, "dt" in rule ? rule.dt : motion.longestStep(rule.cfl));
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
    const { u, v } = this.solveNow();
    const { sum, squares, unit } = this.field.summarize();
    return {
      energy: (mesh.summarize(u, 0, dx).squares + mesh.summarize(v, 0, dy).squares) * dx * dy,
      enstrophy: squares * unit * unit * dx * dy,
      backgroundDensity: sum / (mesh.nx * mesh.ny),
    };
  }

  private solve(source: Address, velocity: Velocity): void {
    this.poisson.solve(source, this.sign * this.field.scale, velocity);
  }

  /** The diagnostics and the next step share this solve. */
  private solveNow(): Velocity {
    const now = this.wind;
    if (this.solvedVersion !== this.field.version) {
      this.solve(this.field.array, now);
      now.fillHalos(this.motion.halo);
      this.solvedVersion = this.field.version;
    }
    return now;
  }
}
