/** Shares of a step: a kick, a drift, a kick, and so on to a last kick. */
export interface Splitting {
  readonly kicks: readonly number[];
  readonly drifts: readonly number[];
}

/** Strang steps of the given lengths in a row, with the half kicks between them joined. */
function strangSteps(...lengths: number[]): Splitting {
  const kicks = [...lengths, 0].map((length: number, k: number): number => (length + (lengths[k - 1] ?? 0)) / 2);
  return { kicks, drifts: lengths };
}

/** Three steps of these lengths cancel each other's errors of third order (Yoshida, 1990). */
const OUTER = 1 / (2 - Math.cbrt(2));

export const SPLITTINGS: Readonly<Record<2 | 4, Splitting>> = {
  2: strangSteps(1),
  4: strangSteps(OUTER, 1 - 2 * OUTER, OUTER),
};
