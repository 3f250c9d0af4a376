import { once } from "node:events";
import { describe, expect, onTestFinished, test } from "vitest";
import * as kernel from "../../src/runtime/generated/kernels.js";
import { Mesh } from "../../src/runtime/mesh.js";
import { cpuQuota, usableCores } from "../../src/runtime/platform.js";
import { Workspace } from "../../src/runtime/workspace.js";
import { failure, inProcess, linear, open, transport } from "../support/helpers.js";

test.each([
  { case: "rotation", grid: { nx: 61, ny: 47 } },
  { case: "rotation", grid: { nx: 1031, ny: 11 }, scheme: { quadrature: "simpson" }, time: { cfl: 1.3 } },
  { case: "swirl", grid: { nx: 50, ny: 53 }, scheme: { interpolation: "linear", reconstruction: "weno-z" } },
  { case: "swirl", grid: { nx: 33, ny: 3 }, scheme: linear(8) },
  { case: "step-1d" },
  { case: "rotation", grid: { nx: 61, ny: 47 }, scheme: { method: "large-step", limiter: "bounds" } },
  { case: "swirl", grid: { nx: 45, ny: 38 }, scheme: { method: "advective" } },
  { case: "vortex-patch", grid: { nx: 40, ny: 45 }, scheme: { method: "large-step", limiter: "bounds" } },
  { case: "landau-strong", grid: { nx: 33, ny: 70 }, scheme: { method: "large-step" } },
  { case: "landau-strong", grid: { nx: 33, ny: 301 }, scheme: { method: "split", splitting: 4, limiter: "positive" } },
  { case: "landau-strong", grid: { nx: 45, ny: 70 } },
  { case: "kelvin-helmholtz", grid: { nx: 60, ny: 45 }, scheme: { quadrature: "gl3" } },
  { case: "shear-layer", grid: { nx: 37, ny: 41 } },
  transport({
    grid: { nx: 41, ny: 39, boundaryX: "open", boundaryY: "wall", background: 1 },
    velocity: { u: (x, y, t) => Math.sin(x + y + t), v: "cos(x*y)" },
  }),
  transport({
    grid: { nx: 37, ny: 43, boundaryX: "open", boundaryY: "open", background: 1 },
    initial: "x < y",
    velocity: { u: "1 + x/4", v: "sin(t) - 2 + y/5" },
    scheme: { method: "large-step", interpolation: "linear", limiter: "positive" },
  }),
  transport({ velocity: { streamFunction: (x, y, t) => Math.sin(x + t) * Math.sin(y) } }),
])("any number of threads gives the same bits (%#)", async (config) => {
  const outcomes = [];
  for (const threads of [1, 2, 3, 5]) {
    const sim = await open({ ...config, threads });
    expect(sim.threads).toBe(threads);
    await sim.step(12);
    outcomes.push([sim.time, sim.diagnostics(), sim.field()]);
  }
  for (const outcome of outcomes) expect(outcome).toEqual(outcomes[0]);
});

test("workers do take a share of the rows", async () => {
  const space = new Workspace();
  await space.open(2, "Nothing");
  onTestFinished(() => space.close());
  // This kernel leaves its sum in the scratch of whichever thread ran it, and the worker's comes last.
  const workerHasRun = () => space.doubles.subarray(space.scratch / 8 + 4).some((value) => value !== 0);
  for (let tries = 0; tries < 100 && !workerHasRun(); tries++) kernel.spinArithmetic({ space }, 1e7);
  expect(workerHasRun()).toBe(true);
});

test("auto uses threads only where they pay", async () => {
  const threadsFor = async (nx, ny) =>
    (await open({ case: "translation", grid: { nx, ny }, velocity: { v: 0 }, threads: "auto" })).threads;
  expect(await threadsFor(64, 64)).toBe(1);
  expect(await threadsFor(100_000, 1)).toBe(1);
  expect(await threadsFor(256, 128)).toBe(Math.min(4, usableCores()));
});

test.each([
  [{}, Infinity],
  [{ "/sys/fs/cgroup/cpu.max": "max 100000\n" }, Infinity],
  [{ "/sys/fs/cgroup/cpu.max": "150000 100000\n" }, 1.5],
  [
    {
      "/proc/self/cgroup": "0::/jobs/7\n",
      "/sys/fs/cgroup/jobs/cpu.max": "200000 100000\n",
      "/sys/fs/cgroup/jobs/7/cpu.max": "800000 100000\n",
    },
    2,
  ],
  [{ "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "300000\n", "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n" }, 3],
  [{ "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1\n", "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n" }, Infinity],
])("a container's CPU limit is read from %j", (files, cores) => {
  expect(cpuQuota((path) => files[path])).toBe(cores);
});

describe("nothing hangs", () => {
  test("a worker that dies rejects the run", async () => {
    const started = once(process, "worker");
    const sim = await open(transport({ threads: 2, time: { end: 1e9 } }));
    const [worker] = await started;
    const error = await failure(() => sim.run({ onProgress: ({ steps }) => void (steps === 5 && worker.terminate()) }));
    expect(error.code).toBe("WORKER_FAILED");
    expect(await failure(() => sim.step())).toBe(error);
  });

  test("so does a kernel that crashes, on whichever thread", async () => {
    const space = new Workspace();
    const mesh = new Mesh(space, { nx: 512, ny: 512, x: [0, 1], y: [0, 1], boundaryX: "wall", boundaryY: "wall" }, 0);
    const array = mesh.array();
    await space.open(2, "A grid");
    onTestFinished(() => space.close());
    const halfOutside = space.doubles.byteLength - 300 * mesh.stride;
    expect((await failure(() => mesh.combine(array, 0, 1, halfOutside))).code).toBe("WORKER_FAILED");
  });

  test("idle workers let the process end", () => {
    expect(
      inProcess(
        `const sim = await createSimulation({ case: "swirl", threads: 3 }); await sim.step(2); console.log(sim.threads);`,
      ),
    ).toBe(3);
  });
});
