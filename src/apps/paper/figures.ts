// The paper's pictures of solutions. It prints no numbers for them, so they are checked against theory.

import { CASES } from "../../config/cases.js";
import type { SimulationConfig } from "../../config/types.js";
import { modelNamed } from "../../physics/models/index.js";
import { fitGrowth } from "../../post/analysis/growth.js";
import { fieldChart } from "../../post/plot/field-chart.js";
import { lineChart, type Series } from "../../post/plot/line-chart.js";
import { isPhaseSpace } from "../../problem/axes.js";
import { createSimulation } from "../../simulation/create.js";
import { column, History, type HistoryRow } from "../../simulation/history.js";
import type { Settings } from "../../simulation/types.js";
import { brief } from "../../support/errors.js";
import { linear, PAPER_CFL } from "./accuracy.js";
import { type Comparison, compare, type Effort, type Exhibit, within, withinPercent } from "./exhibit.js";

const CONTOURS = 10;

interface Recording {
  readonly settings: Settings;
  readonly rows: readonly HistoryRow[];
  readonly fields: readonly Float64Array[];
}

/** Runs to the end, keeping the field at each of `times`. */
async function record(config: SimulationConfig, times: readonly number[]): Promise<Recording> {
  const sim = await createSimulation(config);
  try {
    const fields: Float64Array[] = [];
    const history = new History(sim);
    const onProgress = (): void => history.update();
    history.update();
    for (const until of times) {
      await sim.run({ until, onProgress });
      fields.push(sim.field());
    }
    await sim.run({ onProgress });
    return { settings: sim.settings, rows: history.rows, fields };
  } finally {
    sim.dispose();
  }
}

function massKept(label: string, { rows }: Recording): Comparison {
  const [first, last] = [rows[0], rows[rows.length - 1]];
  return compare(
    `${label}change in mass + outflow, over the initial L1`,
    (last.mass + last.outflow - first.mass) / first.l1,
    0,
    within(1e-12),
  );
}

function plasmaCharts(rows: readonly HistoryRow[]): (() => string)[] {
  const x = column(rows, "time");
  const amplitude =
    (name: keyof HistoryRow, title: string, yLabel: string): (() => string) =>
    (): string =>
      lineChart({ title, xLabel: "t", yLabel, logY: true, series: [{ name, x, y: column(rows, name) }] });
  const drift = (title: string, ...names: (keyof HistoryRow)[]): (() => string) => {
    const series = names.map((name: keyof HistoryRow): Series => {
      const values = rows.map(
        (row: HistoryRow): number => (row[name] ?? Number.NaN) + (name === "mass" ? row.outflow : 0),
      );
      const y = values.map((value: number): number => (value - values[0]) / Math.abs(values[0]));
      return name === "mass" ? { name: "mass + outflow", x, y, style: "dashes" } : { name: title, x, y };
    });
    return (): string => lineChart({ title, xLabel: "t", yLabel: "relative deviation", series });
  };
  return [
    amplitude("fieldL2", "Electric field, L2 norm", "L2 norm of E"),
    amplitude("fieldMax", "Electric field, maximum", "max |E|"),
    drift("L1 norm", "l1", "mass"),
    drift("L2 norm", "l2"),
    drift("Energy", "energy"),
    drift("Entropy", "entropy"),
  ];
}

/** The figure of a built-in case, with its field at `times`. */
export function caseFigure(
  name: string,
  title: string,
  times: readonly number[],
): (effort: Effort) => Promise<Exhibit> {
  return async ({ quick, threads }: Effort): Promise<Exhibit> => {
    const { nx = 0, ny = 0 } = CASES[name].config.grid ?? {};
    const recording = await record(
      { case: name, grid: quick ? { nx: nx / 2, ny: ny / 2 } : {}, time: { cfl: PAPER_CFL }, threads },
      times,
    );
    const { rows, fields, settings } = recording;
    const { grid, fit } = settings;
    const { label, axes } = modelNamed(settings.model);
    const pictures = fields.map(
      (values: Float64Array, k: number): (() => string) =>
        (): string =>
          fieldChart({ title: `${name}, t = ${brief(times[k])}`, label, axes, grid, values, contours: CONTOURS }),
    );
    const rate = fit?.theory
      ? [compare("damping rate", fitGrowth(rows, settings)?.rate ?? Number.NaN, fit.theory, withinPercent(1))]
      : [];
    return {
      title,
      text: `${CASES[name].description}. ${grid.nx} x ${grid.ny}, with WENO and GL2 at CFL ${PAPER_CFL}.`,
      comparisons: [massKept("", recording), ...rate],
      againstTheory: true,
      charts: [...pictures, ...(isPhaseSpace(axes) ? plasmaCharts(rows) : [])],
    };
  };
}

export async function stepFigure({ quick }: Effort): Promise<Exhibit> {
  const nx = quick ? 200 : 800;
  const end = 100.1;
  const x = Array.from({ length: nx }, (_: unknown, i: number): number => (i + 0.5) / nx);
  const exact = x.map((at: number): number => Number(Math.abs(((at + 1 - (end % 1)) % 1) - 0.5) < 0.25));
  const series: Series[] = [];
  const comparisons: Comparison[] = [];
  for (const [order, cfl] of [
    [3, 1.22],
    [5, 1.19],
    [4, 1.84],
    [6, 1.84],
  ]) {
    const recording = await record({ case: "step-1d", grid: { nx }, scheme: linear(order), time: { cfl, end } }, [end]);
    series.push({ name: `order ${order}, CFL ${cfl}`, x, y: recording.fields[0] });
    comparisons.push(massKept(`order ${order}: `, recording));
  }
  const chart = (title: string, first: number): string =>
    lineChart({
      title,
      xLabel: "x",
      yLabel: "f",
      series: [...series.slice(first, first + 2), { name: "exact", x, y: exact, style: "dashes" }],
    });
  return {
    title: "A step function with linear weights",
    text: `${nx} nodes, at t = ${end}. Odd orders are upwind, and damp the short waves that even orders leave ringing.`,
    comparisons,
    againstTheory: true,
    charts: [(): string => chart("Odd orders", 0), (): string => chart("Even orders", 2)],
  };
}
