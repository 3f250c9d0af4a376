// What is printed before and after a run.

import type { StoredConfig } from "../../../config/stored-config.js";
import { asWritten, type Columns, tracerColumns } from "../../../io/results/diagnostics-table.js";
import { AUTO, methodNamed } from "../../../methods/index.js";
import type { FieldDiagnostics } from "../../../problem/diagnostics.js";
import { MAIN_FIELD } from "../../../problem/problem.js";
import {
  cellsIn,
  describeGrids,
  fieldsOf,
  mainFieldOf,
  maySupply,
  otherFieldsOf,
} from "../../../simulation/settings.js";
import type { Diagnostics, Settings } from "../../../simulation/types.js";
import { brief } from "../../../support/errors.js";
import { describeLanes } from "../lanes/lanes.js";
import { formatTable, print } from "../terminal.js";

const MOST_ENERGY_LOST = 0.02;

export interface Ends<Own extends FieldDiagnostics = FieldDiagnostics> {
  readonly initial: Own;
  readonly final: Own;
}

export interface Summary extends Ends<Diagnostics> {
  readonly time: number;
  readonly steps: number;
  readonly seconds: number;
  readonly threads: number;
  /** The tracers, if there are any. */
  readonly fields?: Readonly<Record<string, Ends>>;
}

/** Every field's diagnostics at one end of a run, as diagnostics.csv names them. */
export function columnsAt(end: keyof Ends, summary: Summary, settings: Settings): Columns {
  const tracers = Object.entries(summary.fields ?? {}).map(
    ([name, ends]: [string, Ends]): [string, FieldDiagnostics] => [name, asWritten(ends[end], settings)],
  );
  return { ...asWritten(summary[end], settings), ...tracerColumns(tracers) };
}

export function describeRun(name: string, settings: Settings): string {
  const { model, scheme, time } = settings;
  const { method, interpolation, reconstruction, order, quadrature, limiter } = scheme;
  const parts = [`${model} on ${describeGrids(settings)}`, settings.auto ? `${AUTO} chose ${method}` : method];
  parts.push(
    `${interpolation === reconstruction ? interpolation : `${interpolation}/${reconstruction}`} order ${order}`,
  );
  if (scheme.clip) parts.push("clipped");
  if (!methodNamed(method).lacks.includes("quadrature"))
    parts.push(typeof quadrature === "string" ? quadrature : "own quadrature");
  if (limiter !== "none") parts.push(`limiter ${limiter}`);
  parts.push(
    "dt" in time
      ? `dt ${brief(time.dt)}`
      : `CFL ${time.cfl}${time.plasmaPhase || maySupply(settings) ? " at most" : ""}`,
  );
  const isNamed = mainFieldOf(settings) !== MAIN_FIELD || otherFieldsOf(settings).length > 0;
  const [kind, names] = settings.species ? ["Species", fieldsOf(settings)] : ["Tracers", otherFieldsOf(settings)];
  const tracers = isNamed ? `\n${kind}: ${names.join(", ")}` : "";
  return `${name}: ${parts.join(", ")}, to t = ${brief(time.end)}${methodNamed(method).conserves ? "" : ". This method does not conserve mass."}${tracers}`;
}

export function printSummary(summary: Summary, settings: Settings, startTime: number): void {
  const { time, steps, seconds, threads } = summary;
  const [initial, final] = [columnsAt("initial", summary, settings), columnsAt("final", summary, settings)];
  const cost = steps === 0 ? "" : `: ${brief((1e9 * seconds) / (steps * cellsIn(settings)), 3)} ns per cell per step`;
  const cell = (value: number | undefined): string => (value === undefined ? "" : brief(value, 8));
  const rows = Object.keys(initial).map((name: string): string[] => [name, cell(initial[name]), cell(final[name])]);
  print(
    `${steps} steps in ${brief(seconds, 3)} s on ${threads} thread${threads === 1 ? "" : "s"}${cost}${describeLanes()}`,
    "",
    formatTable([["", `t = ${brief(startTime)}`, `t = ${brief(time)}`], ...rows]),
    "",
  );
}

/** Advice for a run whose scheme has damped it a good deal, if that was the default method. */
export function suggestAuto(
  { initial, final }: Summary,
  { scheme, inversion, velocity, electric }: StoredConfig,
  { terms, auto }: Settings,
): string[] {
  // Any of these changes the energy by rights.
  if (terms?.[MAIN_FIELD] || inversion !== undefined || velocity || electric) return [];
  const lost = 1 - (final.energy ?? Number.NaN) / (initial.energy ?? Number.NaN);
  if (methodNamed(scheme?.method) !== methodNamed(undefined) || auto || !(lost > MOST_ENERGY_LOST)) return [];
  return [
    `This run lost ${brief(100 * lost, 2)}% of its energy, which the equations keep. --method ${AUTO} damps far less, and is quicker.`,
  ];
}
