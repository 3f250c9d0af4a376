// The section `answers`: how long semilag and native codes take to reach a given error.
import { brief } from "../../../support/errors.js";
import { CONTESTS, inMiniature, type NativeName } from "../../bench/answers/contests.js";
import type { Reading } from "../../bench/answers/ladder.js";
import { type ContestResult, runContest, type Standing } from "../../bench/answers/race.js";
import { timeSplitSteps } from "../../bench/answers/split-step.js";
import type { Sampling } from "../../bench/timing.js";
import { formatTable, note } from "../terminal.js";
import { writeCharts } from "./charts.js";
import { NativeProgram } from "./native-solvers.js";
import { type Outcome, stepTable } from "./tables.js";

const FULL = { contests: CONTESTS, warmUpSeconds: 0.5, stepSizes: [128, 512] };
const QUICK = { contests: CONTESTS.map(inMiniature), warmUpSeconds: 0, stepSizes: [32, 64] };

function readingText({ value, bound }: Reading, unit: number, decimals: number): string {
  return `${bound === undefined ? "" : `${bound} `}${(value / unit).toFixed(decimals)}`;
}

function contestText({ title, goal, reference, contestants }: ContestResult): string {
  const hasRatios = contestants.some(({ overNative }: Standing): boolean => overNative !== undefined);
  const rows = contestants.map(({ name, rungs, secondsToGoal, overNative }: Standing): string[] => {
    const { n, error } = rungs[rungs.length - 1];
    return [
      name,
      `${readingText(secondsToGoal, 1e-3, secondsToGoal.value < 0.1 ? 1 : 0)} ms`,
      `${n} x ${n}`,
      error.toExponential(1),
      overNative === undefined ? "" : readingText(overNative, 1, 2),
    ];
  });
  return `${title}: the best time to an error of ${brief(goal, 2)}, on one thread
${formatTable([["", "time", "last grid", "its error", hasRatios ? "time over C's" : ""], ...rows])}
Errors are relative rms differences from a run by "${reference.by}" at ${reference.n} x ${reference.n}.`;
}

export async function answers(quick: boolean, sampling: Sampling, charts: string | undefined): Promise<Outcome> {
  const { contests, warmUpSeconds, stepSizes } = quick ? QUICK : FULL;
  const natives: Partial<Record<NativeName, NativeProgram>> = {};
  const missing: string[] = [];
  try {
    for (const code of ["spectral", "strang"] as const) {
      const built = NativeProgram.build(code);
      if (typeof built === "string") missing.push(built);
      else natives[code] = built;
    }
    const problems: ContestResult[] = [];
    for (const contest of contests) {
      if (!quick) note(`Timing: ${contest.title}`);
      problems.push(await runContest(contest, natives[contest.native.code], warmUpSeconds));
    }
    const splitSteps = await timeSplitSteps(stepSizes, natives.strang, sampling);
    if (charts !== undefined) await writeCharts(charts, problems);
    const steps = stepTable("Weak Landau damping by split, with linear weights", "semilag", "C", "cost", splitSteps);
    return {
      data: { problems, splitSteps, missing },
      text: [...missing, ...problems.map(contestText), steps.text].join("\n\n"),
    };
  } finally {
    for (const native of Object.values(natives)) native.close();
  }
}
