// What every contestant does, and semilag as one of them, through the public API.
import { mergeConfig } from "../../../config/merge.js";
import type { SimulationConfig } from "../../../config/types.js";
import { createSimulation } from "../../../simulation/create.js";
import type { Simulation } from "../../../simulation/types.js";
import { secondsFor } from "../timing.js";

export interface Answer {
  /** Without the set-up. */
  readonly seconds: number;
  readonly field: Float64Array;
}

/** Solves one problem on n x n nodes. */
export type Solver = (n: number) => Promise<Answer>;

export interface NativeSolver {
  readonly name: string;
  solve(config: SimulationConfig, n: number, longestStep?: number): Promise<Answer>;
}

/** A ladder starts with grids that are too coarse, so warnings of that are dropped. */
export function openOnGrid(config: SimulationConfig, n: number): Promise<Simulation> {
  return createSimulation(mergeConfig(config, { grid: { nx: n, ny: n }, threads: 1 }), { onWarning: (): void => {} });
}

export async function solveBySemilag(config: SimulationConfig, n: number): Promise<Answer> {
  const sim = await openOnGrid(config, n);
  try {
    return { seconds: await secondsFor((): Promise<void> => sim.run()), field: sim.field() };
  } finally {
    sim.dispose();
  }
}
