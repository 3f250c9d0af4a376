// A contest's errors against run times, as SVG.
import { lineChart, type Series } from "../../../post/plot/line-chart.js";
import type { Rung } from "./ladder.js";
import type { ContestResult, Standing } from "./race.js";

export function contestChart({ title, goal, contestants }: ContestResult): string {
  const series = contestants.map(
    ({ name, rungs }: Standing): Series => ({
      name,
      x: rungs.map(({ seconds }: Rung): number => seconds),
      y: rungs.map(({ error }: Rung): number => error),
      style: "dots",
    }),
  );
  const times = series.flatMap(({ x }: Series): number[] => Array.from(x));
  series.push({ name: "goal", x: [Math.min(...times), Math.max(...times)], y: [goal, goal], style: "dashes" });
  const svg = lineChart({
    title,
    xLabel: "run time (s)",
    yLabel: "relative rms error",
    logX: true,
    logY: true,
    series,
  });
  // A page with a dark theme would hide the dark text.
  return `${svg.replace("<svg ", '<svg style="background: white" ')}\n`;
}
