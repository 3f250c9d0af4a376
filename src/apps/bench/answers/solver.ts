// What every contestant does, and semilag as one of them, through the public API.
import type { SimulationConfig } from "../../../config/types.js";
import { openOnGrid } from "../steps.js";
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

export async function solveBySemilag(config: SimulationConfig, n: number): Promise<Answer> {
  const sim = await openOnGrid(config, n);
  try {
    return { seconds: await secondsFor((): Promise<void> => sim.run()), field: sim.field() };
  } finally {
    sim.dispose();
  }
}
