// Growth and damping rates, from the history of an amplitude such as the electric field's norm.
import { invalidSetting } from "../support/errors.js";

export interface RateFit {
  /** The amplitude goes as exp(rate t). */
  readonly rate: number;
  /** The wave's angular frequency; zero where the fit did not use peaks. */
  readonly frequency: number;
}

/** `level` is the logarithm of an amplitude. */
export interface Point {
  readonly time: number;
  readonly level: number;
}

function slopeThrough(points: readonly Point[]): number {
  const meanTime = points.reduce((sum: number, point: Point): number => sum + point.time, 0) / points.length;
  let [covariance, variance] = [0, 0];
  for (const { time, level } of points) {
    covariance += (time - meanTime) * level;
    variance += (time - meanTime) ** 2;
  }
  return covariance / variance;
}

/** The top of the parabola through three points. */
function summit(a: Point, b: Point, c: Point): Point {
  const rise = (b.level - a.level) / (b.time - a.time);
  const curve = ((c.level - b.level) / (c.time - b.time) - rise) / (c.time - a.time);
  const time = (a.time + b.time) / 2 - rise / (2 * curve);
  return { time, level: a.level + (time - a.time) * (rise + curve * (time - b.time)) };
}

export function pointsOf(
  times: readonly number[],
  amplitudes: readonly number[],
): Record<"samples" | "peaks", Point[]> {
  const samples = times
    .map((time: number, k: number): Point => ({ time, level: Math.log(amplitudes[k]) }))
    .filter((point: Point): boolean => Number.isFinite(point.level));
  const peaks = samples.flatMap((point: Point, k: number): Point[] =>
    point.level > samples[k - 1]?.level && point.level >= samples[k + 1]?.level
      ? [summit(samples[k - 1], point, samples[k + 1])]
      : [],
  );
  return { samples, peaks };
}

export function within(points: readonly Point[], [from, to]: readonly [number, number]): Point[] {
  return points.filter(({ time }: Point): boolean => time >= from && time <= to);
}

export function fitPoints(points: readonly Point[], through: "peaks" | "samples"): RateFit {
  // A standing wave's norm peaks twice a period.
  const halfPeriod = (points[points.length - 1].time - points[0].time) / (points.length - 1);
  return { rate: slopeThrough(points), frequency: through === "peaks" ? Math.PI / halfPeriod : 0 };
}

/**
 * Fits the logarithm of the amplitudes within `window`: through their peaks, for a standing wave,
 * or else through every sample. Returns nothing where there are too few to fit.
 */
export function fitRate(
  times: readonly number[],
  amplitudes: readonly number[],
  window: readonly [number, number],
  through: "peaks" | "samples",
): RateFit | undefined {
  if (
    !Array.isArray(times) ||
    !times.every((time: number, k: number): boolean => Number.isFinite(time) && !(time <= times[k - 1]))
  ) {
    throw invalidSetting("times", times, "It must be an array of rising numbers.");
  }
  if (amplitudes?.length !== times.length)
    throw invalidSetting("amplitudes", amplitudes, `Give one for each of the ${times.length} times.`);
  if (!(window?.[0] <= window?.[1])) throw invalidSetting("window", window, "It must be [from, to].");
  if (through !== "peaks" && through !== "samples")
    throw invalidSetting("through", through, 'It must be "peaks" or "samples".');
  const points = within(pointsOf(times, amplitudes)[through], window);
  return points.length < 2 ? undefined : fitPoints(points, through);
}
