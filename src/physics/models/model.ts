// What a model is. Each has a folder here, and a line in index.ts.

import type { Problem } from "../../problem/problem.js";
import type { ModelTraits } from "../../problem/traits.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Velocity } from "../../runtime/velocity.js";
import type { Persistent } from "../../state/checkpoint-state.js";
import type { Flow, Forecast } from "../../state/flow.js";
import type { State } from "../../state/state.js";
import type { ModeSource } from "../modes/modes.js";
import type { Moments } from "../moments.js";
import type { PlanePoisson } from "../poisson/plane.js";
import type { Term } from "../term.js";

/** Gives a warning, unless one on that topic has been given. The message follows "At t = ... the". */
export type WarnOnce = (topic: string, message: string) => void;

/** The equations of one simulation. */
export interface Model<Diagnostic extends string = string> extends Partial<Persistent> {
  readonly flow: Flow;
  readonly forecast: Forecast;
  /** Its own, beside those that the fields ask for. */
  readonly terms?: readonly Term[];
  /** The samples of a steady velocity from the config, where the flow is not that alone. */
  readonly given?: Velocity;
  /** Called once, when the fields hold their first values. */
  start?(): void;
  /** After each step: warns of physics that the grid or the step is missing. */
  review?(time: number, dt: number, warnOnce: WarnOnce): void;
  diagnostics(time: number): Record<Diagnostic, number>;
  /** The values of its descriptor's `outputs`, in order, a few rows at a time. */
  outputs(time: number): Iterable<Float64Array>;
}

/** What needs whole columns, and so is done another way where a grid is divided by rows. */
export interface ColumnSolvers {
  poisson(mesh: Mesh): PlanePoisson;
  moments(mesh: Mesh): Moments;
  readonly modes: ModeSource;
}

export interface ModelDescriptor<
  Name extends string = string,
  Diagnostic extends string = string,
  Amplitude extends Diagnostic = Diagnostic,
> extends ModelTraits<Name, Diagnostic, Amplitude> {
  create(problem: Problem, state: State, solvers: ColumnSolvers): Model<Diagnostic>;
}
