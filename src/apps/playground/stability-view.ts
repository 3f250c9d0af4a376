// The stability explorer: what one step does to each wave, by the Fourier analysis with linear weights.

import { Channel } from "../../embed/worker/channel.js";
import type { AnalysedMethodName } from "../../methods/index.js";
import { methodNamed } from "../../methods/index.js";
import { NAMED_RULES } from "../../numerics/quadrature.js";
import { analysedMethodNames } from "../../post/analysis/stability.js";
import { messageOf } from "../../support/errors.js";
import type { Analysis, Tools } from "./engine/tools.js";
import { Chart } from "./ui/chart.js";
import { box, element, labelled, select } from "./ui/dom.js";
import { FieldView } from "./ui/field-view.js";

const MOST_CFL = { short: 4, long: 16 };

export class StabilityView {
  readonly root: HTMLElement;
  private readonly update = (): void => void this.analyse();
  private readonly method = select(analysedMethodNames(), this.update);
  private readonly quadrature = select([...NAMED_RULES.keys()], this.update, "gl2");
  private readonly order = select(
    Array.from({ length: 10 }, (_: unknown, k: number): string => String(k + 1)),
    this.update,
    "5",
  );
  private readonly cfl = element("input", { type: "range", min: 0.01, max: MOST_CFL.short, step: 0.01, value: 0.8 });
  private readonly shownCfl = element("span", { class: "clock" });
  private readonly verdict = element("p", { role: "status" });
  private readonly error = element("p", { class: "error", role: "alert" });
  private readonly chart = new Chart(340);
  private readonly region = new FieldView("The stability region");
  private readonly tools = new Channel<Tools>(new URL("tools-worker.js", document.baseURI));
  private isOutdated = false;

  constructor() {
    this.cfl.addEventListener("input", this.update);
    const controls = box(
      "row",
      labelled("Method", this.method),
      labelled("Quadrature", this.quadrature),
      labelled("Order", this.order),
      labelled("CFL number", this.cfl),
      this.shownCfl,
    );
    const about =
      "One step multiplies each wave by a factor Q. A scheme is stable while no wave has |Q| over 1. This is the analysis of f_t + f_x = 0, with linear weights.";
    const caption = element(
      "p",
      { class: "muted key" },
      "log\u2081\u2080 |R(y)|, what the rule makes of z\u2032 = y z. It is stable where blue; waves lie along the imaginary axis.",
    );
    this.root = box(
      "stack",
      box(
        "card stack",
        element("h2", {}, "Stability explorer"),
        element("p", { class: "muted" }, about),
        controls,
        this.verdict,
        this.error,
      ),
      box(
        "charts",
        this.chart.root,
        box(
          "card chart",
          element("h3", {}, "The quadrature's stability region"),
          caption,
          box("panes", this.region.canvas),
        ),
      ),
    );
    this.update();
  }

  /** While the worker is busy, only the latest request is kept. */
  private async analyse(): Promise<void> {
    const method = this.method.value as AnalysedMethodName;
    const { takesLongSteps, lacks } = methodNamed(method);
    this.cfl.max = String(takesLongSteps ? MOST_CFL.long : MOST_CFL.short);
    this.quadrature.disabled = lacks.includes("quadrature");
    const cfl = Number(this.cfl.value);
    this.shownCfl.textContent = cfl.toFixed(2);
    this.isOutdated = this.tools.isBusy;
    if (this.isOutdated) return;
    try {
      this.show(
        await this.tools.call(
          "analyse",
          {
            method,
            order: Number(this.order.value),
            quadrature: this.quadrature.disabled ? undefined : this.quadrature.value,
          },
          cfl,
        ),
        cfl,
      );
      this.error.textContent = "";
    } catch (error) {
      [this.error.textContent, this.verdict.textContent] = [messageOf(error), ""];
    }
    if (this.isOutdated) this.update();
  }

  private show({ waves, growth, limit, region }: Analysis, cfl: number): void {
    const excess = Math.max(...growth) - 1;
    const range =
      limit === Infinity
        ? "It has no CFL limit."
        : limit === 0
          ? "No step is stable."
          : `Its limit is ${limit.toFixed(2)}.`;
    this.verdict.textContent = `${excess > 1e-11 ? `Unstable at CFL ${cfl}: the worst wave grows by ${excess.toExponential(1)} a step.` : `Stable at CFL ${cfl}.`} ${range}`;
    this.verdict.className = excess > 1e-11 ? "warning" : "";
    const lines = [
      { name: `|Q| at CFL ${cfl}`, x: waves, y: growth, hue: Number(excess > 1e-11) },
      { name: "exact", x: [0, Math.PI], y: [1, 1], hue: 3, isDashed: true },
    ];
    this.chart.show({ title: "Growth in a step", xLabel: "wave number \u00d7 dx", xRange: [0, Math.PI], lines });
    const grid = { nx: region.samples, ny: region.samples, x: region.re, y: region.im };
    this.region.draw({
      values: region.modulus.map(Math.log10),
      grid,
      scale: { low: -1, high: 1, map: "diverging" },
      labels: ["Re y", "Im y"],
      quantity: "log\u2081\u2080 |R|",
      isToScale: true,
    });
  }
}
