// Errors against run times, as SVG.
import { lineChart, type Series } from "../../../post/plot/line-chart.js";
import type { Rung } from "./ladder.js";
import type { ContestResult, Standing } from "./race.js";

export function ladderSeries({ name, rungs }: Pick<Standing, "name" | "rungs">): Series {
  return {
    name,
    x: rungs.map(({ seconds }: Rung): number => seconds),
    y: rungs.map(({ error }: Rung): number => error),
    style: "dots",
  };
}

export function errorChart(title: string, yLabel: string, series: readonly Series[]): string {
  const svg = lineChart({ title, xLabel: "run time (s)", yLabel, logX: true, logY: true, series });
  // A page with a dark theme would hide the dark text.
  return `${svg.replace("<svg ", '<svg style="background: white" ')}\n`;
}

export function contestChart({ title, goal, contestants }: ContestResult): string {
  const series = contestants.map(ladderSeries);
  const times = series.flatMap(({ x }: Series): number[] => Array.from(x));
  series.push({ name: "goal", x: [Math.min(...times), Math.max(...times)], y: [goal, goal], style: "dashes" });
  return errorChart(title, "relative rms error", series);
}
