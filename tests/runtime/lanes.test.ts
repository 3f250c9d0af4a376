import { spawnSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { needNode24, root } from "../support/helpers.js";
import { FLAG, watchedNode } from "../support/lanes.js";

async function freshModule() {
  vi.resetModules();
  onTestFinished(() => void vi.unstubAllGlobals());
  return import("../../src/runtime/lanes.js");
}

test.each([
  ["24.0.0", "x64", [FLAG], true],
  ["100.1.0", "x64", ["--expose-gc", FLAG], true],
  ["24.0.0", "x64", [], false],
  ["24.0.0", "arm64", [FLAG], false],
  ["22.12.0", "x64", [FLAG], false],
])("Node %s on %s with %j fuses lanes: %s", async (node, arch, execArgv, expected) => {
  const { fusesLanes } = await freshModule();
  vi.stubGlobal("process", { ...process, versions: { node }, arch, execArgv });
  expect(fusesLanes()).toBe(expected);
});

test.each([undefined, { env: {} }])("a browser whose `process` is %j does not", async (shim) => {
  const { fusesLanes } = await freshModule();
  vi.stubGlobal("process", shim);
  const fuses = fusesLanes();
  vi.unstubAllGlobals();
  expect(fuses).toBe(false);
});

test.each([true, false])("to assume %s overrides the flag", async (isOn) => {
  const { fusesLanes, assumeFusedLanes } = await freshModule();
  vi.stubGlobal("process", { ...process, versions: { node: "24.0.0" }, arch: "x64", execArgv: isOn ? [] : [FLAG] });
  assumeFusedLanes(isOn);
  expect(fusesLanes()).toBe(isOn);
});

test("the library leaves its host's flags alone", (context) => {
  const script = `const { createSimulation } = await import(${JSON.stringify(pathToFileURL(`${root}/dist/index.js`))});
    const { cachedDataVersionTag } = await import("node:v8");
    const before = cachedDataVersionTag();
    await (await createSimulation({ case: "swirl", grid: { nx: 20, ny: 20 }, threads: 1 })).step();
    console.log(String(cachedDataVersionTag() === before));`;
  const result = watchedNode(needNode24(context)).start(["--input-type=module", "-e", script]);
  expect(result).toMatchObject({ status: 0, stdout: "true\n", trials: [], flags: [] });
});

test("given the flag, it compiles the kernels that V8 can fuse, and V8 fuses them", (context) => {
  const script = `const { createSimulation } = await import(${JSON.stringify(pathToFileURL(`${root}/dist/index.js`))});
    await (await createSimulation({ case: "rotation", grid: { nx: 20, ny: 20 }, threads: 1 })).step();`;
  const flags = [FLAG, "--no-liftoff", "--trace-wasm-revectorize", "--input-type=module", "-e", script];
  const { status, stdout } = spawnSync(needNode24(context), flags, { encoding: "utf8", maxBuffer: 2 ** 26 });
  const verdicts = [...stdout.matchAll(/Save: (\d+), cost: (\d+)/g)];
  expect(status).toBe(0);
  // The three loops of the interpolation, and the reconstruction, each have over a hundred operations.
  expect(
    verdicts.filter(([, saved, cost]) => Number(saved) > Math.max(100, Number(cost))).length,
  ).toBeGreaterThanOrEqual(4);
});
