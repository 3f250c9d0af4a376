// Error against run time for every method on three problems: the figures of docs/comparison.md.
// Run: npm run bench:methods
import { writeFileSync } from "node:fs";
import { errorChart, ladderSeries } from "../src/apps/bench/answers/chart.js";
import { type Rung, timeToReach } from "../src/apps/bench/answers/ladder.js";
import { secondsFor, summarize } from "../src/apps/bench/timing.js";
import { mergeConfig } from "../src/config/merge.js";
import { createSimulation, type Simulation, type SimulationConfig } from "../src/index.js";
import { regrid } from "../src/numerics/regrid.js";

const ROUNDS = 3;

interface Problem {
  readonly title: string;
  readonly config: SimulationConfig;
  readonly sizes: readonly number[];
  readonly methods: Readonly<Record<string, SimulationConfig>>;
  /** A far finer run, where no exact solution is known. */
  readonly reference?: SimulationConfig;
}

const GENERAL: Problem["methods"] = {
  auto: { scheme: { method: "auto" } },
  flux: {},
  "large-step": { scheme: { method: "large-step" } },
  advective: { scheme: { method: "advective" } },
};

const PROBLEMS: Readonly<Record<string, Problem>> = {
  swirl: {
    title: "A smooth bell in the swirl",
    config: { case: "swirl", initial: "cos(pi/2*min(1, hypot(x - 0.3*pi, y)/(0.3*pi)))^6" },
    sizes: [32, 48, 64, 96, 128, 192, 256],
    methods: { ...GENERAL, "flux, CFL 1.15": { time: { cfl: 1.15 } } },
  },
  rotation: {
    title: "The three bodies in one turn",
    config: { case: "rotation" },
    sizes: [32, 48, 64, 96, 128, 192],
    methods: GENERAL,
  },
  landau: {
    title: "Strong Landau damping to t = 10",
    config: { case: "landau-strong", time: { end: 10 } },
    sizes: [48, 64, 96, 128, 192, 256],
    methods: {
      ...GENERAL,
      split: { scheme: { method: "split" } },
      "split, linear": { scheme: { method: "split", interpolation: "linear" } },
      "split, linear, 4th order": { scheme: { method: "split", interpolation: "linear", splitting: 4 } },
    },
    reference: {
      grid: { nx: 256, ny: 768 },
      scheme: { method: "split", interpolation: "linear", order: 9, splitting: 4 },
      time: { dt: 0.02 },
    },
  },
};

async function timedRun(config: SimulationConfig): Promise<{ sim: Simulation; seconds: number }> {
  const sim = await createSimulation({ ...config, threads: 1 });
  return { sim, seconds: await secondsFor((): Promise<void> => sim.run()) };
}

function errorOf(sim: Simulation, reference: Simulation | undefined): number {
  if (reference === undefined) return sim.diagnostics().errorL1 ?? Number.NaN;
  const truth = regrid(reference.field(), reference.settings.grid, sim.settings.grid);
  return (
    sim.field().reduce((sum: number, value: number, k: number): number => sum + Math.abs(value - truth[k]), 0) /
    truth.length
  );
}

interface Ladder {
  readonly name: string;
  readonly rungs: Rung[];
}

async function measure({ config, sizes, methods, reference }: Problem): Promise<Ladder[]> {
  const truth = reference && (await timedRun(mergeConfig(config, reference))).sim;
  const ladders = Object.keys(methods).map((name: string): Ladder => ({ name, rungs: [] }));
  for (const n of sizes) {
    const samples = ladders.map((): number[] => []);
    const errors: number[] = [];
    // Methods take turns, so that all see the same noise.
    for (let round = 0; round < ROUNDS; round++) {
      for (const [k, { name }] of ladders.entries()) {
        const { sim, seconds } = await timedRun(mergeConfig(config, { ...methods[name], grid: { nx: n, ny: n } }));
        samples[k].push(seconds);
        errors[k] ??= errorOf(sim, truth);
        sim.dispose();
      }
    }
    for (const [k, { rungs }] of ladders.entries())
      rungs.push({ n, seconds: summarize(samples[k]).median, error: errors[k] });
  }
  return ladders;
}

const TARGETS: Readonly<Record<string, number>> = { swirl: 3.2e-5, rotation: 2e-2, landau: 5e-4 };

for (const [name, problem] of Object.entries(PROBLEMS)) {
  const ladders = await measure(problem);
  writeFileSync(`docs/comparison-${name}.svg`, errorChart(problem.title, "L1 error", ladders.map(ladderSeries)));
  console.log(`${problem.title}: milliseconds to reach an L1 error of ${TARGETS[name]}`);
  for (const ladder of ladders) {
    const { value, bound } = timeToReach(ladder.rungs, TARGETS[name]);
    console.log(`  ${ladder.name}: ${bound ? `${bound} ` : ""}${(1000 * value).toFixed(0)}`);
  }
}
