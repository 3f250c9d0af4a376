// The paper's tables of errors.

import type { SchemeConfig, SimulationConfig } from "../../config/types.js";
import { type ConvergenceRow, measureConvergence } from "../../post/analysis/convergence.js";
import { amplificationFactor } from "../../post/analysis/stability.js";
import { lineChart } from "../../post/plot/line-chart.js";
import {
  atLeast,
  atOrBelow,
  type Comparison,
  compare,
  corrected,
  type Effort,
  type Exhibit,
  type Tolerance,
  within,
  withinPercent,
} from "./exhibit.js";
import {
  type ErrorTable,
  EULER_SPACE,
  EULER_TIME,
  FOURTH_ORDER_1D,
  LINEAR_SPACE,
  LINEAR_TIME,
  THIRD_ORDER_1D,
} from "./printed.js";

export const PAPER_CFL = 1.15;

export function linear(order: number): SchemeConfig {
  return { interpolation: "linear", reconstruction: "linear", order };
}

interface Study {
  readonly title: string;
  readonly text: string;
  readonly config: SimulationConfig;
  readonly printed: ErrorTable;
  readonly refine: "space" | "time";
  /** Our CFL number over the paper's. */
  readonly cflFactor?: number;
  readonly errorTolerance: Tolerance;
  readonly orderTolerance: Tolerance;
  /** How many rows a quick report has, if not all. */
  readonly quickRows?: number;
  /** What the last row should have said. */
  readonly lastRow?: { readonly errorL1: number; readonly errorMax: number; readonly order: number };
}

function compareRow(study: Study, row: ConvergenceRow, k: number): Comparison[] {
  const { printed, errorTolerance, orderTolerance } = study;
  const name = study.refine === "space" ? `N = ${row.nx}` : `CFL ${printed.values[k]}`;
  const erratum = k === printed.values.length - 1 ? study.lastRow : undefined;
  const entries = [
    ["errorL1", "L1 error", printed.errorL1[k], errorTolerance],
    ["errorMax", "largest error", printed.errorMax?.[k], errorTolerance],
    ["order", "order", printed.orders[k - 1], orderTolerance],
  ] as const;
  return entries.flatMap(([key, label, value, tolerance]: (typeof entries)[number]): Comparison[] =>
    value === undefined
      ? []
      : [
          compare(
            `${name}: ${label}`,
            row[key] ?? Number.NaN,
            value,
            erratum ? corrected(erratum[key], tolerance) : tolerance,
          ),
        ],
  );
}

async function carryOut(study: Study, { quick, threads }: Effort): Promise<Exhibit> {
  const { title, text, printed, refine, cflFactor = 1 } = study;
  const x = printed.values.slice(0, quick ? study.quickRows : undefined);
  const values = x.map((value: number): number => value * cflFactor);
  // The paper's time table is run past the stability limit, too briefly for it to show.
  const { rows } = await measureConvergence(
    { ...study.config, threads },
    { refine, values, onWarning: (): void => {} },
  );
  const series = [
    { name: "semilag", x, y: rows.map(({ errorL1 }: ConvergenceRow): number => errorL1 ?? Number.NaN), style: "dots" },
    { name: "paper", x, y: printed.errorL1, style: "dashes" },
  ] as const;
  return {
    title,
    text,
    comparisons: rows.flatMap((row: ConvergenceRow, k: number): Comparison[] => compareRow(study, row, k)),
    charts: [
      (): string =>
        lineChart({
          title,
          xLabel: refine === "space" ? "N" : "CFL",
          yLabel: "L1 error",
          logX: true,
          logY: true,
          series,
        }),
    ],
  };
}

/** The amplitude of the error in a sine wave on `n` nodes, from the amplification factor alone. */
function fourierError(order: number, n: number, cfl: number, end: number): number {
  const cells = end * n;
  const steps = Math.floor(cells / cfl);
  let [logSize, phase] = [0, 2 * Math.PI * end];
  for (const [count, lambda] of [
    [steps, cfl],
    [1, cells - steps * cfl],
  ]) {
    const { re, im } = amplificationFactor({ order }, (2 * Math.PI) / n, lambda);
    logSize += count * Math.log(Math.hypot(re, im));
    phase += count * Math.atan2(im, re);
  }
  return Math.hypot(Math.exp(logSize) * Math.cos(phase) - 1, Math.exp(logSize) * Math.sin(phase));
}

function sineWave(order: number, cfl: number, end: number, printed: ErrorTable): Study {
  return {
    title: `A sine wave in 1D, order ${order}`,
    text: `GL2 with linear weights, at the scheme's limit of CFL ${cfl}, to t = ${end}.`,
    config: { case: "advection-1d", scheme: linear(order), time: { cfl, end } },
    printed,
    refine: "space",
    errorTolerance: withinPercent(2),
    orderTolerance: within(0.05),
    quickRows: 2,
  };
}

export function thirdOrderTable(effort: Effort): Promise<Exhibit> {
  return carryOut(sineWave(3, 1.22, 100.1, THIRD_ORDER_1D), effort);
}

export function fourthOrderTable(effort: Effort): Promise<Exhibit> {
  const [coarser, errorMax] = [480, 960].map((n: number): number => fourierError(4, n, 1.84, 1001.1));
  const lastRow = { errorL1: (2 / Math.PI) * errorMax, errorMax, order: Math.log2(coarser / errorMax) };
  return carryOut({ ...sineWave(4, 1.84, 1001.1, FOURTH_ORDER_1D), lastRow }, effort);
}

const STUDIES = {
  linearSpace: {
    title: "Translation: order in space",
    text: "sin x sin y along the diagonal, with WENO and GL2 at CFL 1.15, to t = 1.2.",
    config: { case: "translation", time: { cfl: PAPER_CFL } },
    printed: LINEAR_SPACE,
    refine: "space",
    errorTolerance: withinPercent(3),
    orderTolerance: within(0.05),
  },
  linearTime: {
    title: "Translation: order in time",
    text: "200 x 200 with linear weights of order 7, to t = 1. Here the paper's step is CFL dx, which is twice that CFL number by its own definition and ours.",
    config: { case: "translation", grid: { nx: 200, ny: 200 }, scheme: linear(7), time: { end: 1 } },
    printed: LINEAR_TIME,
    refine: "time",
    cflFactor: 2,
    errorTolerance: withinPercent(2),
    orderTolerance: within(0.05),
  },
  eulerSpace: {
    title: "Steady vortices: order in space",
    text: "WENO, GL2 and third-order tracing at CFL 1.15, to t = 1.2. Our errors are smaller on the coarse grids, so our orders approach 5 from below.",
    config: { case: "euler-steady", time: { cfl: PAPER_CFL } },
    printed: EULER_SPACE,
    refine: "space",
    errorTolerance: atOrBelow,
    orderTolerance: atLeast(4.7),
  },
  eulerTime: {
    title: "Steady vortices: order in time",
    text: "128 x 128 with linear weights of order 7, to t = 1. Third-order tracing gives a step of fourth order, which the error in space begins to hide.",
    config: { case: "euler-steady", grid: { nx: 128, ny: 128 }, scheme: linear(7), time: { end: 1 } },
    printed: EULER_TIME,
    refine: "time",
    errorTolerance: atOrBelow,
    orderTolerance: atLeast(3),
  },
} satisfies Record<string, Study>;

export function errorTable(name: keyof typeof STUDIES): (effort: Effort) => Promise<Exhibit> {
  return (effort: Effort): Promise<Exhibit> => carryOut(STUDIES[name], effort);
}
