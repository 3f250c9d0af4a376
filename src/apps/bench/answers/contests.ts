// The problems that are solved against the clock, and who takes part.
import type { SimulationConfig } from "../../../config/types.js";
import { AUTO } from "../../../methods/index.js";

export type NativeName = "spectral" | "strang";

export interface Entrant {
  readonly name: string;
  readonly config: SimulationConfig;
  /** It tries no finer grid after a run of more seconds than this. */
  readonly budget: number;
}

export interface Contest {
  readonly name: string;
  readonly title: string;
  readonly config: SimulationConfig;
  /** The rms difference from the reference, over the reference's rms. */
  readonly goal: number;
  readonly sizes: readonly number[];
  /** Each grid's time is the best of so many runs. */
  readonly rounds: number;

  readonly entrants: readonly Entrant[];
  /** Without a `longestStep`, the code's own limit of stability sets the step. */
  readonly native: { readonly code: NativeName; readonly longestStep?: number };
  readonly reference: { readonly n: number; readonly longestStep?: number };
}

export const BUDGET = 20;
const ENTRANTS: readonly Entrant[] = [
  { name: "semilag, auto", config: { scheme: { method: AUTO } }, budget: BUDGET },
  { name: "semilag, default", config: {}, budget: 2 },
];

/** Multiples of 16 with no prime factor above 5, which suit both sides' transforms. */
const SIZES = [48, 64, 80, 96, 128, 160, 192, 240, 288, 320, 384];

export const CONTESTS: readonly Contest[] = [
  {
    name: "shear-layer-4",
    title: "The shear layer to t = 4",
    config: { case: "shear-layer", time: { end: 4 } },
    goal: 2e-3,
    sizes: SIZES,
    rounds: 3,
    entrants: ENTRANTS,
    native: { code: "spectral" },
    reference: { n: 256 },
  },
  {
    name: "shear-layer-8",
    title: "The shear layer to t = 8",
    config: { case: "shear-layer", time: { end: 8 } },
    goal: 0.1,
    sizes: SIZES,
    rounds: 3,
    entrants: ENTRANTS,
    native: { code: "spectral" },
    reference: { n: 512 },
  },
  {
    name: "landau-strong-10",
    title: "Strong Landau damping to t = 10",
    config: { case: "landau-strong", time: { end: 10 } },
    goal: 2e-3,
    sizes: SIZES,
    rounds: 5,
    entrants: ENTRANTS,
    // At this step the splitting's error is about half the goal. Much longer ones never reach it.
    native: { code: "strang", longestStep: 0.1 },
    reference: { n: 512, longestStep: 0.02 },
  },
];

/** The same contest on grids too coarse to measure anything. */
export function inMiniature(contest: Contest): Contest {
  return { ...contest, sizes: [16, 32], rounds: 1, reference: { ...contest.reference, n: 48 } };
}
