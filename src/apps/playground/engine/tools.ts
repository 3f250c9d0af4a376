// On a worker: the stability analysis and the benchmark.
import {
  amplificationFactor,
  type LinearScheme,
  maxStableCfl,
  type StabilityRegion,
  stabilityRegion,
} from "../../../post/analysis/stability.js";
import { createSimulation } from "../../../simulation/create.js";
import { type Comparison, compareImplementations } from "../../bench/comparison.js";
import { PlainImplementation } from "../../bench/plain.js";
import { makeProblem, problemConfig } from "../../bench/problem.js";
import { SimdImplementation } from "../../bench/simd.js";
import { MODELS, type StepResult, timeSteps } from "../../bench/steps.js";

const WAVES = 240;
const SAMPLING = { rounds: 5, secondsPerSample: 0.02 };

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

  async timeKernels(n: number): Promise<Comparison> {
    const problem = makeProblem(n, (await createSimulation(problemConfig(n))).field());
    return compareImplementations(
      [await SimdImplementation.create(problem), new PlainImplementation(problem)],
      n,
      SAMPLING,
    );
  }

  timeModels(n: number): Promise<StepResult[]> {
    return timeSteps(n, undefined, SAMPLING, MODELS);
  }
}
