// The fields and their charts, drawn from the latest frame when the screen is.
import { modelNamed } from "../../../physics/models/index.js";
import { driftsOf } from "../../../post/analysis/drifts.js";
import { type ColourScale, colourScale, type Extremes, extremesOf } from "../../../post/plot/colours.js";
import { isPhaseSpace } from "../../../problem/axes.js";
import type { Settings } from "../../../simulation/types.js";
import { brief } from "../../../support/errors.js";
import type { Frame, Opening, PaneFrame } from "../engine/simulations.js";
import { box, element, select } from "./dom.js";
import { FieldView, type Picture } from "./field-view.js";
import { HistoryCharts, type Trace } from "./history-charts.js";

const CHART_MS = 150;
/** The colour scale widens only once the field has left it by this share. */
const RESCALE_SHARE = 0.08;

/** The methods, or where those are the same, whatever tells the schemes apart. */
function schemeNames(all: readonly Settings[]): string[] {
  const traits = all.map(({ scheme, time }: Settings): string[] => [
    scheme.method,
    `limiter ${scheme.limiter}`,
    `${scheme.interpolation} interpolation`,
    "cfl" in time ? `CFL ${brief(time.cfl)}` : "fixed dt",
  ]);
  const [first, second = first] = traits;
  const telling = first.findIndex((trait: string, k: number): boolean => trait !== second[k]);
  return traits.map((own: string[]): string => (telling > 0 ? `${own[0]} (${own[telling]})` : own[0]));
}

export class RunDisplay {
  readonly views = [new FieldView("The field"), new FieldView("The field by the second scheme")];
  readonly charts = new HistoryCharts();
  readonly clock = element("span", { class: "clock push", role: "timer" });
  readonly progress = element("progress", { "aria-label": "Progress", value: 0 });
  readonly mode = select(
    [
      ["field", "The field"],
      ["change", "Its change"],
    ],
    (): void => this.schedule(),
  );
  private readonly captions = this.views.map((): HTMLElement => element("figcaption"));
  private readonly figures = this.views.map(
    ({ canvas }: FieldView, k: number): HTMLElement => element("figure", {}, canvas, this.captions[k]),
  );
  readonly panes = box("panes", ...this.figures);
  private run:
    | { opening: Opening; frame: Frame; traces: Trace[]; initial: Extremes; theory: number | undefined }
    | undefined;
  private seen: Extremes = [0, 0];
  private isScheduled = false;
  /** What is being painted, until it is opened. */
  private held: Picture | undefined;
  private chartTimer: number | undefined;

  open(opening: Opening, theory: number | undefined): void {
    const names = schemeNames(opening.settings);
    const traces = opening.settings.map(
      (settings: Settings, k: number): Trace => ({ settings, name: names[k], rows: [] }),
    );
    this.seen = extremesOf(opening.panes[0].values);
    this.run = { opening, frame: opening, traces, initial: this.seen, theory };
    this.figures[1].hidden = traces.length === 1;
    this.held = undefined;
    this.advance(opening);
  }

  advance(frame: Frame): void {
    const { run } = this;
    if (run === undefined) return;
    run.frame = frame;
    for (const [k, { rows }] of frame.panes.entries()) run.traces[k].rows.push(...rows);
    this.schedule();
    this.chartTimer ??= window.setTimeout((): void => {
      this.chartTimer = undefined;
      if (this.run) this.charts.show(this.run.traces, this.run.theory);
    }, CHART_MS);
  }

  /** A copy of a view's field, which later frames leave on show. */
  hold(view: FieldView): Picture | undefined {
    if (this.run === undefined) return undefined;
    if (this.held) {
      this.held = { ...this.held, values: this.held.values.slice() };
      return this.held;
    }
    this.mode.value = "field";
    const scale = colourScale(this.seen, this.run.initial);
    // An undershoot would make the new start a signed field.
    const values = this.run.frame.panes[this.views.indexOf(view)].values.map((value: number): number =>
      Math.min(scale.high, Math.max(scale.low, value)),
    );
    this.held = this.pictureOf(values, this.run.opening.settings[0], scale);
    return this.held;
  }

  private schedule(): void {
    if (!this.isScheduled) requestAnimationFrame((): void => this.draw());
    this.isScheduled = true;
  }

  private pictureOf(values: Float64Array, { grid, model }: Settings, scale: ColourScale): Picture {
    const { axes, label } = modelNamed(model);
    return {
      values,
      grid,
      scale,
      labels: [axes[0].name, grid.ny === 1 ? label : axes[1].name],
      isToScale: !isPhaseSpace(axes) && grid.ny > 1,
    };
  }

  private scaleFor(fields: readonly Float64Array[], initial: Extremes): ColourScale {
    const [min, max] = extremesOf(fields.flatMap((values: Float64Array): number[] => [...extremesOf(values)]));
    if (this.mode.value === "change") return colourScale([Math.min(min, -max, -1e-15), Math.max(-min, max, 1e-15)]);
    const [low, high] = this.seen;
    if (Math.max(low - min, max - high) > RESCALE_SHARE * (high - low))
      this.seen = [Math.min(low, min), Math.max(high, max)];
    return colourScale(this.seen, initial);
  }

  private draw(): void {
    this.isScheduled = false;
    if (this.run === undefined || this.held) return;
    const { opening, frame, traces, initial } = this.run;
    const first = opening.panes[0].values;
    const fields = frame.panes.map(
      ({ values }: PaneFrame): Float64Array =>
        this.mode.value === "change" ? values.map((value: number, k: number): number => value - first[k]) : values,
    );
    const scale = this.scaleFor(fields, initial);
    for (const [k, { settings, name, rows }] of traces.entries()) {
      this.views[k].draw(this.pictureOf(fields[k], settings, scale));
      const [{ values }] = driftsOf([rows[0], rows[rows.length - 1]]);
      const { steps, time } = frame.panes[k];
      const ahead = time > frame.time ? `, ahead at t = ${time.toPrecision(4)}` : "";
      this.captions[k].textContent =
        `${name}, step ${steps}${ahead}: mass drift ${values[1] === 0 ? 0 : Math.abs(values[1]).toExponential(1)}`;
    }
    const { end } = opening.settings[0].time;
    this.clock.textContent = `t = ${frame.time.toPrecision(4)} of ${brief(end)}`;
    this.progress.value = end > 0 ? Math.min(1, frame.time / end) : 1;
  }
}
