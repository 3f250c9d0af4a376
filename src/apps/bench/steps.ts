// Whole steps of each model, through the public API.
import { mergeConfig } from "../../config/merge.js";
import type { SimulationConfig } from "../../config/types.js";
import { createSimulation } from "../../simulation/create.js";
import type { Simulation } from "../../simulation/types.js";
import { type Entry, pairedRatio, type Sampling, sampleInTurns, secondsFor, summarize, type Timing } from "./timing.js";

export const MODELS: Readonly<Record<string, SimulationConfig>> = {
  rotation: { case: "rotation" },
  swirl: { case: "swirl", parameters: { T: 15 } },
  "vlasov-poisson": { case: "landau-strong" },
  "guiding-center": { case: "kelvin-helmholtz" },
  euler: { case: "shear-layer" },
};

const WORKLOADS: Readonly<Record<string, SimulationConfig>> = {
  ...MODELS,
  "rotation, linear interpolation": { case: "rotation", scheme: { interpolation: "linear" } },
  split: { case: "landau-strong", scheme: { method: "split" } },
  "split, linear": { case: "landau-strong", scheme: { method: "split", interpolation: "linear" } },
  "large-step, swirl": { ...MODELS.swirl, scheme: { method: "large-step" } },
  "euler, 4 tracers": {
    ...MODELS.euler,
    fields: {
      wave: { initial: "sin(x)*cos(y)" },
      blob: { initial: "exp(-2*((x - pi)^2 + (y - pi/2)^2))" },
      band: { initial: "abs(y - pi) < pi/2" },
      disk: { initial: "(x - pi)^2 + (y - 3*pi/2)^2 < 1" },
    },
  },
  "own flow: double gyre": {
    model: "transport",
    grid: { x: [0, 2], y: [0, 1], boundaryX: "wall", boundaryY: "wall" },
    initial: "tanh(20*(x - 1))",
    velocity: { streamFunction: "0.1*sin(pi*(x + 0.25*sin(pi*t/5)*x*(x - 2)))*sin(pi*y)" },
    time: { end: 100 },
  },
  "own flow: vortex and wave": {
    case: "translation",
    velocity: { streamFunction: "exp(-4*((x - pi - cos(t))^2 + (y - pi - sin(t))^2)) + 0.3*sin(x + y - t)" },
    time: { end: 100 },
  },
};

export interface StepResult {
  readonly name: string;
  /** Nanoseconds a cell a step. */
  readonly timing: Timing;
  /** The time that this one is compared with, and that time over this one. */
  readonly against?: Timing;
  readonly speedup?: number;
}

/** Benchmarks run on grids that are too coarse, and long past the end of a case, so warnings are dropped. */
export function openOnGrid(config: SimulationConfig, n: number, threads = 1): Promise<Simulation> {
  return createSimulation(mergeConfig(config, { grid: { nx: n, ny: n }, threads }), { onWarning(): void {} });
}

function entryFor(sim: Simulation): Entry {
  const { nx, ny } = sim.settings.grid;
  return {
    units: nx * ny,
    run: (repeats: number): Promise<number> => secondsFor((): Promise<void> => sim.step(repeats)),
  };
}

async function timeAgainst(
  name: string,
  sim: Simulation,
  baseline: Simulation | Entry | undefined,
  sampling: Sampling,
): Promise<StepResult> {
  const baselines = baseline === undefined ? [] : ["units" in baseline ? baseline : entryFor(baseline)];
  try {
    const [own, other] = await sampleInTurns([entryFor(sim), ...baselines], sampling);
    return {
      name,
      timing: summarize(own),
      ...(other && { against: summarize(other), speedup: pairedRatio(other, own) }),
    };
  } finally {
    sim.dispose();
    if (baseline !== undefined && "dispose" in baseline) baseline.dispose();
  }
}

async function forEach(
  workloads: Readonly<Record<string, SimulationConfig>>,
  measure: (name: string, config: SimulationConfig) => Promise<StepResult>,
): Promise<StepResult[]> {
  const results: StepResult[] = [];
  for (const [name, config] of Object.entries(workloads)) results.push(await measure(name, config));
  return results;
}

/** One thread, against another program if one is given. */
export function timeSteps(
  n: number,
  baseline: Entry | undefined,
  sampling: Sampling,
  workloads = WORKLOADS,
): Promise<StepResult[]> {
  return forEach(
    workloads,
    async (name: string, config: SimulationConfig): Promise<StepResult> =>
      timeAgainst(name, await openOnGrid(config, n), baseline, sampling),
  );
}

/** Several threads against one. */
export function timeThreads(n: number, threads: number, sampling: Sampling): Promise<StepResult[]> {
  return forEach(
    MODELS,
    async (name: string, config: SimulationConfig): Promise<StepResult> =>
      timeAgainst(name, await openOnGrid(config, n, threads), await openOnGrid(config, n), sampling),
  );
}

/** A large grid against a small one. Samples of the small one last as long, so both see the same noise. */
export function timeSizes(small: number, large: number, sampling: Sampling): Promise<StepResult[]> {
  const longer = { ...sampling, secondsPerSample: sampling.secondsPerSample * 8 };
  return forEach(
    MODELS,
    async (name: string, config: SimulationConfig): Promise<StepResult> =>
      timeAgainst(name, await openOnGrid(config, large), await openOnGrid(config, small), longer),
  );
}

/** The slotted disk once its tails have had a quarter turn to decay, against smooth data. */
export async function timeTails(n: number, sampling: Sampling): Promise<StepResult[]> {
  const disk = await openOnGrid(MODELS.rotation, n);
  await disk.run({ until: Math.PI / 2 });
  return [
    await timeAgainst(
      "slotted disk",
      disk,
      await openOnGrid({ ...MODELS.rotation, initial: "sin(x)*cos(y)" }, n),
      sampling,
    ),
  ];
}
