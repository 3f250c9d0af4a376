// A contestant's runs on finer and finer grids, and the time to a given error that they imply.

export interface Rung {
  readonly n: number;
  readonly seconds: number;
  readonly error: number;
}

export interface Reading {
  readonly value: number;
  /** Where the true figure lies, if the ladder only bounds it. */
  readonly bound?: "over" | "under";
}

/** The seconds at which the error first falls to `goal`, along straight lines on log-log axes. */
export function timeToReach(rungs: readonly Rung[], goal: number): Reading {
  const k = rungs.findIndex(({ error }: Rung): boolean => error <= goal);
  if (k < 0) return { value: rungs[rungs.length - 1].seconds, bound: "over" };
  if (k === 0) return { value: rungs[0].seconds, bound: "under" };
  const [before, after] = [rungs[k - 1], rungs[k]];
  const share = Math.log(goal / before.error) / Math.log(after.error / before.error);
  return { value: before.seconds * (after.seconds / before.seconds) ** share };
}

/** Returns nothing for two bounds on the same side, which say nothing of their ratio. */
export function ratioOf(above: Reading, below: Reading): Reading | undefined {
  if (above.bound !== undefined && above.bound === below.bound) return undefined;
  const bound = above.bound ?? (below.bound && (below.bound === "over" ? "under" : "over"));
  return { value: above.value / below.value, bound };
}
