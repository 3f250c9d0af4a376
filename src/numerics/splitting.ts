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

/** Written out, since engines may round Math.cbrt differently. */
const CUBE_ROOT_OF_TWO = 1.2599210498948732;
/** Three steps of these lengths cancel each other's errors of third order (Yoshida, 1990). */
const OUTER = 1 / (2 - CUBE_ROOT_OF_TWO);

export const SPLITTINGS: Readonly<Record<2 | 4, Splitting>> = {
  2: strangSteps(1),
  4: strangSteps(OUTER, 1 - 2 * OUTER, OUTER),
};
