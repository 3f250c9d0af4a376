// What a model is. Each has a folder here, and a line in index.ts.

import type { Problem } from "../../problem/problem.js";
import type { ModelTraits } from "../../problem/traits.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Velocity } from "../../runtime/velocity.js";
import type { Persistent } from "../../state/checkpoint-state.js";
import type { Flow, Forecast, Population, Profiles } from "../../state/flow.js";
import type { State } from "../../state/state.js";
import type { Columns } from "../columns.js";
import type { ModeSource } from "../modes/modes.js";
import type { Moments } from "../moments.js";
import type { PlanePoisson } from "../poisson/plane.js";
import type { Term } from "../term.js";

/** Gives a warning, unless one on that topic has been given. The message follows "At t = ... the". */
export type WarnOnce = (topic: string, message: string) => void;

/** The length of a step, and the clock after it. */
export interface TakenStep {
  readonly dt: number;
  readonly time: number;
  readonly steps: number;
}

/** The equations of one simulation. */
export interface Model<Diagnostic extends string = string> extends Partial<Persistent> {
  readonly flow: Flow;
  readonly forecast: Forecast;
  /** Where each field has a flow of its own. The first's forecast plans the step for all. */
  readonly populations?: readonly Population[];
  /** Its own, beside those that the fields ask for. Its forecast allows for them, so its steps need no judging. */
  readonly terms?: readonly Term[];
  /** The samples of a steady velocity from the config, where the flow is not that alone. */
  readonly given?: Velocity;
  /** Called once, when the fields hold their first values. */
  start?(): void;
  /** Called after that, unless the run goes on from a checkpoint: measures the start, and refuses or warns of it. */
  begin?(warnOnce: WarnOnce): void;
  /** After each step: warns of physics that the grid or the step is missing. */
  review?(step: TakenStep, warnOnce: WarnOnce): void;
  diagnostics(time: number): Record<Diagnostic, number>;
  /** The values of its descriptor's `outputs`, in order, a few rows at a time. */
  outputs(time: number): Iterable<Float64Array>;
  /** Those that its descriptor names, and any others that expressions know. */
  profiles?(time: number): Profiles;
}

/** What needs whole columns, and so is done another way where a grid is divided by rows. */
export interface ColumnSolvers {
  poisson(mesh: Mesh): PlanePoisson;
  moments(mesh: Mesh): Moments;
  columns(mesh: Mesh): Columns;
  readonly modes: ModeSource;
}

export interface ModelDescriptor<
  Name extends string = string,
  Diagnostic extends string = string,
  Amplitude extends Diagnostic = Diagnostic,
> extends ModelTraits<Name, Diagnostic, Amplitude> {
  create(problem: Problem, state: State, solvers: ColumnSolvers): Model<Diagnostic>;
}
