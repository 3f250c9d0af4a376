// Timing on a noisy machine: warm up, then take turns, so that every entry sees the same load.

export interface Timing {
  /** In nanoseconds for each unit of work. */
  readonly median: number;
  readonly best: number;
  /** The range of the middle half of the samples, over the median. */
  readonly spread: number;
}

export interface Entry {
  /** The units of work in one repeat. */
  readonly units: number;
  /** Returns the seconds that `repeats` took. */
  run(repeats: number): number | Promise<number>;
}

export interface Sampling {
  readonly rounds: number;
  readonly secondsPerSample: number;
}

const WARM_UPS = 3;

export function summarize(samples: readonly number[]): Timing {
  const sorted = [...samples].sort((a: number, b: number): number => a - b);
  const quantile = (share: number): number => sorted[Math.round(share * (sorted.length - 1))];
  return { median: quantile(0.5), best: sorted[0], spread: (quantile(0.75) - quantile(0.25)) / quantile(0.5) };
}

export async function secondsFor(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

export function repeating(work: () => void): (repeats: number) => Promise<number> {
  return (repeats: number): Promise<number> =>
    secondsFor((): void => {
      for (let k = 0; k < repeats; k++) work();
    });
}

/** Returns each entry's samples, one for each round. */
export async function sampleInTurns(
  entries: readonly Entry[],
  { rounds, secondsPerSample }: Sampling,
): Promise<number[][]> {
  const repeats = entries.map((): number => 1);
  const samples = entries.map((): number[] => []);
  for (let round = -WARM_UPS; round < rounds; round++) {
    for (const [k, { units, run }] of entries.entries()) {
      const each = (await run(repeats[k])) / repeats[k];
      if (round < 0) repeats[k] = Math.ceil(secondsPerSample / Math.max(each, 1e-7));
      else samples[k].push((1e9 * each) / units);
    }
  }
  return samples;
}

/** The median of the ratios within rounds, which a change of load between rounds leaves alone. */
export function pairedRatio(above: readonly number[], below: readonly number[]): number {
  return summarize(above.map((value: number, k: number): number => value / below[k])).median;
}
