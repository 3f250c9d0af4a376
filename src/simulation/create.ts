// Puts a simulation together.

import { resolveProblem } from "../config/resolve.js";
import type { SimulationConfig } from "../config/types.js";
import { METHODS } from "../methods/index.js";
import { MODELS } from "../physics/models/index.js";
import type { Problem } from "../problem/problem.js";
import { kernelModule } from "../runtime/module.js";
import { canShareMemory } from "../runtime/platform.js";
import { Workspace } from "../runtime/workspace.js";
import { Field } from "../state/field.js";
import type { Bytes } from "../support/bytes.js";
import { checkOptions, warnOnConsole } from "../support/options.js";
import { loadField, loadState, savedProblem } from "./checkpoint/contents.js";
import { type Checkpoint, openCheckpoint } from "./checkpoint/format.js";
import { type Decomposition, SINGLE_PROCESS } from "./decomposition/decomposition.js";
import { Driver, type Parts } from "./driver.js";
import { Solution } from "./solution.js";
import { Stepper } from "./stepper.js";
import type { CreateOptions, RestoreOptions, Settings, Simulation } from "./types.js";

/** With less than this each, threads spend what they gain on meeting. A cell of `split` counts as a quarter. */
const CELLS_PER_THREAD = 8192;
const ROWS_PER_THREAD = 16;

type Warn = (message: string) => void;

function threadCount({ threads, scheme, grid }: Problem, warn: Warn, decomposition: Decomposition): number {
  const [first, last] = decomposition.rowsOf(grid.ny);
  const [nx, ny] = [grid.nx, last - first];
  const worthwhile = Math.floor(
    Math.min((nx * ny) / (scheme.method === "split" ? 4 : 1) / CELLS_PER_THREAD, ny / ROWS_PER_THREAD),
  );
  if (threads === "auto") return worthwhile > 1 && canShareMemory() ? Math.min(worthwhile, decomposition.cores()) : 1;
  if (threads === 1 || canShareMemory()) return threads;
  warn(
    `threads is ${threads}, but only a cross-origin-isolated page can share memory. Running on one thread, with the same results.`,
  );
  return 1;
}

async function assemble(
  problem: Problem,
  threads: number,
  warn: Warn,
  decomposition: Decomposition,
  saved?: Checkpoint,
): Promise<Parts> {
  const { grid, scheme } = problem;
  const space = new Workspace();
  const mesh = decomposition.mesh(space, problem);
  const field = new Field(mesh, grid);
  const model = MODELS[problem.model](problem, mesh, field, decomposition);
  const method = new METHODS[scheme.method](problem, mesh, field, model);
  const limiter = scheme.limiter === "none" ? undefined : decomposition.limiter(problem, mesh, field, model.wind);
  const stepper = new Stepper(problem, { mesh, field, model, method, limiter }, warn);
  const solution = new Solution(problem, mesh, field, model, limiter);
  const parts = { storedConfig: problem.storedConfig, mesh, field, model, stepper, solution };
  try {
    await decomposition.together(async (): Promise<void> => {
      const share = mesh.ny < grid.ny ? "Each rank's share of a" : "A";
      await space.open(threads, `${share} grid of ${grid.nx} x ${grid.ny} in the model ${problem.model}`);
      if (saved) loadField(saved, parts);
    });
    if (saved) loadState(saved, parts);
    else solution.start(problem.initial);
    stepper.start();
  } catch (error) {
    space.close();
    throw error;
  }
  return parts;
}

export function settingsOf({
  model,
  grid,
  parameters,
  scheme: { rule: _, ...scheme },
  end,
  step,
  fit,
}: Problem): Settings {
  const text = JSON.stringify({ model, grid, parameters, scheme, time: { end, ...step }, fit });
  // Changing a setting afterwards would have no effect, so it is made an error.
  return JSON.parse(text, (_key: string, value: unknown): unknown => Object.freeze(value));
}

export function partsFor(
  problem: Problem,
  warn: Warn,
  decomposition: Decomposition,
  saved?: Checkpoint,
): Promise<Parts> {
  return assemble(problem, threadCount(problem, warn, decomposition), warn, decomposition, saved).catch(
    (error: { code?: string }): Promise<Parts> => {
      // A page's security policy, say, may forbid the workers that nobody asked for.
      if (problem.threads === "auto" && error.code === "WORKER_FAILED" && decomposition === SINGLE_PROCESS)
        return assemble(problem, 1, warn, decomposition, saved);
      throw error;
    },
  );
}

export async function simulate(problem: Problem, warn: Warn, saved?: Checkpoint): Promise<Simulation> {
  return new Driver(settingsOf(problem), await partsFor(problem, warn, SINGLE_PROCESS, saved));
}

/** Sets up a problem at t = 0. Rejects with a `SemilagError` if the config is at fault. */
export async function createSimulation(config: SimulationConfig, options: CreateOptions = {}): Promise<Simulation> {
  checkOptions(options, "createSimulation", { onWarning: "function" });
  // The kernels compile in the background while the config is read. A failure is reported where they are needed.
  kernelModule(false).catch((): void => {});
  return simulate(resolveProblem(config), options.onWarning ?? warnOnConsole);
}

/** Goes on from the bytes of `sim.checkpoint()`, with the same bits as if it had never stopped. */
export async function restoreSimulation(bytes: Bytes, options: RestoreOptions = {}): Promise<Simulation> {
  const kinds = { velocity: "object", exact: "function", end: "any", threads: "any", onWarning: "function" };
  checkOptions(options, "restoreSimulation", kinds);
  const [saved, warn] = [openCheckpoint(bytes), options.onWarning ?? warnOnConsole];
  return simulate(savedProblem(saved, options, warn, SINGLE_PROCESS), warn, saved);
}
