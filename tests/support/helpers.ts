import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, onTestFinished } from "vitest";
import { createSimulation, SemilagError } from "../../src/index.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(root, "dist/cli.js");
export const TAU = 2 * Math.PI;

export const linear = (order) => ({ interpolation: "linear", reconstruction: "linear", order });

/** A quiet simulation on one thread, disposed of when the test ends. */
export async function open(config) {
  const sim = await createSimulation({ threads: 1, ...config }, { onWarning() {} });
  onTestFinished(() => sim.dispose());
  return sim;
}

export async function solve(config) {
  const sim = await open(config);
  const initial = sim.diagnostics();
  await sim.run();
  return { sim, initial, final: sim.diagnostics(), field: sim.field() };
}

/** Transport on [0, 2 pi]^2, with whatever else is given. */
export function transport({ grid, ...rest }: Record<string, object | string | number>) {
  return {
    model: "transport",
    grid: { nx: 32, ny: 32, x: [0, TAU], y: [0, TAU], ...(grid as object) },
    initial: "sin(x)*cos(y)",
    velocity: { u: 1 },
    time: { end: 1 },
    ...rest,
  };
}

export async function failure(work) {
  const error = await (async () => work())().then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(SemilagError);
  return error;
}

export function largestGap(a, b) {
  expect(a.length).toBe(b.length);
  return Array.from(a, (value: number, k) => Math.abs(value - b[k])).reduce((most, gap) => Math.max(most, gap), 0);
}

export function expectWithin(value, expected, share) {
  expect(Math.abs(value / expected - 1), `${value} against ${expected}`).toBeLessThanOrEqual(share);
}

export function massDrift({ initial, final }) {
  const size = Math.max(initial.l1, final.supplied ? final.l1 : 0) || final.l1;
  return Math.abs(final.mass + final.outflow - (final.supplied ?? 0) - initial.mass) / size;
}

/** Numbers from 0 to 1 that depend on the seed alone. */
export function randomFrom(seed) {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return ((state ^ (state >>> 15)) >>> 0) / 2 ** 32;
  };
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "semilag-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export function semilag(args, cwd) {
  return spawnSync(process.execPath, [CLI, ...(Array.isArray(args) ? args : args.split(" "))], {
    cwd,
    encoding: "utf8",
  });
}

/** Finds a program on PATH. Without it the test is skipped, except in CI, where it fails. */
export function needProgram(context, names, override?, probe = ["--version"]) {
  const candidates = override
    ? [override]
    : names.flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)));
  const found = candidates.find((path) => spawnSync(path, probe).status === 0);
  if (found === undefined && process.env.CI) throw new Error(`CI needs ${names[0]}`);
  if (found === undefined) context.skip(`${names[0]} is not installed`);
  return found;
}

/** A Node that can fuse lanes: the one in NODE24, or else this one. */
export function needNode24(context) {
  const probe = ["-e", 'assert(parseInt(process.versions.node) >= 24 && process.arch === "x64")'];
  return needProgram(context, ["Node 24 for x64 (set NODE24)"], process.env.NODE24 || process.execPath, probe);
}

/** Runs a script in a Python that has xarray, and returns what it prints. */
export function python(context, script, cwd) {
  const probe = ["-c", "import importlib.util as u; assert all(map(u.find_spec, ['xarray', 'netCDF4', 'scipy']))"];
  const { status, stdout, stderr } = spawnSync(
    needProgram(context, ["python3"], process.env.PYTHON, probe),
    ["-c", script],
    { cwd, encoding: "utf8" },
  );
  expect(status, stderr).toBe(0);
  return stdout;
}

export function json(args, cwd?) {
  const { status, stdout, stderr } = semilag(args, cwd);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Runs a script against the built library in a process of its own, and returns what it prints. */
export function inProcess(script, ...flags) {
  const library = pathToFileURL(`${root}/dist/index.js`).href;
  const source = `import { createSimulation } from ${JSON.stringify(library)}; ${script}`;
  const { status, stdout, stderr } = spawnSync(process.execPath, [...flags, "--input-type=module", "-e", source], {
    encoding: "utf8",
    timeout: 200_000,
  });
  expect([status, stderr]).toEqual([0, ""]);
  return JSON.parse(stdout);
}
