// The growth or damping of a run: where to fit it when nobody has said, and whether the fit can be trusted.

import type { FitConfig } from "../../config/types.js";
import { type Line, linesThrough, straightestStretch } from "../../numerics/linear-phase.js";
import { fitPoints, type Point, pointsOf, type RateFit, within } from "../../numerics/rate-fit.js";
import { modelNamed } from "../../physics/models/index.js";
import { column, type HistoryRow } from "../../simulation/history.js";
import type { Settings } from "../../simulation/types.js";
import { brief } from "../../support/errors.js";

type Fit = NonNullable<Settings["fit"]>;
type FitSettings = Pick<Settings, "model" | "fit">;

const FEWEST = { samples: 7, peaks: 4 };
/**
 * Any smooth curve is straight for a while. So samples must change by a factor of e, and by a share of all their
 * change so far in the logarithm, which neither a power nor a Gaussian does. Less will do if it is most of the run.
 */
const LEAST_CHANGE = { samples: 1, ofRise: 0.2, ofFall: 0.5, wholeRun: 0.3, peaks: 0.02 };
/** Linear damping sets in by this peak. What looks like it later is an effect of trapping, or of the grid. */
const LATEST_PEAK = 4;
/** In a given window, points may scatter by this share of their change; and peaks by this much, as a wave's that lasts do. */
const MOST_SCATTER = { share: 0.04, peaks: 0.02 };
/** Rows further apart than this many radians of a plasma oscillation miss its peaks, and make false ones. */
const WIDEST_PHASE = 1.3;
/** Rates that differ by less than this share agree. */
const AGREEMENT = 0.1;

export interface Growth extends RateFit {
  /** What was fitted, with any choices made. */
  readonly fit: Fit;
  /** Whether the window was found from the data. */
  readonly isGuessed: boolean;
  /** A point on the fitted line. */
  readonly anchor: readonly [time: number, amplitude: number];
  /** The rates in the window's two halves, if they disagree. */
  readonly drift?: readonly [number, number];
}

type Through = Fit["through"];
type Curve = Readonly<Record<Through, readonly Point[]>>;

/** The diagnostic to fit: the one asked for, or else the one that shows a disturbance best. */
export function fittedAmplitude({ model, fit }: FitSettings): Fit["of"] {
  return fit?.of ?? (modelNamed(model).amplitudes[0] as Fit["of"] | undefined) ?? "l2";
}

/** Whether a straight stretch changes enough, and lies where it should, to be the linear phase. */
function isLinearPhase(
  { samples, peaks }: Curve,
  through: Through,
  { slope, change }: Line,
  from: Point,
  to: Point,
): boolean {
  const [start, end, grows] = [samples[0], samples[samples.length - 1], slope > 0];
  if (grows && to.level <= start.level) return false;
  if (through === "peaks")
    return grows
      ? change >= LEAST_CHANGE.wholeRun
      : change >= LEAST_CHANGE.peaks && !(from.time > peaks[LATEST_PEAK]?.time);
  if (to.time - from.time > 0.8 * (end.time - start.time)) return change >= LEAST_CHANGE.wholeRun;
  const share = grows ? LEAST_CHANGE.ofRise : LEAST_CHANGE.ofFall;
  return change >= Math.max(LEAST_CHANGE.samples, share * Math.abs(to.level - start.level));
}

/** The exponential growth that takes the amplitude past its start; or else the damping that it starts with. */
function linearPhase(curve: Curve, kinds: readonly Through[]): Pick<Fit, "window" | "through"> | undefined {
  for (const sign of [1, -1]) {
    for (const through of kinds) {
      const admits = (line: Line, from: Point, to: Point): boolean =>
        sign * line.slope > 0 && isLinearPhase(curve, through, line, from, to);
      const stretch = straightestStretch(curve[through], FEWEST[through], admits);
      if (stretch) return { through, window: [stretch.from.time, stretch.to.time] };
    }
  }
  return undefined;
}

function lineThrough(points: readonly Point[]): Line {
  return linesThrough(points)(0, points.length - 1);
}

function isStraight(points: readonly Point[], through: Through): boolean {
  if (points.length < 2) return false;
  const { scatter, change } = lineThrough(points);
  return scatter <= Math.max(MOST_SCATTER.share * change, through === "peaks" ? MOST_SCATTER.peaks : 0);
}

function agree(a: number, b: number): boolean {
  return Math.abs(a - b) <= AGREEMENT * Math.abs(a + b) * 0.5;
}

/** Which of the kinds of points follow an exponential in a given window. */
function straightKind(curve: Curve, window: Fit["window"], kinds: readonly Through[]): Through | undefined {
  const [samples, peaks] = [within(curve.samples, window), within(curve.peaks, window)];
  const peaksAreStraight = isStraight(peaks, "peaks");
  if (kinds[0] === "peaks") return peaksAreStraight ? "peaks" : undefined;
  if (isStraight(samples, "samples")) return "samples";
  if (peaks.length < 3 || !peaksAreStraight) return undefined;
  if (kinds.includes("peaks")) return "peaks";
  // A standing wave's samples dip to zero twice a period, and serve only if that averages out.
  return agree(lineThrough(samples).slope, lineThrough(peaks).slope) ? "samples" : undefined;
}

function driftOf(points: readonly Point[]): Growth["drift"] {
  if (points.length < 5) return undefined;
  const [lineOver, last] = [linesThrough(points), points.length - 1];
  const halves = [lineOver(0, Math.ceil(last / 2)).slope, lineOver(last >> 1, last).slope] as const;
  return agree(...halves) ? undefined : halves;
}

/** The rate, or why there is none. */
function judge(rows: readonly HistoryRow[], settings: FitSettings, written: FitConfig | undefined): Growth | string {
  const [given, of] = [settings.fit, fittedAmplitude(settings)];
  const { samples, peaks } = pointsOf(column(rows, "time"), column(rows, of));
  const spacing = (rows[rows.length - 1].time - rows[0].time) / (rows.length - 1);
  const isSparse = spacing * (modelNamed(settings.model).frequency?.({ ...rows[0] }) ?? 0) > WIDEST_PHASE;
  const curve = { samples, peaks: isSparse ? [] : peaks };
  const kinds: Through[] = given && written?.through ? [given.through] : ["samples", "peaks"];
  const isGuessed = !given || !written?.window;
  const through = isGuessed ? undefined : straightKind(curve, given.window, kinds);
  const chosen =
    through && given ? { through, window: given.window } : linearPhase(curve, isGuessed ? kinds : ["samples", "peaks"]);
  if (isSparse && (isGuessed ? chosen : through) === undefined)
    return `the diagnostics are ${brief(spacing, 3)} apart, too far to follow a plasma wave. Lower --diagnostics-every.`;
  if (!isGuessed && through === undefined) {
    const [from, to] = given.window;
    if (within(curve[kinds[0]], given.window).length < 2)
      return `the run has too few ${kinds[0]} after t = ${brief(from)}.`;
    const remedy = chosen
      ? ` Its linear phase is from t = ${brief(chosen.window[0], 3)} to ${brief(chosen.window[1], 3)}, through its ${chosen.through}.`
      : "";
    return `${of} is not exponential from t = ${brief(from)} to ${brief(Math.min(to, rows[rows.length - 1].time))}.${remedy}`;
  }
  if (chosen === undefined)
    return `no stretch of ${of} is exponential. A fainter disturbance, or a run that ends soon after it saturates, may show one.`;
  const points = within(curve[chosen.through], chosen.window);
  const mean = (name: keyof Point): number =>
    points.reduce((sum: number, point: Point): number => sum + point[name], 0) / points.length;
  return {
    ...fitPoints(points, chosen.through),
    fit: { of, theory: given?.theory, ...chosen },
    isGuessed,
    anchor: [mean("time"), Math.exp(mean("level"))],
    drift: isStraight(points, chosen.through) ? driftOf(points) : undefined,
  };
}

/** Gives nothing where the amplitude is not exponential. What the fit as `written` leaves out is chosen from the data. */
export function fitGrowth(
  rows: readonly HistoryRow[],
  settings: FitSettings,
  written: FitConfig | undefined = settings.fit,
): Growth | undefined {
  const growth = judge(rows, settings, written);
  return typeof growth === "string" ? undefined : growth;
}

export function describeGrowth(
  rows: readonly HistoryRow[],
  settings: FitSettings,
  written: FitConfig | undefined = settings.fit,
): string {
  const growth = judge(rows, settings, written);
  if (typeof growth === "string") return `No rate was fitted: ${growth}`;
  const { fit, rate, drift, isGuessed } = growth;
  const span = `${fit.of} from t = ${brief(fit.window[0])} to ${brief(Math.min(fit.window[1], rows[rows.length - 1].time))}`;
  const gap = fit.theory ? `, a difference of ${(100 * Math.abs(rate / fit.theory - 1)).toFixed(2)}%` : "";
  const theory = fit.theory === undefined ? "" : `, theory ${fit.theory}${gap}`;
  const caveat = drift
    ? `. That is a mean: it goes from ${brief(drift[0], 2)} to ${brief(drift[1], 2)} in that time.`
    : "";
  return `${rate < 0 ? "Damping" : "Growth"} rate: measured ${brief(rate, 6)}${theory} (${span}${isGuessed ? ", its linear phase" : ""})${caveat}`;
}
