// What a pool's worker runs. The build bundles this file into a string.

import { kernelImports } from "../host-fft.js";
import type { Kernels } from "../kernels.js";
import { nodeModule } from "../platform.js";
import { FAILED, ROUND, SPINS, TaskQueue, type WorkerSetup } from "./task-queue.js";

function serve(setup: WorkerSetup, reportReady: () => void): void {
  // The loader would be a second copy in every bundle.
  const kernels = new WebAssembly.Instance(setup.module, kernelImports(setup.memory)).exports as unknown as Kernels;
  const queue = new TaskQueue(setup.queue, kernels, setup.threads, setup.thread, setup.scratch);
  const { counters } = queue;
  reportReady();
  while (Atomics.load(counters, FAILED) === 0) {
    const round = Atomics.load(counters, ROUND);
    queue.work();
    for (let spins = 0; spins < SPINS && Atomics.load(counters, ROUND) === round; spins++);
    if (Atomics.load(counters, FAILED) === 0) Atomics.wait(counters, ROUND, round);
  }
}

const parent = nodeModule("worker_threads")?.parentPort;
if (parent) {
  parent.once("message", (setup: WorkerSetup): void => serve(setup, (): void => parent.postMessage("ready")));
} else {
  self.onmessage = ({ data }: MessageEvent<WorkerSetup>): void => serve(data, (): void => self.postMessage("ready"));
}
