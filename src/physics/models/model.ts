import type { Problem, StepRule } from "../../problem/problem.js";
import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Velocity } from "../../runtime/velocity.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import type { Motion } from "../../state/motion.js";
import type { Moments } from "../moments.js";
import type { PlanePoisson } from "../poisson/plane.js";

export interface ModelDiagnostics {
  /** Vlasov-Poisson: the square root of the integral of E^2. */
  fieldL2?: number;
  fieldMax?: number;
  /** Vlasov-Poisson: the integral of v^2 f. */
  kineticEnergy?: number;
  /** Vlasov-Poisson: the integral of E^2. */
  fieldEnergy?: number;
  /** The sum of those two or, in the vorticity models, the integral of u^2 + v^2. */
  energy?: number;
  /** Vlasov-Poisson: the integral of f log f, where f is positive. */
  entropy?: number;
  /** The vorticity models: the integral of the field squared. */
  enstrophy?: number;
  /** The vorticity models: the square root of the integral of v^2, which grows as a shear along x rolls up. */
  vL2?: number;
  /** The mean that is taken from the source of Poisson's equation. */
  backgroundDensity?: number;
}

/** Gives a warning, unless one on that topic has been given. The message follows "At t = ... the". */
export type Caution = (topic: string, message: string) => void;

/** What moves the field. */
export interface Model {
  /** Whether the velocity never changes. */
  readonly steady: boolean;
  /** Whether its component along x never does. */
  readonly steadyU: boolean;
  /** The velocity during the step that was last planned. */
  readonly motion: Motion;
  /** The velocity that decides what is upwind, and where open edges let the field in. */
  readonly wind: Velocity;
  /** Where it can be known: its mean over the step. Call this last, as it spends the motion. */
  meanWind?(): Velocity;
  /** Called once, when the field holds its initial values. */
  start(): void;
  /** Chooses the length of a step from `time`, at most `limit`. The run is expected to last until `horizon`. */
  planStep(time: number, rule: StepRule, limit: number, horizon: number): number;
  /** Sets `motion` for a step of `dt`, which is within a hair of the planned one. */
  commitStep(dt: number): void;
  /** For sub-steps: the velocity at `time`, when the field is `values`. It lasts until the next call. */
  velocityAt(time: number, values: Address): Velocity;
  /** The velocity of the field as it stands, where it depends on the field. No later step is changed. */
  velocityNow?(): Velocity;
  /** Sets `motion` for a sub-step of `span` from that instant. */
  lookAhead(span: number): void;
  /** The longest sub-step for which that can be trusted. */
  readonly longestLook: number;
  /** Where the velocity depends on the field: that of a stage's values. It lasts until its slot is reused. */
  velocityOf?(values: Address, slot: 0 | 1): Velocity;
  /** Whether the velocity has been seen to jump between nodes, where the scheme overshoots at any step. `looks` checks now. */
  isRough?(looks: boolean): boolean;
  /** After each step: warns of physics that the grid or the step is missing. */
  review?(time: number, dt: number, caution: Caution): void;
  diagnostics(): ModelDiagnostics;
  /** Passes on whatever it remembers from step to step. */
  keep?(keep: CheckpointState): void;
}

/** What needs whole columns, and so is done another way where a grid is divided by rows. */
export interface ColumnSolvers {
  poisson(mesh: Mesh): PlanePoisson;
  moments(mesh: Mesh): Moments;
}

export type ModelFactory = (problem: Problem, mesh: Mesh, field: Field, solvers: ColumnSolvers) => Model;
