// From what a user wrote to a Problem.

import { differentiate } from "../numerics/expression/derivative.js";
import { type Expression, USES, type Variable } from "../numerics/expression/graph.js";
import { Formulas, type RowsOf } from "../problem/formulas.js";
import type { Fit, Flow, Problem, ResolvedGrid, Scheme, Source, StepRule } from "../problem/problem.js";
import { defaultCfl, stepByCfl } from "../problem/safe-step.js";
import { hasOpenEdge } from "../runtime/mesh.js";
import { brief, invalidSetting, SemilagError } from "../support/errors.js";
import { CASES } from "./cases.js";
import { required, withCase } from "./merge.js";
import { resolveScheme } from "./scheme.js";
import { storedConfigOf } from "./stored-config.js";
import type {
  Boundary,
  FitConfig,
  GridConfig,
  ModelName,
  Scalar,
  SimulationConfig,
  TimeConfig,
  VelocityConfig,
} from "./types.js";

/** Squares and products of lengths must stay well inside the range of doubles. */
const LENGTHS = [1e-70, 1e70];

function resolveExtent(formulas: Formulas, input: readonly Scalar[], cells: number, setting: string): [number, number] {
  const [low, high] = formulas.interval(input, setting);
  if (!(high - low >= LENGTHS[0] && high - low <= LENGTHS[1])) {
    throw invalidSetting(setting, input, `Its length must be from ${LENGTHS[0]} to ${LENGTHS[1]}. Choose other units.`);
  }
  const farthest = Math.max(-low, high);
  // Past a billion cells, the memory check has the better advice.
  if (cells < 1e9 && (high - low) / cells < 1e-12 * farthest) {
    throw invalidSetting(
      setting,
      input,
      `Cells of ${brief((high - low) / cells)} are lost in round-off that far from zero. Move the origin.`,
    );
  }
  return [low, high];
}

function resolveGrid(formulas: Formulas, config: GridConfig, model: ModelName): ResolvedGrid {
  const nx = required(config.nx, "grid.nx", "128");
  const ny = required(config.ny, "grid.ny", "128, or 1 for a 1D problem");
  const x = resolveExtent(formulas, required(config.x, "grid.x", '[0, "2*pi"]'), nx, "grid.x");
  const y = resolveExtent(
    formulas,
    required(config.y ?? (ny === 1 ? [0, 1] : undefined), "grid.y", "[-6, 6]"),
    ny,
    "grid.y",
  );
  const { boundaryX = "periodic", boundaryY = model === "vlasov-poisson" ? "open" : "periodic" } = config;
  const mustWrap: [string, Boundary][] = [
    ["grid.boundaryX", boundaryX],
    ["grid.boundaryY", model === "vlasov-poisson" ? "periodic" : boundaryY],
  ];
  if (model !== "transport") {
    if (ny === 1) throw invalidSetting("grid.ny", ny, `Only transport has a 1D form; ${model} needs 2 or more rows.`);
    for (const [setting, boundary] of mustWrap) {
      if (boundary !== "periodic")
        throw invalidSetting(
          setting,
          boundary,
          `The model ${model} solves Poisson's equation by Fourier series, so it must be "periodic".`,
        );
    }
  }
  const background = formulas.number(config.background ?? 0, "grid.background");
  const grid = { nx, ny, x, y, boundaryX, boundaryY, background };
  if (background !== 0 && !hasOpenEdge(grid)) {
    throw invalidSetting(
      "grid.background",
      config.background,
      'It enters through open edges only. Remove it, or set a boundary to "open".',
    );
  }
  return grid;
}

function flowSources(
  formulas: Formulas,
  config: VelocityConfig,
  grid: ResolvedGrid,
): Pick<Flow, "sources" | "streamFunction"> {
  const { u, v, streamFunction } = config;
  if (streamFunction === undefined) {
    required(u ?? v, "velocity", '{ u = "-y", v = "x" } or { streamFunction = "sin(x)*sin(y)" }');
    return { sources: [formulas.source(u ?? 0, "velocity.u", grid), formulas.source(v ?? 0, "velocity.v", grid)] };
  }
  const setting = "velocity.streamFunction";
  if ((u ?? v) !== undefined)
    throw invalidSetting("velocity", config, "Give either u and v or a streamFunction, not both.");
  if (grid.ny === 1)
    throw invalidSetting(setting, streamFunction, "A 1D problem has no stream function. Give velocity.u.");
  const psi = formulas.source(streamFunction, setting, grid);
  if (psi.kind !== "term" && Math.min(grid.nx, grid.ny) < 5) {
    throw invalidSetting(
      setting,
      streamFunction,
      "Differencing it takes at least 5 nodes each way. Give it as an expression, or give u and v.",
    );
  }
  if (psi.kind !== "term") return { sources: [psi] };
  const { graph } = formulas;
  const derived = (term: Expression): Source => ({ setting, kind: "term", term });
  const [psiX, psiY] = [differentiate(graph, psi.term, "x"), differentiate(graph, psi.term, "y")];
  return { sources: [derived(psiY), derived(graph.apply("multiply", psiX, -1))], streamFunction: psi };
}

function resolveFlow(
  formulas: Formulas,
  config: VelocityConfig | undefined,
  grid: ResolvedGrid,
  model: ModelName,
): Flow | undefined {
  if (model !== "transport") {
    if (config === undefined) return undefined;
    throw invalidSetting(
      "velocity",
      config,
      `The model ${model} finds its own velocity. Remove this, or use the model "transport".`,
    );
  }
  const { steady, streamFunction, divergenceFree = streamFunction === undefined ? undefined : true } = config ?? {};
  const given = flowSources(formulas, config ?? {}, grid);
  const { sources } = given;
  const usesTime = sources.some(
    (source: Source): boolean => source.kind === "term" && (source.term.uses & USES.t) !== 0,
  );
  if (usesTime && steady)
    throw invalidSetting("velocity.steady", steady, "The velocity's expression uses t. Remove one or the other.");
  const hasFunction = sources.some((source: Source): boolean => source.kind === "function");
  return { ...given, steady: steady ?? !(usesTime || hasFunction), divergenceFree };
}

function resolveExact(formulas: Formulas, exact: SimulationConfig["exact"], grid: ResolvedGrid): Problem["exact"] {
  if (exact === undefined) return undefined;
  if (typeof exact !== "object") return formulas.source(exact, "exact", grid);
  return { kind: "period", period: formulas.positive(required(exact.period, "exact.period", "1.5"), "exact.period") };
}

function resolveStep(
  formulas: Formulas,
  time: TimeConfig,
  scheme: Scheme,
  { ny }: ResolvedGrid,
  model: ModelName,
): StepRule {
  if (time.dt === undefined) return stepByCfl(scheme, model, time.cfl ?? defaultCfl(scheme, model, ny > 1));
  if (time.cfl === undefined) return { dt: formulas.positive(time.dt, "time.dt") };
  throw new SemilagError(
    "INVALID_SETTING",
    `time.cfl is ${time.cfl} and time.dt is ${time.dt}. Each sets the step, so give only one.`,
    { setting: "time.dt" },
  );
}

function resolveFit(formulas: Formulas, config: FitConfig | undefined, model: ModelName, end: number): Fit | undefined {
  if (config === undefined) return undefined;
  const { of = model === "vlasov-poisson" ? "fieldL2" : "l2", through = "samples", theory } = config;
  if (of.startsWith("field") && model !== "vlasov-poisson")
    throw invalidSetting("fit.of", of, `The model ${model} has no electric field. Use "l2" or "max".`);
  if (of === "vL2" && model !== "euler" && model !== "guiding-center")
    throw invalidSetting("fit.of", of, 'Only the models euler and guiding-center have it. Use "l2" or "max".');
  return {
    of,
    window: config.window === undefined ? [0, end] : formulas.interval(config.window, "fit.window"),
    through,
    theory,
  };
}

/** `declared` lists the parameters that may go unused; by default the case's, or all with no case. */
export function resolveProblem(input: unknown, declared?: readonly string[], rowsOf?: RowsOf): Problem {
  const config = withCase(input);
  const model = required(config.model, "model", '"transport"');
  const variables: Record<string, Variable> = { x: "x", y: "y", t: "t", ...(model === "vlasov-poisson" && { v: "y" }) };
  const formulas = new Formulas(config.parameters ?? {}, variables, rowsOf);
  const grid = resolveGrid(formulas, config.grid ?? {}, model);
  const scheme = resolveScheme(
    config.scheme ?? {},
    model,
    config.scheme?.bounds && formulas.interval(config.scheme.bounds, "scheme.bounds"),
  );
  if (scheme.method === "split" && grid.boundaryY === "wall") {
    throw invalidSetting(
      "grid.boundaryY",
      grid.boundaryY,
      'The method split shifts along v, which a wall would stop. Use "open", or the method "large-step".',
    );
  }
  const end = formulas.number(required(config.time?.end, "time.end", "10"), "time.end");
  if (end < 0) throw invalidSetting("time.end", config.time?.end, "Time starts at zero, so it must be zero or more.");
  const problem: Problem = {
    storedConfig: storedConfigOf(config),
    model,
    grid,
    parameters: formulas.parameters,
    initial: formulas.source(required(config.initial, "initial", '"sin(x)*sin(y)"'), "initial", grid),
    flow: resolveFlow(formulas, config.velocity, grid, model),
    exact: resolveExact(formulas, config.exact, grid),
    scheme,
    end,
    step: resolveStep(formulas, config.time ?? {}, scheme, grid, model),
    fit: resolveFit(formulas, config.fit, model, end),
    threads: config.threads ?? "auto",
  };
  const caseName = (input as SimulationConfig).case;
  formulas.refuseStrays(
    declared ?? Object.keys((caseName === undefined ? config : CASES[caseName].config).parameters ?? {}),
  );
  return problem;
}
