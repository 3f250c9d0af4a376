// Puts a simulation together.
import type { Bytes } from "../bytes.js";
import type { Problem } from "../config/problem.js";
import { resolveProblem } from "../config/resolve.js";
import type { SimulationConfig } from "../config/types.js";
import { METHODS } from "../methods/index.js";
import { Limiter } from "../methods/limiter.js";
import { haloFor } from "../methods/method.js";
import { Field } from "../models/field.js";
import { MODELS } from "../models/index.js";
import { checkOptions, warnOnConsole } from "../options.js";
import { Mesh } from "../runtime/mesh.js";
import { kernelModule } from "../runtime/module.js";
import { canShareMemory, usableCores } from "../runtime/platform.js";
import { Workspace } from "../runtime/workspace.js";
import { loadState, savedProblem } from "./checkpoint.js";
import { type Checkpoint, openCheckpoint } from "./checkpoint-format.js";
import { Driver, type Parts } from "./driver.js";
import { Solution } from "./solution.js";
import { Stepper } from "./stepper.js";
import type { CreateOptions, RestoreOptions, Settings, Simulation } from "./types.js";

/** With less than this each, threads spend what they gain on meeting. A cell of `split` counts as a quarter. */
const CELLS_PER_THREAD = 8192;
const ROWS_PER_THREAD = 16;

type Warn = (message: string) => void;

function threadCount({ threads, scheme, grid: { nx, ny } }: Problem, warn: Warn): number {
  const worthwhile = Math.floor(
    Math.min((nx * ny) / (scheme.method === "split" ? 4 : 1) / CELLS_PER_THREAD, ny / ROWS_PER_THREAD),
  );
  if (threads === "auto") return worthwhile > 1 && canShareMemory() ? Math.min(worthwhile, usableCores()) : 1;
  if (threads === 1 || canShareMemory()) return threads;
  warn(
    `threads is ${threads}, but only a cross-origin-isolated page can share memory. Running on one thread, with the same results.`,
  );
  return 1;
}

async function assemble(problem: Problem, threads: number, warn: Warn, saved?: Checkpoint): Promise<Parts> {
  const { grid, scheme } = problem;
  const space = new Workspace();
  const mesh = new Mesh(space, grid, haloFor(scheme));
  const field = new Field(mesh, grid);
  const model = MODELS[problem.model](problem, mesh, field);
  const method = new METHODS[scheme.method](problem, mesh, field, model);
  const limiter = scheme.limiter === "none" ? undefined : new Limiter(problem, mesh, field);
  const stepper = new Stepper(problem, { mesh, field, model, method, limiter }, warn);
  const solution = new Solution(problem, mesh, field, model, limiter);
  const parts = { recipe: problem.recipe, mesh, field, model, stepper, solution };
  try {
    await space.open(threads, `A grid of ${grid.nx} x ${grid.ny} in the model ${problem.model}`);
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

async function simulate(problem: Problem, warn: Warn = warnOnConsole, saved?: Checkpoint): Promise<Driver> {
  const threads = threadCount(problem, warn);
  const parts = await assemble(problem, threads, warn, saved).catch((error: { code?: string }): Promise<Parts> => {
    // A page's security policy, say, may forbid the workers that nobody asked for.
    if (problem.threads === "auto" && error.code === "WORKER_FAILED") return assemble(problem, 1, warn, saved);
    throw error;
  });
  return new Driver(settingsOf(problem), parts);
}

export function createDriver(config: SimulationConfig, { onWarning }: CreateOptions): Promise<Driver> {
  // The kernels compile in the background while the config is read. A failure is reported where they are needed.
  kernelModule(false).catch((): void => {});
  return simulate(resolveProblem(config), onWarning);
}

export function restoreDriver(saved: Checkpoint, options: RestoreOptions): Promise<Driver> {
  const { onWarning = warnOnConsole } = options;
  return simulate(savedProblem(saved, options, onWarning), onWarning, saved);
}

/** Sets up a problem at t = 0. Rejects with a `SemilagError` if the config is at fault. */
export async function createSimulation(config: SimulationConfig, options: CreateOptions = {}): Promise<Simulation> {
  checkOptions(options, "createSimulation", { onWarning: "function" });
  return createDriver(config, options);
}

/** Goes on from the bytes of `sim.checkpoint()`, with the same bits as if it had never stopped. */
export async function restoreSimulation(bytes: Bytes, options: RestoreOptions = {}): Promise<Simulation> {
  const kinds = { velocity: "object", exact: "function", end: "any", threads: "any", onWarning: "function" };
  checkOptions(options, "restoreSimulation", kinds);
  return restoreDriver(openCheckpoint(bytes), options);
}
