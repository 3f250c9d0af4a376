// The growth or damping of a run: where to fit it when nobody has said, and the line that was fitted.
import type { Fit } from "../config/problem.js";
import { brief } from "../errors.js";
import type { RateFit } from "../numerics/rate-fit.js";
import { extremesOf } from "../plot/colours.js";
import { column, fitHistory, type HistoryRow } from "../simulation/history.js";

/** A rise by this factor counts as an instability. */
const RISE = 5;
/** The part of the rise, in its logarithm, that is past the start's transients and short of saturation. */
const LINEAR_PHASE = [0.45, 0.85];

export interface Growth extends RateFit {
  readonly fit: Fit;
  /** Whether the window was found from the data. */
  readonly isGuessed: boolean;
  /** A point on the fitted line. */
  readonly anchor: readonly [time: number, amplitude: number];
}

function peaksOf(sizes: readonly number[]): number[] {
  return [...sizes.keys()].filter((k: number): boolean => sizes[k] > sizes[k - 1] && sizes[k] >= sizes[k + 1]);
}

/** The diagnostic that shows a disturbance best. */
export function amplitudeOf({ fieldL2, vL2 }: HistoryRow): Fit["of"] {
  return fieldL2 !== undefined ? "fieldL2" : vL2 !== undefined ? "vL2" : "l2";
}

/** The first peaks of a wave for as long as they fall; or else the middle of a rise; or else the whole run. */
export function guessFit(rows: readonly HistoryRow[]): Fit {
  const of = amplitudeOf(rows[0]);
  const [times, sizes] = [column(rows, "time"), column(rows, of)];
  const over = (through: Fit["through"], from: number, to: number): Fit => ({
    of,
    through,
    window: [times[from], times[to]],
    theory: undefined,
  });
  const top = sizes.indexOf(extremesOf(sizes)[1]);
  if (sizes[top] > RISE * sizes[0] && sizes[0] > 0) {
    const [from, to] = LINEAR_PHASE.map((share: number): number =>
      sizes.findLastIndex(
        (size: number, k: number): boolean => k < top && size <= sizes[0] * (sizes[top] / sizes[0]) ** share,
      ),
    );
    if (to > from + 1) return over("samples", from, to);
  }
  const peaks = of === "fieldL2" ? peaksOf(sizes) : [];
  const turn = peaks.findIndex((peak: number, k: number): boolean => sizes[peak] > sizes[peaks[k - 1]]);
  const falling = turn < 0 ? peaks : peaks.slice(0, turn);
  return falling.length > 2
    ? over("peaks", falling[0] - 1, falling[falling.length - 1] + 1)
    : over("samples", 0, rows.length - 1);
}

export function measureGrowth(rows: readonly HistoryRow[], given: Fit | undefined): Growth | undefined {
  const fit = given ?? guessFit(rows);
  const result = fitHistory(rows, fit);
  if (result === undefined) return undefined;
  const [times, sizes] = [column(rows, "time"), column(rows, fit.of)];
  const used = (fit.through === "peaks" ? peaksOf(sizes) : [...sizes.keys()]).filter(
    (k: number): boolean => sizes[k] > 0 && times[k] >= fit.window[0] && times[k] <= fit.window[1],
  );
  const mean = (valueAt: (k: number) => number): number =>
    used.reduce((sum: number, k: number): number => sum + valueAt(k), 0) / used.length;
  const anchor = [
    mean((k: number): number => times[k]),
    Math.exp(mean((k: number): number => Math.log(sizes[k]))),
  ] as const;
  return { ...result, fit, isGuessed: given === undefined, anchor };
}

export function describeGrowth(rows: readonly HistoryRow[], given: Fit | undefined): string {
  const fit = given ?? guessFit(rows);
  const result = fitHistory(rows, fit);
  if (result === undefined)
    return `No rate was fitted: the run has too few ${fit.through} after t = ${brief(fit.window[0])}.`;
  const span = `${fit.of} from t = ${brief(fit.window[0])} to ${brief(Math.min(fit.window[1], rows[rows.length - 1].time))}`;
  const gap = fit.theory ? `, a difference of ${(100 * Math.abs(result.rate / fit.theory - 1)).toFixed(2)}%` : "";
  const theory = fit.theory === undefined ? "" : `, theory ${fit.theory}${gap}`;
  return `${result.rate < 0 ? "Damping" : "Growth"} rate: measured ${brief(result.rate, 6)}${theory} (${span})`;
}
