// One number of a sweep against its first variation, with a line for each combination of the others.
import type { SweepResults } from "../sweep/summary.js";
import type { Variation } from "../sweep/variations.js";
import { COLOURS } from "./canvas.js";
import { extremesOf } from "./colours.js";
import { lineChart, type Series } from "./line-chart.js";

/** Numbers that are positive, and spread over this factor, get a logarithmic axis. */
const LOG_SPAN = { x: 7.9, y: 100 };
const THEORIES: Readonly<Record<string, string>> = { rate: "theoryRate", frequency: "theoryFrequency" };

function spans(values: readonly number[], factor: number): boolean {
  const [low, high] = extremesOf(values);
  return low > 0 && high > factor * low;
}

export function sweepChart({ name, variations, runs }: SweepResults, quantity: string): string {
  const isNumeric = ({ values }: Variation): boolean =>
    values.every((value: string): boolean => Number.isFinite(Number(value)));
  const along = Math.max(
    0,
    variations.findIndex((each: Variation): boolean => isNumeric(each) && each.values.length > 1),
  );
  const axis = variations[along];
  const placeOf = (value: string): number => (isNumeric(axis) ? Number(value) : axis.values.indexOf(value));
  const lines = new Map<string, Map<number, number>>();
  const add = (label: string, x: number, y: number | undefined): unknown =>
    y === undefined || lines.set(label, (lines.get(label) ?? new Map()).set(x, y));
  for (const { values, numbers } of runs) {
    const others = variations.flatMap((each: Variation, k: number): string[] =>
      k === along ? [] : [`${each.name} = ${values[k]}`],
    );
    add(others.join(", ").slice(0, 30) || "measured", placeOf(values[along]), numbers?.[quantity]);
  }
  const measured = [...lines.keys()].slice(0, COLOURS.length - 1);
  const hidden = lines.size - measured.length;
  for (const { values, numbers } of runs) add("theory", placeOf(values[along]), numbers?.[THEORIES[quantity]]);
  // Where another variation changes the theory, there is no one curve.
  const hasTheory =
    lines.has("theory") &&
    runs.every(({ values, numbers }: SweepResults["runs"][number]): boolean =>
      [undefined, lines.get("theory")?.get(placeOf(values[along]))].includes(numbers?.[THEORIES[quantity]]),
    );
  const series = [...measured, ...(hasTheory ? ["theory"] : [])].map((label: string): Series => {
    const x = [...(lines.get(label)?.keys() ?? [])].sort((a: number, b: number): number => a - b);
    return {
      name: label,
      x,
      y: x.map((at: number): number => lines.get(label)?.get(at) as number),
      style: label === "theory" ? "dashes" : "dots",
    };
  });
  const all = (key: "x" | "y"): number[] => series.flatMap((each: Series): number[] => Array.from(each[key]));
  const gaps = all("x")
    .slice(1, 3)
    .map((at: number, k: number): number => at / all("x")[k]);
  return lineChart({
    title: hidden > 0 ? `${name} (${hidden} more lines left out)` : name,
    xLabel: axis.name,
    yLabel: quantity,
    series,
    xNames: isNumeric(axis) ? undefined : axis.values,
    logX: isNumeric(axis) && spans(all("x"), LOG_SPAN.x) && gaps.every((ratio: number): boolean => ratio > 1.9),
    logY: spans(all("y"), LOG_SPAN.y),
  });
}
