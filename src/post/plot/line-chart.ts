import * as Plot from "@observablehq/plot";
import { axis, COLOURS, drawChart, type Labels, plainText } from "./canvas.js";
import { extremesOf } from "./colours.js";
import { tickText } from "./tick-text.js";

/** More points than this cannot be told apart. */
const MOST_POINTS = 4000;

/** Over a smaller part of their size, the ticks' six digits would all be the same. */
const FLATTEST = 1e-4;

export interface Series {
  readonly name: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly style?: "line" | "dashes" | "dots";
}

export interface LineChart extends Labels {
  readonly series: readonly Series[];
  /** Names for x = 0, 1, 2 and so on. */
  readonly xNames?: readonly string[];
  readonly logX?: boolean;
  readonly logY?: boolean;
  /** Fixes the y axis, and cuts off what lies outside. */
  readonly yRange?: readonly [number, number];
}

type Point = [number, number];

/** A long series keeps the lowest and highest point of each stretch, so that spikes survive. */
function pointsOf({ x, y }: Series): Point[] {
  const stretch = Math.ceil((2 * x.length) / MOST_POINTS);
  const points: Point[] = [];
  for (let start = 0; start < x.length; start += stretch) {
    let [low, high] = [start, start];
    for (let k = start; k < Math.min(start + stretch, x.length); k++) {
      if (y[k] < y[low]) low = k;
      if (y[k] > y[high]) high = k;
    }
    const [first, second] = low < high ? [low, high] : [high, low];
    points.push([x[first], y[first]]);
    if (second > first) points.push([x[second], y[second]]);
  }
  return points;
}

function markFor(series: Series, given: Point[], k: number, { logY, yRange }: LineChart): Plot.Markish {
  const colour = COLOURS[k % COLOURS.length];
  const [low, high] = yRange ?? [-Infinity, Infinity];
  // A line that leaves the range ends on its edge, and breaks while it is outside.
  const isOutside = (point: Point | undefined): boolean => point === undefined || point[1] < low || point[1] > high;
  const points = given.map((point: Point, n: number, all: Point[]): Point => {
    const isHidden = (logY && point[1] <= 0) || (isOutside(point) && isOutside(all[n - 1]) && isOutside(all[n + 1]));
    return [point[0], isHidden ? Number.NaN : Math.min(high, Math.max(low, point[1]))];
  });
  if (series.style === "dots" || points.length === 1) return Plot.line(points, { stroke: colour, marker: "circle" });
  return Plot.line(points, {
    stroke: colour,
    strokeWidth: 1.6,
    strokeDasharray: series.style === "dashes" ? "5 4" : undefined,
  });
}

/** `low` and `high` are powers of ten. */
function logScale(low: number, high: number): Plot.ScaleOptions {
  // The shorter the span, the more ticks within a decade.
  const leads = high - low > 2 ? [1] : high - low > 0.6 ? [1, 2, 5] : [1, 1.1, 1.2, 1.5, 2, 3, 4, 5, 6, 7, 8, 9];
  const stride = Math.max(1, Math.ceil((high - low) / 7));
  const ticks: number[] = [];
  for (let power = Math.floor(low); power <= high; power += stride)
    ticks.push(...leads.map((lead: number): number => Number(`${lead}e${power}`)));
  const shown = ticks.filter((tick: number): boolean => Math.log10(tick) >= low && Math.log10(tick) <= high);
  return {
    type: "log",
    inset: 8,
    ticks: shown,
    tickFormat: (value: number): string =>
      value < 1 && low < -2 ? value.toExponential().replace("-", "\u2212") : tickText(value),
  };
}

function scaleFor(values: number[], isLog = false): Plot.ScaleOptions {
  const [low, high] = extremesOf(isLog ? values.filter((value: number): boolean => value > 0) : values);
  // Within a factor of two, a logarithmic axis may have no tick.
  if (isLog && high >= 2 * low) return logScale(Math.log10(low), Math.log10(high));
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = size / 10 || 1;
  return low <= high && high - low <= FLATTEST * size ? { domain: [low - margin, high + margin] } : {};
}

export function lineChart(chart: LineChart): string {
  const { title, xLabel, yLabel, series, xNames, logX, logY, yRange } = chart;
  const points = series.map(pointsOf);
  const valuesOn = (index: 0 | 1): number[] => points.flat().map((point: Point): number => point[index]);
  return drawChart(title, series.length > 1 ? series.map(({ name }: Series): string => name) : [], {
    x: axis(xLabel, {
      grid: true,
      ...(!xNames && scaleFor(valuesOn(0), logX)),
      ...(xNames && {
        inset: 30,
        ticks: [...xNames.keys()],
        tickFormat: (k: number): string => plainText(xNames[k].slice(0, 16)),
      }),
    }),
    y: axis(yLabel, {
      grid: true,
      inset: yRange ? 0 : 6,
      ...scaleFor(valuesOn(1), logY),
      ...(yRange && { domain: yRange }),
    }),
    marks: series.map((each: Series, k: number): Plot.Markish => markFor(each, points[k], k, chart)),
  });
}
