import { drawField } from "semilag/canvas";
import { createWorkerSimulation } from "semilag/worker";

const sim = await createWorkerSimulation({ case: "two-stream" });
await sim.run({
  async onProgress() {
    drawField(document.querySelector("canvas"), await sim.field(), sim.settings.grid);
    document.querySelector("output").textContent = `t = ${sim.time.toFixed(2)}`;
  },
});
