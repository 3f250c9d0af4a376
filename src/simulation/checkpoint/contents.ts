// What a checkpoint holds: the config, the arrays that it lacks, and all that later steps depend on.

import { resolveProblem } from "../../config/resolve.js";
import { omittedAs, type StoredConfig, VELOCITY_FIELDS } from "../../config/stored-config.js";
import type { SimulationConfig } from "../../config/types.js";
import type { Flow, Problem, Source } from "../../problem/problem.js";
import type { Address } from "../../runtime/kernels.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import { invalidSetting, SemilagError } from "../../support/errors.js";
import type { Decomposition } from "../decomposition/decomposition.js";
import type { Parts } from "../driver.js";
import type { RestoreOptions, Settings } from "../types.js";
import { type Checkpoint, checkpointPieces, damaged } from "./format.js";

type ArrayMaker = [name: string, make: () => Address];

/** Velocities that came from arrays are kept as the model holds them, which is the only copy. */
function storedComponents({ velocity = {} }: StoredConfig): ("u" | "v")[] {
  return (["u", "v"] as const).filter(
    (name: string): boolean => omittedAs(velocity.streamFunction ?? velocity[name]) === "array",
  );
}

export function savedPieces(parts: Parts, settings: Settings, notes: unknown): Generator<Uint8Array> {
  const { storedConfig, mesh, field, model, stepper, solution } = parts;
  const state: Record<string, number | string | boolean> = {};
  const keep = ((name: string, value: number | boolean): unknown => {
    const isPlain = Object.is(JSON.parse(JSON.stringify(value)), value);
    state[name] = isPlain ? value : value === 0 ? "-0" : String(value);
    return value;
  }) as CheckpointState;
  stepper.keep(keep);
  field.keep(keep);
  const arrays: ArrayMaker[] = [["field", (): Address => field.array]];
  if (omittedAs(storedConfig.initial) && solution.holdsInitial)
    arrays.push(["initial", (): Address => solution.sampleInitial()]);
  for (const name of storedComponents(storedConfig))
    arrays.push([name, (): Address => model.motion.velocities[0][name]]);
  function* blocks(): Generator<Float64Array> {
    for (const [, make] of arrays) yield* mesh.blocks(make());
  }
  return checkpointPieces(
    { config: storedConfig, settings, state, arrays: arrays.map(([name]: ArrayMaker): string => name), notes },
    blocks(),
  );
}

function givenAgain(checkpoint: Checkpoint, given: RestoreOptions["velocity"] = {}): SimulationConfig["velocity"] {
  const { velocity } = checkpoint.config;
  const wanted = VELOCITY_FIELDS.filter((name: string): boolean => omittedAs(velocity?.[name]) === "function");
  for (const name of VELOCITY_FIELDS) {
    const setting = `velocity.${name}`;
    if (wanted.includes(name) && typeof given[name] !== "function") {
      const message = `${setting} was a function, which a checkpoint cannot hold. Give it again: restoreSimulation(bytes, { velocity: { ${wanted.join(", ")} } }).`;
      throw new SemilagError("MISSING_SETTING", message, { setting });
    }
    // Passing the first config's whole velocity is harmless, but a new flow would be ignored.
    const isNew = typeof given[name] === "object" ? !omittedAs(velocity?.[name]) : given[name] !== velocity?.[name];
    if (!wanted.includes(name) && given[name] !== undefined && isNew)
      throw invalidSetting(
        setting,
        given[name],
        "The checkpoint holds its own. Only what was a function is given again.",
      );
  }
  if (velocity === undefined) return undefined;
  const filled: Record<string, unknown> = { ...velocity };
  for (const name of wanted) filled[name] = given[name];
  for (const name of storedComponents(checkpoint.config)) filled[name] = 0;
  if (omittedAs(velocity.streamFunction) === "array")
    Object.assign(filled, { streamFunction: undefined, divergenceFree: velocity.divergenceFree ?? true });
  return filled;
}

export function savedProblem(
  checkpoint: Checkpoint,
  options: RestoreOptions,
  warn: (message: string) => void,
  decomposition: Decomposition,
): Problem {
  const { config } = checkpoint;
  const { threads = config.threads, end = config.time?.end } = options;
  const storedConfig = { ...config, threads, time: { ...config.time, end } };
  const lacksExact = omittedAs(config.exact) !== undefined;
  if (lacksExact && options.exact === undefined)
    warn(
      "exact was a function, so errors are left out of the diagnostics. To keep them, pass it to restoreSimulation.",
    );
  const problem = resolveProblem({
    ...storedConfig,
    initial: omittedAs(config.initial) ? 0 : config.initial,
    velocity: givenAgain(checkpoint, options.velocity),
    exact: lacksExact ? options.exact : config.exact,
  });
  const time = Number(checkpoint.state.time);
  if (problem.end < time && end !== config.time?.end)
    throw invalidSetting(
      "time.end",
      end,
      `The run is at t = ${time} already, and cannot go backwards. Give a later time.`,
    );
  const { nx, ny } = problem.grid;
  const [first, last] = decomposition.rowsOf(ny);
  const stored = (name: string, setting: string, scaled: boolean): Source => ({
    setting,
    kind: "values",
    values: checkpoint.read(name, nx * first, nx * (last - first)),
    scaled,
  });
  const components: string[] = storedComponents(config);
  const sources = problem.flow?.sources.map(
    (source: Source, k: number): Source =>
      components.includes("uv"[k]) ? stored("uv"[k], source.setting, true) : source,
  );
  return {
    ...problem,
    storedConfig,
    initial: checkpoint.arrays.includes("initial") ? stored("initial", "initial", false) : problem.initial,
    flow: problem.flow && { ...problem.flow, sources: sources as unknown as Flow["sources"] },
  };
}

export function loadField(checkpoint: Checkpoint, { mesh, field }: Parts): void {
  for (let j = 0; j < mesh.ny; j++)
    mesh.row(field.array, j).set(checkpoint.read("field", (mesh.firstRow + j) * mesh.nx, mesh.nx));
}

/** Brings parts that hold the saved field to where the saved ones were. */
export function loadState(checkpoint: Checkpoint, { field, stepper, solution }: Parts): void {
  const keep = ((name: string, value: unknown): unknown => {
    const saved = checkpoint.state[name];
    // Version 1 always measured the field from the background, and had no watch on these, which starts afresh.
    if (checkpoint.version === 1 && name === "field.crossesEdges") return true;
    if (checkpoint.version === 1 && /^(budget|layers|plasma)\./.test(name)) return value;
    const restored = typeof saved === "string" ? Number(saved) : saved;
    if (typeof restored !== typeof value) throw damaged(`it lacks ${name}`);
    return restored;
  }) as CheckpointState;
  field.keep(keep);
  if (!Number.isFinite(field.summarize().sum)) throw damaged("its field is not finite");
  solution.resume();
  stepper.keep(keep);
  if (stepper.steps > 0) solution.leaveStart();
}
