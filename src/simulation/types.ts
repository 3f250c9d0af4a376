import type { FieldFunction, ModelName, Scalar, SimulationConfig, VelocityConfig } from "../config/types.js";
import type { ModelDiagnostics } from "../physics/models/model.js";
import type { Fit, ResolvedGrid, Scheme, StepRule } from "../problem/problem.js";

export interface Diagnostics extends ModelDiagnostics {
  /** The integral of the field. */
  mass: number;
  /** The net mass lost through the edges so far. */
  outflow: number;
  /** The integral of the field's magnitude. */
  l1: number;
  /** The square root of the integral of its square. */
  l2: number;
  min: number;
  max: number;
  /** With a limiter: the integral of all that it has clipped and moved so far. */
  limited?: number;
  /** The mean absolute error over the nodes, where the exact solution is known at this time. */
  errorL1?: number;
  errorMax?: number;
}

export interface Progress {
  readonly time: number;
  readonly steps: number;
  /** The time that the run will end at. */
  readonly until: number;
  /** The share of this run that is done, from 0 to 1. */
  readonly fraction: number;
}

export interface RunOptions {
  /** The time to land on; by default `time.end`. */
  until?: number;
  /** Stops the run between steps. The run rejects, and the simulation can go on later. */
  signal?: AbortSignal;
  /** Called after every step. It may read the simulation; a promise that it returns is waited for. */
  onProgress?: (progress: Progress) => unknown;
}

export interface CreateOptions {
  /** Receives warnings, which otherwise go to the console. */
  onWarning?: (message: string) => void;
}

export interface RestoreOptions extends CreateOptions {
  /** The parts of the velocity that were functions. */
  velocity?: VelocityConfig;
  /** The exact solution, if it was a function. */
  exact?: FieldFunction;
  /** A new `time.end`. */
  end?: Scalar;
  threads?: SimulationConfig["threads"];
}

/** Each component has node (i, j) at `j * nx + i`. */
export interface NodeVelocity {
  readonly u: Float64Array;
  readonly v: Float64Array;
}

/** The settings in force, with defaults filled in and expressions evaluated. */
export interface Settings {
  readonly model: ModelName;
  readonly grid: ResolvedGrid;
  readonly parameters: Readonly<Record<string, number>>;
  readonly scheme: Omit<Scheme, "rule">;
  readonly time: { readonly end: number } & StepRule;
  readonly fit?: Fit;
}

export interface Simulation {
  readonly time: number;
  readonly steps: number;
  /** The number of threads at work, the caller's included. */
  readonly threads: number;
  readonly settings: Settings;
  /** Takes `count` steps, one by default. They may pass `time.end`. */
  step(count?: number): Promise<void>;
  /** Steps on, and lands exactly on `until`. */
  run(options?: RunOptions): Promise<void>;
  /** A copy of the field, with node (i, j) at `j * nx + i`. */
  field(): Float64Array;
  /** A copy of what carries the field now. In Vlasov-Poisson that is the particles' speed and E. */
  velocity(): NodeVelocity;
  diagnostics(): Diagnostics;
  /** All that `restoreSimulation` needs to go on with the same bits. `notes` are stored with it, as JSON. */
  checkpoint(notes?: unknown): Uint8Array;
  /** Frees the memory and the threads. */
  dispose(): void;
}
