// What a section gives, and the tables that sections share.
import type { StepResult } from "../../bench/steps.js";
import type { Timing } from "../../bench/timing.js";
import { formatTable } from "../terminal.js";

export interface Outcome {
  readonly data: unknown;
  readonly text: string;
}

export function shown({ median, spread }: Timing): string {
  return `${median.toFixed(median < 10 ? 2 : 1)} ±${(50 * spread).toFixed(0).padStart(2)}%`;
}

export function stepTable(
  title: string,
  own: string,
  other: string,
  ratio: "speed-up" | "cost",
  data: StepResult[],
): Outcome {
  const rows = data.map(({ name, timing, against, speedup = 1 }: StepResult): string[] => [
    name,
    shown(timing),
    timing.best.toFixed(1),
    ...(against ? [shown(against), (ratio === "cost" ? 1 / speedup : speedup).toFixed(2)] : []),
  ]);
  return {
    data,
    text: `${title}, in ns a cell a step\n${formatTable([["", own, "best", ...(data[0].against ? [other, ratio] : [])], ...rows])}`,
  };
}
