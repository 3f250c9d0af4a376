// The Simulation that users hold: the time loop, and the guards on its use.
import { invalidSetting, SemilagError } from "../errors.js";
import { checkOptions } from "../options.js";
import { yieldToHost } from "../runtime/platform.js";
import type { Workspace } from "../runtime/workspace.js";
import type { Solution } from "./solution.js";
import type { Stepper } from "./stepper.js";
import type { Diagnostics, RunOptions, Settings, Simulation } from "./types.js";

/** How long the loop may keep its thread before timers, signals and painting get a turn. */
const SLICE_MS = 20;

export interface Parts {
  readonly space: Workspace;
  readonly stepper: Stepper;
  readonly solution: Solution;
}

export class Driver implements Simulation {
  readonly threads: number;
  readonly #stepper: Stepper;
  readonly #space: Workspace;
  #solution: Solution | undefined;
  #busy = false;
  /** The error that ruined the field, if one has. */
  #failure: SemilagError | undefined;

  constructor(
    readonly settings: Settings,
    { space, stepper, solution }: Parts,
  ) {
    this.#space = space;
    this.#stepper = stepper;
    this.#solution = solution;
    this.threads = space.threads;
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
    checkOptions(options, "run", { until: "number", signal: "object", onProgress: "function" });
    const { until = this.settings.time.end, signal } = options;
    if (signal !== undefined && typeof signal.aborted !== "boolean")
      throw invalidSetting("signal", signal, "It must be an AbortSignal, such as controller.signal.");
    // Stepping past the end is allowed, and leaves a plain run() nothing to do.
    if (options.until !== undefined && !this.#busy && !this.#stepper.isBefore(until) && this.time > until) {
      throw invalidSetting("until", until, `The simulation is already at t = ${this.time}, and cannot run backwards.`);
    }
    await this.#loop((): boolean => this.#stepper.isBefore(until), until, options);
  }

  field(): Float64Array {
    return this.#usable().values(this.time);
  }

  diagnostics(): Diagnostics {
    return this.#usable().diagnostics(this.time);
  }

  dispose(): void {
    this.#solution = undefined;
    this.#space.close();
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
        this.#advance(until);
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

  #advance(until: number): void {
    this.#usable().leaveStart();
    try {
      this.#stepper.advance(until);
    } catch (error) {
      if (error instanceof SemilagError && (error.code === "UNSTABLE" || error.code === "WORKER_FAILED"))
        this.#failure = error;
      throw error;
    }
  }

  #usable(): Solution {
    if (this.#solution === undefined)
      throw new SemilagError("DISPOSED", "This simulation has been disposed of. Create a new one.");
    if (this.#failure !== undefined) throw this.#failure;
    return this.#solution;
  }
}
