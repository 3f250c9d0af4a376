// What is printed before and after a run.

import { methodNamed } from "../../../methods/index.js";
import { describeSize, nodesOn } from "../../../problem/axes.js";
import { axesOf } from "../../../simulation/settings.js";
import type { Diagnostics, Settings } from "../../../simulation/types.js";
import { brief } from "../../../support/errors.js";
import { formatTable, print } from "../terminal.js";

export interface Summary {
  readonly time: number;
  readonly steps: number;
  readonly seconds: number;
  readonly threads: number;
  readonly initial: Diagnostics;
  readonly final: Diagnostics;
}

export function describeRun(name: string, settings: Settings): string {
  const { model, scheme, time } = settings;
  const { method, interpolation, reconstruction, order, quadrature, limiter } = scheme;
  const parts = [`${model} on ${describeSize(axesOf(settings))}`, method];
  parts.push(
    `${interpolation === reconstruction ? interpolation : `${interpolation}/${reconstruction}`} order ${order}`,
  );
  if (!methodNamed(method).lacks.includes("quadrature"))
    parts.push(typeof quadrature === "string" ? quadrature : "own quadrature");
  if (limiter !== "none") parts.push(`limiter ${limiter}`);
  parts.push("dt" in time ? `dt ${brief(time.dt)}` : `CFL ${time.cfl}${time.plasmaPhase ? " at most" : ""}`);
  return `${name}: ${parts.join(", ")}, to t = ${brief(time.end)}${methodNamed(method).conserves ? "" : ". This method does not conserve mass."}`;
}

export function printSummary(
  { time, steps, seconds, threads, initial, final }: Summary,
  settings: Settings,
  startTime: number,
): void {
  const cost =
    steps === 0 ? "" : `: ${brief((1e9 * seconds) / (steps * nodesOn(axesOf(settings))), 3)} ns per cell per step`;
  const cell = (value: number | undefined): string => (value === undefined ? "" : brief(value, 8));
  const rows = (Object.keys(initial) as (keyof Diagnostics)[]).map((name: keyof Diagnostics): string[] => [
    name,
    cell(initial[name]),
    cell(final[name]),
  ]);
  print(
    `${steps} steps in ${brief(seconds, 3)} s on ${threads} thread${threads === 1 ? "" : "s"}${cost}`,
    "",
    formatTable([["", `t = ${brief(startTime)}`, `t = ${brief(time)}`], ...rows]),
    "",
  );
}
