// On a worker: the stability analysis and the benchmark.
import {
  amplificationFactor,
  type LinearScheme,
  maxStableCfl,
  type StabilityRegion,
  stabilityRegion,
} from "../../../post/analysis/stability.js";
import { createSimulation } from "../../../simulation/create.js";
import { arenaConfig, makeArena } from "../../bench/arena.js";
import { type Contest, holdContest } from "../../bench/contest.js";
import { PlainContestant } from "../../bench/plain.js";
import { SimdContestant } from "../../bench/simd.js";
import { MODELS, type StepResult, timeSteps } from "../../bench/steps.js";

const WAVES = 240;
const PATIENCE = { rounds: 5, secondsPerSample: 0.02 };

export interface Analysis {
  /** |Q| at each of these wave numbers. */
  readonly waves: number[];
  readonly growth: number[];
  readonly limit: number;
  readonly region: StabilityRegion;
}

export class Tools {
  /** All but the curve stay the same as the CFL number slides. */
  #latest: { key: string; fixed: Pick<Analysis, "limit" | "region"> } | undefined;

  analyse(scheme: LinearScheme, cfl: number): Analysis {
    const key = JSON.stringify(scheme);
    if (this.#latest?.key !== key)
      this.#latest = {
        key,
        fixed: {
          limit: maxStableCfl(scheme),
          region: stabilityRegion(scheme.quadrature ?? "gl2", { re: [-12, 4], im: [-10, 10], samples: 300 }),
        },
      };
    const waves = Array.from({ length: WAVES + 1 }, (_: unknown, k: number): number => (Math.PI * k) / WAVES);
    return {
      waves,
      growth: waves.map((xi: number): number => Math.hypot(...Object.values(amplificationFactor(scheme, xi, cfl)))),
      ...this.#latest.fixed,
    };
  }

  async timeKernels(n: number): Promise<Contest> {
    const arena = makeArena(n, (await createSimulation(arenaConfig(n))).field());
    return holdContest([await SimdContestant.create(arena), new PlainContestant(arena)], n, PATIENCE);
  }

  timeModels(n: number): Promise<StepResult[]> {
    return timeSteps(n, undefined, PATIENCE, MODELS);
  }
}
