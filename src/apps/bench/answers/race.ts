// Runs a contest: the contestants climb a ladder of grids in turns, each until it passes the goal.
import { mergeConfig } from "../../../config/merge.js";
import type { SimulationConfig } from "../../../config/types.js";
import { BUDGET, type Contest, type Entrant } from "./contests.js";
import { fourierResample } from "./fourier.js";
import { type Reading, type Rung, ratioOf, timeToReach } from "./ladder.js";
import { type Answer, type NativeSolver, type Solver, solveBySemilag } from "./solver.js";

export interface Contestant {
  readonly name: string;
  readonly budget: number;
  readonly solve: Solver;
}

export interface Standing {
  readonly name: string;
  readonly rungs: readonly Rung[];
  readonly secondsToGoal: Reading;
  /** That time over the native contestant's. */
  readonly overNative?: Reading;
}

export interface ContestResult {
  readonly name: string;
  readonly title: string;
  readonly goal: number;
  readonly reference: { readonly by: string; readonly n: number };
  readonly contestants: readonly Standing[];
}

export function relativeError(field: Float64Array, truth: Float64Array): number {
  let [gaps, squares] = [0, 0];
  for (let k = 0; k < truth.length; k++) {
    gaps += (field[k] - truth[k]) ** 2;
    squares += truth[k] ** 2;
  }
  return Math.sqrt(gaps / squares);
}

/** Returns each contestant's rungs. */
export async function climb(
  contestants: readonly Contestant[],
  { sizes, rounds, goal }: Pick<Contest, "sizes" | "rounds" | "goal">,
  reference: Float64Array,
): Promise<Rung[][]> {
  const ladders = contestants.map((): Rung[] => []);
  let climbing = [...contestants.keys()];
  for (const [height, n] of sizes.entries()) {
    if (climbing.length === 0) break;
    const truth = fourierResample(reference, n);
    for (let round = 0; round < rounds; round++) {
      for (const k of climbing) {
        const best = ladders[k][height]?.seconds;
        // A run past the budget is long enough to average out the noise.
        if (best > contestants[k].budget) continue;
        const { seconds, field } = await contestants[k].solve(n);
        ladders[k][height] = { n, seconds: Math.min(seconds, best ?? seconds), error: relativeError(field, truth) };
      }
    }
    climbing = climbing.filter(
      (k: number): boolean => ladders[k][height].error > goal && ladders[k][height].seconds <= contestants[k].budget,
    );
  }
  return ladders;
}

/** V8 optimises the kernels and their callers only once they have run for a while. */
async function warmUp({ solve }: Contestant, n: number, seconds: number): Promise<void> {
  for (let spent = 0; spent < seconds; ) spent += (await solve(n)).seconds;
}

/** Without the native code, the first of semilag's entrants makes the reference. */
export async function runContest(
  contest: Contest,
  native: NativeSolver | undefined,
  warmUpSeconds: number,
): Promise<ContestResult> {
  const { name, title, config, goal, entrants, reference, sizes } = contest;
  const configOf = (entrant: Entrant): SimulationConfig => mergeConfig(config, entrant.config);
  const { field } = await (native?.solve(config, reference.n, reference.longestStep) ??
    solveBySemilag(mergeConfig(configOf(entrants[0]), { time: { dt: reference.longestStep } }), reference.n));
  const contestants = entrants.map(
    (entrant: Entrant): Contestant => ({
      name: entrant.name,
      budget: entrant.budget,
      solve: (n: number): Promise<Answer> => solveBySemilag(configOf(entrant), n),
    }),
  );
  for (const contestant of contestants) await warmUp(contestant, sizes[0], warmUpSeconds);
  if (native !== undefined)
    contestants.push({
      name: native.name,
      budget: BUDGET,
      solve: (n: number): Promise<Answer> => native.solve(config, n, contest.native.longestStep),
    });
  const ladders = await climb(contestants, contest, field);
  const times = ladders.map((rungs: Rung[]): Reading => timeToReach(rungs, goal));
  const nativeTime: Reading | undefined = times[entrants.length];
  return {
    name,
    title,
    goal,
    reference: { by: (native ?? entrants[0]).name, n: reference.n },
    contestants: ladders.map(
      (rungs: Rung[], k: number): Standing => ({
        name: contestants[k].name,
        rungs,
        secondsToGoal: times[k],
        overNative: nativeTime && k < entrants.length ? ratioOf(times[k], nativeTime) : undefined,
      }),
    ),
  };
}
