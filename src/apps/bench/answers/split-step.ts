// The cost of one step of `split` against the native code's, which takes the same step on the same grid.
import { mergeConfig } from "../../../config/merge.js";
import type { SimulationConfig } from "../../../config/types.js";
import { type StepResult, timeSteps } from "../steps.js";
import type { Entry, Sampling } from "../timing.js";
import type { NativeSolver } from "./solver.js";

const DT = 0.1;
const CONFIG: SimulationConfig = {
  case: "landau-weak",
  scheme: { method: "split", interpolation: "linear" },
  time: { dt: DT },
};

function nativeEntry(native: NativeSolver, n: number): Entry {
  return {
    units: n * n,
    run: async (repeats: number): Promise<number> =>
      (await native.solve(mergeConfig(CONFIG, { time: { end: repeats * DT } }), n, DT)).seconds,
  };
}

export async function timeSplitSteps(
  sizes: readonly number[],
  native: NativeSolver | undefined,
  sampling: Sampling,
): Promise<StepResult[]> {
  const results: StepResult[] = [];
  for (const n of sizes)
    results.push(...(await timeSteps(n, native && nativeEntry(native, n), sampling, { [`${n} x ${n}`]: CONFIG })));
  return results;
}
