// The live charts under the field.
import { budgetTitle, type Drift, driftsOf } from "../../../post/analysis/drifts.js";
import { fitGrowth, fittedAmplitude } from "../../../post/analysis/growth.js";
import { extremesOf } from "../../../post/plot/colours.js";
import { columnOf } from "../../../problem/diagnostics.js";
import { column, type HistoryRow } from "../../../simulation/history.js";
import { mainFieldOf, maySupply } from "../../../simulation/settings.js";
import type { Settings } from "../../../simulation/types.js";
import { brief } from "../../../support/errors.js";
import { Chart, type Line } from "./chart.js";
import { box } from "./dom.js";

const HEIGHT = 150;
/** Where a change of exactly zero is drawn. */
const ROUND_OFF = 1e-16;

export interface Trace {
  readonly settings: Settings;
  readonly name: string;
  readonly rows: HistoryRow[];
}

/** The theory's line goes through the data where the rate is fitted, or else through the start. */
function theoryLine({ settings, rows }: Trace, sizes: readonly number[], rate: number): Line {
  const [time, size] = (rate < 0 || extremesOf(sizes)[1] > 5 * sizes[0]
    ? fitGrowth(rows, settings)?.anchor
    : undefined) ?? [rows[0].time, sizes[0]];
  const top = Math.max(10 * size, 2 * extremesOf(sizes)[1]);
  const reach = (level: number): number =>
    Math.min(settings.time.end, Math.max(rows[0].time, time + Math.log(level / size) / rate));
  const x = rate > 0 ? [reach(sizes[0] / 10), reach(top)] : [rows[0].time, settings.time.end];
  return {
    name: `theory, rate ${brief(rate)}`,
    x,
    y: x.map((t: number): number => size * Math.exp(rate * (t - time))),
    hue: 3,
    isDashed: true,
  };
}

export class HistoryCharts {
  private readonly charts = [0, 1, 2].map((): Chart => new Chart(HEIGHT));
  readonly root = box("charts", ...this.charts.map(({ root }: Chart): HTMLElement => root));

  /** The traces are those of `field`. `theory` is the main field's rate of growth, if one is known. */
  show(field: string, traces: readonly Trace[], theory: number | undefined): void {
    const [{ settings, rows }] = traces;
    const isMain = field === mainFieldOf(settings);
    const frame = { xLabel: "t", xRange: [rows[0].time, Math.max(settings.time.end, rows[0].time + 1e-9)] } as const;
    const lineName = (diagnostic: string, k: number): string =>
      (isMain ? diagnostic : columnOf(field, diagnostic)) + (traces.length > 1 ? `, ${traces[k].name}` : "");
    const perTrace = (name: string, valuesOf: (rows: HistoryRow[], k: number) => number[]): Line[] =>
      traces.map(
        (trace: Trace, k: number): Line => ({
          name: lineName(name, k),
          x: column(trace.rows, "time"),
          y: valuesOf(trace.rows, k),
          hue: k,
        }),
      );
    const drifts = traces.map((trace: Trace): Drift[] => driftsOf(trace.rows, maySupply(settings)));

    const linesOf = (name: string): Line[] => perTrace(name, (own: HistoryRow[]): number[] => column(own, name));

    if (isMain) {
      const of = fittedAmplitude(settings);
      const growth = linesOf(of);
      if (theory && growth[0].y[0] > 0) growth.push(theoryLine(traces[0], growth[0].y, theory));
      this.charts[0].show({
        ...frame,
        title: "Growth and damping",
        lines: growth,
        isLog: growth.length > traces.length || (of !== "l2" && of !== "max"),
      });
    } else {
      // A tracer has no instability of its own. What matters is whether it keeps its range.
      const lows = linesOf("min").map((line: Line): Line => ({ ...line, isDashed: true }));
      this.charts[0].show({ ...frame, title: "Range", lines: [...linesOf("max"), ...lows] });
    }

    const mass = perTrace("mass", (_: HistoryRow[], k: number): number[] =>
      drifts[k][0].values.map((change: number): number => Math.max(ROUND_OFF, Math.abs(change))),
    );
    this.charts[1].show({ ...frame, title: `Drift of ${budgetTitle(rows)}`, lines: mass, isLog: true });

    if (isMain && settings.diagnostics) {
      const lines = settings.diagnostics
        .flatMap(linesOf)
        .map((line: Line, hue: number): Line => ({ ...line, hue: hue % 4 }));
      return void this.charts[2].show({ ...frame, title: "Your diagnostics", lines });
    }
    const others = drifts.flatMap((own: Drift[], k: number): Line[] =>
      own
        .filter(({ name }: Drift): boolean => name === "l2" || name === (own.length > 3 ? "energy" : "l1"))
        .map(
          ({ name, values }: Drift): Line => ({
            name: lineName(name, k),
            x: mass[k].x,
            y: values,
            hue: k,
            isDashed: name !== "l2",
          }),
        ),
    );
    this.charts[2].show({
      ...frame,
      title: maySupply(settings) ? "Change in other norms" : "Drift of other invariants",
      lines: others,
    });
  }
}
