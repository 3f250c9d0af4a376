// The Simulation that users hold: the time loop, and the guards on its use.

import type { StoredConfig } from "../config/stored-config.js";
import { yieldToHost } from "../runtime/platform.js";
import { concatenate } from "../support/bytes.js";
import { invalidSetting, SemilagError } from "../support/errors.js";
import { checkRunOptions } from "../support/options.js";
import { savedPieces } from "./checkpoint/contents.js";
import type { Parts } from "./parts.js";
import { profilesIn } from "./settings.js";
import type { Solution } from "./solution.js";
import type { Stepper } from "./stepper.js";
import type { AllDiagnostics, NodeVelocity, RunOptions, Settings, Simulation } from "./types.js";

/** How long the loop may keep its thread before timers, signals and painting get a turn. */
const SLICE_MS = 20;

export class Driver implements Simulation {
  readonly settings: Settings;
  readonly threads: number;
  readonly storedConfig: StoredConfig;
  readonly #stepper: Stepper;
  #parts: Parts | undefined;
  #busy = false;
  /** The error that ruined the state, if one has. */
  #failure: SemilagError | undefined;

  constructor(parts: Parts) {
    this.settings = parts.settings;
    this.#parts = parts;
    this.storedConfig = parts.storedConfig;
    this.#stepper = parts.stepper;
    this.threads = parts.state.mesh.space.threads;
  }

  get time(): number {
    return this.#stepper.time;
  }

  get steps(): number {
    return this.#stepper.steps;
  }

  async step(count = 1): Promise<void> {
    if (!Number.isSafeInteger(count) || count < 0)
      throw invalidSetting("The count of steps", count, "It must be a whole number, 0 or more.");
    const last = this.steps + count;
    await this.#loop((): boolean => this.steps < last, Infinity, {});
  }

  async run(options: RunOptions = {}): Promise<void> {
    checkRunOptions(options);
    const { until = this.settings.time.end } = options;
    // Stepping past the end is allowed, and leaves a plain run() nothing to do.
    if (options.until !== undefined && !this.#busy && !this.#stepper.isBefore(until) && this.time > until) {
      throw invalidSetting("until", until, `The simulation is already at t = ${this.time}, and cannot run backwards.`);
    }
    await this.#loop((): boolean => this.#stepper.isBefore(until), until, options);
  }

  field(name?: string): Float64Array {
    const solution = this.#solution(name);
    return solution.field.mesh.read(...solution.values(this.time));
  }

  velocity(): NodeVelocity {
    return this.#usable().model.flow.now(this.time).read();
  }

  diagnostics(name?: string): AllDiagnostics {
    const solution = this.#solution(name);
    const { model, own } = this.#usable();
    const { time } = this;
    return {
      ...solution.diagnostics(time),
      ...(solution.field.isMain && { ...model.diagnostics(time), ...own?.at(time) }),
    };
  }

  evaluate(expression: string): Float64Array {
    return this.#usable().evaluator.evaluate(expression, this);
  }

  checkpoint(notes?: unknown): Uint8Array {
    return concatenate([...this.checkpointPieces(notes)]);
  }

  /** The same bytes, made as they are taken. */
  checkpointPieces(notes: unknown): Generator<Uint8Array> {
    return savedPieces(this.#usable(), notes);
  }

  /** A field, a few rows at a time. */
  fieldBlocks(name?: string): Generator<Float64Array> {
    return this.#blocksOf(this.#solution(name));
  }

  /** Those of the main field, of the model's outputs, and of each other field; and then the model's profiles, if they are wanted. */
  *snapshot(hasProfiles: boolean): Generator<Float64Array> {
    const { model, solutions } = this.#usable();
    const { settings, time } = this;
    yield* this.#blocksOf(solutions[0]);
    yield* model.outputs(time);
    for (const other of solutions.slice(1)) yield* this.#blocksOf(other);
    const profiles = hasProfiles && model.profiles?.(time);
    if (profiles) for (const { name } of profilesIn(settings)) yield profiles(name);
  }

  dispose(): void {
    this.#parts?.state.mesh.space.close();
    this.#parts = undefined;
  }

  async #loop(goesOn: () => boolean, until: number, { signal, onProgress }: RunOptions): Promise<void> {
    this.#usable();
    if (this.#busy)
      throw new SemilagError("BUSY", "This simulation is already stepping. Await the earlier step() or run() first.");
    this.#busy = true;
    try {
      const from = this.time;
      let sliceStart = Date.now();
      while (goesOn()) {
        if (signal?.aborted)
          throw new SemilagError("ABORTED", `The run was aborted at t = ${this.time}. Call run() again to go on.`, {
            cause: signal.reason,
          });
        this.advance(until);
        const reply = onProgress?.({
          time: this.time,
          steps: this.steps,
          until,
          fraction: (this.time - from) / (until - from),
        });
        if (reply instanceof Promise) await reply;
        if (Math.abs(Date.now() - sliceStart) < SLICE_MS) continue;
        await yieldToHost();
        sliceStart = Date.now();
      }
    } finally {
      this.#busy = false;
    }
  }

  protected advance(until: number): void {
    for (const solution of this.#usable().solutions) solution.leaveStart();
    try {
      this.#stepper.advance(until);
    } catch (error) {
      if (error instanceof SemilagError && ["UNSTABLE", "NO_CONVERGENCE", "WORKER_FAILED"].includes(error.code))
        this.#failure = error;
      throw error;
    }
  }

  #blocksOf(solution: Solution): Generator<Float64Array> {
    return solution.field.mesh.blocks(...solution.values(this.time));
  }

  #solution(name: string | undefined): Solution {
    const { state, solutions } = this.#usable();
    return solutions[state.indexOf(name)];
  }

  #usable(): Parts {
    if (this.#parts === undefined)
      throw new SemilagError("DISPOSED", "This simulation has been disposed of. Create a new one.");
    if (this.#failure !== undefined) throw this.#failure;
    return this.#parts;
  }
}
