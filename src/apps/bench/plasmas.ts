// What a real plasma's features cost: steps of `split` with linear weights, on the same number of cells, with and without each.
import { mergeConfig, withCase } from "../../config/merge.js";
import type { SimulationConfig } from "../../config/types.js";
import { createSimulation } from "../../simulation/create.js";
import type { Simulation } from "../../simulation/types.js";
import { type Entry, pairedRatio, type Sampling, sampleInTurns, secondsFor, summarize, type Timing } from "./timing.js";

const PLAIN = mergeConfig(withCase({ case: "landau-strong" }), {
  scheme: { method: "split", interpolation: "linear" },
  time: { end: 1000 },
  threads: 1,
});
const DRIVER = { external: "0.05*sin(k*x - t)" };

/** Each is laid on the plain problem. Two species have half of its `n` rows each. */
function changesFor(n: number): Record<string, SimulationConfig> {
  const species = {
    electrons: { charge: -1, initial: PLAIN.initial },
    ions: { mass: 25, axes: { vx: { range: [-1.2, 1.2] } }, initial: "exp(-12.5*v^2) * sqrt(12.5/pi)" },
  };
  return {
    "one species": {},
    "two species and a driver": { grid: { ny: n / 2 }, species, electric: DRIVER },
    "BGK collisions": { collisions: { operator: "bgk", frequency: 0.1 } },
    "Dougherty collisions": { collisions: { operator: "dougherty", frequency: 0.1 } },
    "Boltzmann electrons": { electric: { boltzmann: { temperature: 1 } } },
    walls: { grid: { boundaryX: "wall" } },
    "a source": { source: "0.01*(exp(-v^2/2)/sqrt(2*pi) - f)" },
  };
}

export interface PlasmaResult {
  readonly name: string;
  /** Nanoseconds a cell a step, and that over the plain problem's. */
  readonly timing: Timing;
  readonly cost: number;
}

export async function timePlasmas(n: number, sampling: Sampling): Promise<PlasmaResult[]> {
  const changes = changesFor(n);
  const base = mergeConfig(PLAIN, { grid: { nx: n, ny: n } });
  const sims: Simulation[] = [];
  try {
    for (const each of Object.values(changes))
      sims.push(await createSimulation(mergeConfig(base, each), { onWarning(): void {} }));
    const entries = sims.map(
      (sim: Simulation): Entry => ({
        units: n * n,
        run: (repeats: number): Promise<number> => secondsFor((): Promise<void> => sim.step(repeats)),
      }),
    );
    const samples = await sampleInTurns(entries, sampling);
    return Object.keys(changes).map(
      (name: string, k: number): PlasmaResult => ({
        name,
        timing: summarize(samples[k]),
        cost: pairedRatio(samples[k], samples[0]),
      }),
    );
  } finally {
    for (const sim of sims) sim.dispose();
  }
}
