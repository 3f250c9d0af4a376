// What terms and walls cost: whole runs of decaying turbulence by `auto`, with and without them.
import { mergeConfig, withCase } from "../../config/merge.js";
import type { SimulationConfig } from "../../config/types.js";
import { openOnGrid } from "./steps.js";
import { pairedRatio, secondsFor, summarize, type Timing } from "./timing.js";

const INVISCID = mergeConfig(withCase({ case: "decaying-turbulence" }), { viscosity: 0 });
const VISCOUS = { viscosity: "nu" };

/** Each is laid on the inviscid problem. */
const CHANGES: Readonly<Record<string, SimulationConfig>> = {
  inviscid: {},
  viscous: VISCOUS,
  "viscous, with beta and drag": { ...VISCOUS, source: "-2*v - 0.01*f" },
  "inviscid, between four walls": { grid: { boundaryX: "wall", boundaryY: "wall" } },
};

export interface TermResult {
  readonly name: string;
  readonly steps: number;
  /** In milliseconds, for the whole run. */
  readonly timing: Timing;
  /** Its time, and that of each of its steps, over the inviscid run's. */
  readonly cost: number;
  readonly stepCost: number;
}

/** The runs take turns, and the first round warms up. */
export async function timeTerms(n: number, end: number, rounds: number): Promise<TermResult[]> {
  const results = Object.keys(CHANGES).map((name: string): { name: string; steps: number; samples: number[] } => ({
    name,
    steps: 0,
    samples: [],
  }));
  for (let round = -1; round < rounds; round++) {
    for (const result of results) {
      const sim = await openOnGrid(mergeConfig(INVISCID, { ...CHANGES[result.name], time: { end } }), n);
      const seconds = await secondsFor((): Promise<void> => sim.run()).finally((): void => sim.dispose());
      if (round >= 0) result.samples.push(1000 * seconds);
      result.steps = sim.steps;
    }
  }
  const [plain] = results;
  return results.map(({ name, steps, samples }: (typeof results)[number]): TermResult => {
    const cost = pairedRatio(samples, plain.samples);
    return { name, steps, timing: summarize(samples), cost, stepCost: (cost * plain.steps) / steps };
  });
}
