// A line chart that is redrawn as its data grows.
import type uPlot from "uplot";
import { tickText } from "../../../post/plot/tick-text.js";
import { box, element } from "./dom.js";
import { colour, onThemeChange } from "./theme.js";

/** Setting it up takes as long as the rest of the page, so it gets a task of its own. */
const library = import("uplot");

export interface Line {
  readonly name: string;
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** Which of the style sheet's series it is coloured as. */
  readonly hue: number;
  readonly isDashed?: boolean;
}

export interface Plotted {
  readonly title: string;
  readonly xLabel: string;
  readonly xRange: readonly [number, number];
  readonly lines: readonly Line[];
  readonly isLog?: boolean;
}

/** Logarithms are plotted as plain numbers, which uPlot takes over any range. */
function axisOptions(isLog: boolean): uPlot.Axis {
  const text = (value: number): string => (isLog ? `1e${value}`.replace("-", "\u2212") : tickText(value));
  const faint = { stroke: (): string => colour("line"), width: 1 };
  return {
    stroke: (): string => colour("muted"),
    font: "11px system-ui, sans-serif",
    labelFont: "12px system-ui, sans-serif",
    grid: faint,
    ticks: { ...faint, size: 3 },
    values: (_: uPlot, ticks: number[]): string[] => ticks.map(text),
    ...(isLog && { incrs: [1, 2, 4, 5, 10, 20, 50, 100] }),
  };
}

function yRange(isLog: boolean, low: number | null, high: number | null): [number, number] {
  if (low === null || high === null) return [-1, 1];
  if (isLog) return [Math.floor(low), Math.max(Math.ceil(high), Math.floor(low) + 1)];
  const margin = Math.max((high - low) / 20, 1e-5 * Math.abs(high), 1e-16);
  return [low - margin, high + margin];
}

export class Chart {
  readonly root: HTMLElement;
  private readonly title = element("h3");
  private readonly key = box("row key");
  private readonly holder = element("div", { role: "img" });
  private plot: uPlot | undefined;
  private shape = "";
  private width = 300;

  constructor(private readonly height: number) {
    this.root = box("card chart", this.title, this.key, this.holder);
    new ResizeObserver(([{ contentRect }]: ResizeObserverEntry[]): void => {
      if (contentRect.width === 0) return;
      this.width = contentRect.width;
      this.plot?.setSize({ width: this.width, height });
    }).observe(this.key);
    onThemeChange((): void => this.plot?.redraw(true, true));
  }

  async show(plotted: Plotted): Promise<void> {
    const { default: UPlot } = await library;
    const { title, xRange, lines, isLog = false } = plotted;
    const shape = JSON.stringify([
      title,
      xRange,
      isLog,
      lines.map(({ hue, isDashed }: Line): unknown => [hue, isDashed]),
    ]);
    if (shape !== this.shape) this.rebuild(plotted, UPlot);
    this.shape = shape;
    this.key.replaceChildren(...lines.map((line: Line): HTMLElement => this.keyFor(line)));
    const level = (value: number): number | null => (!isLog ? value : value > 0 ? Math.log10(value) : null);
    this.plot?.setData(UPlot.join(lines.map(({ x, y }: Line): uPlot.AlignedData => [x as number[], y.map(level)])));
  }

  private keyFor({ name, hue, isDashed }: Line): HTMLElement {
    const stroke = element("i");
    Object.assign(stroke.style, { color: `var(--series-${hue})`, borderTopStyle: isDashed ? "dashed" : "solid" });
    return element("span", {}, stroke, name);
  }

  private rebuild({ title, xLabel, xRange, lines, isLog = false }: Plotted, UPlot: typeof uPlot): void {
    this.plot?.destroy();
    this.title.textContent = title;
    this.holder.setAttribute("aria-label", `${title}, against ${xLabel}`);
    const series = lines.map(
      ({ hue, isDashed }: Line): uPlot.Series => ({
        stroke: (): string => colour(`series-${hue}`),
        width: 1.6,
        dash: isDashed ? [5, 4] : undefined,
        spanGaps: true,
        points: { show: false },
      }),
    );
    const options: uPlot.Options = {
      width: this.width,
      height: this.height,
      padding: [8, 12, 0, 0],
      pxAlign: false,
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: [xRange[0], xRange[1]] },
        y: { range: (_: uPlot, low: number, high: number): [number, number] => yRange(isLog, low, high) },
      },
      axes: [
        { ...axisOptions(false), label: xLabel, labelSize: 14, size: 22 },
        { ...axisOptions(isLog), size: 60, space: 22 },
      ],
      series: [{}, ...series],
    };
    this.plot = new UPlot(options, [[]], this.holder);
  }
}
