// The benchmark of `semilag bench`, in the visitor's own browser.

import { Channel } from "../../embed/worker/channel.js";
import { brief, messageOf, SemilagError } from "../../support/errors.js";
import type { TaskResult } from "../bench/comparison.js";
import type { StepResult } from "../bench/steps.js";
import type { Tools } from "./engine/tools.js";
import { box, button, element, labelled, select, table } from "./ui/dom.js";

export class BenchmarkView {
  readonly root: HTMLElement;
  private readonly size = select(["64", "128", "256", "512"], (): void => {}, "256");
  private readonly start = button("Run the benchmark", (): Promise<void> => this.run(), { class: "primary" });
  private readonly status = element("span", { class: "muted", role: "status" });
  private readonly results = box("charts");

  constructor() {
    const about =
      "Times each kernel beside the same arithmetic in plain JavaScript, and then a whole step of each model, on one thread. The two must agree before they are timed.";
    const controls = box("row", this.start, labelled("Nodes along a side", this.size), this.status);
    this.root = box(
      "stack",
      box("card stack", element("h2", {}, "Benchmark"), element("p", { class: "muted" }, about), controls),
      this.results,
    );
  }

  private async run(): Promise<void> {
    const { start, status, results } = this;
    const n = Number(this.size.value);
    const tools = new Channel<Tools>(new URL("tools-worker.js", document.baseURI));
    start.disabled = true;
    results.replaceChildren();
    try {
      status.textContent = "Timing the kernels\u2026";
      const { tasks, peakGflops, largestDisagreement } = await tools.call("timeKernels", n);
      const kernelRow = ({ task, timings, ratios }: TaskResult): string[] => [
        task,
        brief(timings.semilag.median, 3),
        brief(timings.JavaScript.median, 3),
        `${ratios.JavaScript.toFixed(1)}\u00d7`,
      ];
      results.append(
        table("Kernels, in nanoseconds a cell", ["Kernel", "semilag", "JavaScript", "Speed-up"], tasks.map(kernelRow)),
      );
      status.textContent = "Timing the models\u2026";
      const modelRow = ({ name, timing }: StepResult): string[] => [
        name,
        brief(timing.median, 3),
        brief(1e9 / (timing.median * n * n), 3),
      ];
      results.append(
        table(
          `Whole steps at ${n} \u00d7 ${n}`,
          ["Model", "ns a cell", "Steps a second"],
          (await tools.call("timeModels", n)).map(modelRow),
        ),
      );
      status.textContent = `Done. The kernels agree to ${brief(largestDisagreement, 1)}, and the SIMD peak here is ${brief(peakGflops, 3)} GFLOP/s.`;
    } catch (error) {
      status.textContent = messageOf(error);
    } finally {
      tools.close(new SemilagError("DISPOSED", "The benchmark is over."));
      start.disabled = false;
    }
  }
}
