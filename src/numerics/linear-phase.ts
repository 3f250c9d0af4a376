// Where an amplitude is exponential: the stretch of its logarithm that is straightest for its length.
import type { Point } from "./rate-fit.js";

/** Stretches are tried at lengths, and at starts, this share of their length apart. */
const SPACING = 1 / 16;
/** The slopes of a straight stretch's three thirds agree to this share, and its scatter is this share of its rise. */
const MOST_SPREAD = 0.04;
const MOST_SCATTER = 0.02;
/** Counted as scatter everywhere, so that a long stretch beats a short one that is straight by luck. */
const LEAST_SCATTER = 0.005;

export interface Line {
  readonly slope: number;
  /** How far the line rises or falls from the first point to the last. */
  readonly change: number;
  /** The root mean square distance of the points from it. */
  readonly scatter: number;
}

/** Gives the least-squares line through any run of the points, from `first` to `last`, at a fixed cost. */
export function linesThrough(points: readonly Point[]): (first: number, last: number) => Line {
  const sums = [[0, 0, 0, 0, 0]];
  for (const [k, point] of points.entries()) {
    const [t, y] = [point.time - points[0].time, point.level - points[0].level];
    sums.push([t, y, t * t, t * y, y * y].map((term: number, m: number): number => sums[k][m] + term));
  }
  return (first: number, last: number): Line => {
    const mean = (m: number): number => (sums[last + 1][m] - sums[first][m]) / (last - first + 1);
    const covariance = mean(3) - mean(0) * mean(1);
    const slope = covariance / (mean(2) - mean(0) ** 2);
    const scatter = Math.sqrt(Math.max(0, mean(4) - mean(1) ** 2 - slope * covariance));
    return { slope, change: Math.abs(slope) * (points[last].time - points[first].time), scatter };
  };
}

export interface Stretch {
  readonly from: Point;
  readonly to: Point;
  /** Smaller is straighter. */
  readonly uncertainty: number;
}

/** The best straight stretch of at least `fewest` points that `admits` lets through, if there is one. */
export function straightestStretch(
  points: readonly Point[],
  fewest: number,
  admits: (line: Line, from: Point, to: Point) => boolean,
): Stretch | undefined {
  const lineOver = linesThrough(points);
  let best: Stretch | undefined;
  for (let count = fewest; count <= points.length; count += Math.ceil(SPACING * count)) {
    for (
      let first = 0, last = count - 1;
      last < points.length;
      first += Math.ceil(SPACING * count), last = first + count - 1
    ) {
      const line = lineOver(first, last);
      if (!(line.scatter <= MOST_SCATTER * line.change && admits(line, points[first], points[last]))) continue;
      const third = Math.round((last - first) / 3);
      const cuts = [first, first + third, last - third, last];
      const slopes = [0, 1, 2].map((k: number): number => lineOver(cuts[k], cuts[k + 1]).slope);
      const spread = (Math.max(...slopes) - Math.min(...slopes)) / Math.abs(line.slope);
      const uncertainty = spread + (5 * (line.scatter + LEAST_SCATTER)) / line.change;
      if (spread <= MOST_SPREAD && uncertainty < (best?.uncertainty ?? Infinity))
        best = { from: points[first], to: points[last], uncertainty };
    }
  }
  return best;
}
