import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { fourierResample } from "../../../src/apps/bench/answers/fourier.js";
import { relativeError } from "../../../src/apps/bench/answers/race.js";
import { solveBySemilag } from "../../../src/apps/bench/answers/solver.js";
import { NativeProgram } from "../../../src/apps/cli/bench/native-solvers.js";
import { fitRate } from "../../../src/numerics/rate-fit.js";
import { json, largestGap, needProgram, open, scratchFolder, semilag, TAU } from "../../support/helpers.js";

// The build loads C as text, and Vitest does not.
const asText = vi.hoisted(() => async (name) => {
  const { readFileSync } = await import("node:fs");
  return { default: readFileSync(new URL(`../../../src/apps/bench/answers/${name}.c`, import.meta.url), "utf8") };
});
vi.mock("../../../src/apps/bench/answers/harness.c", () => asText("harness"));
vi.mock("../../../src/apps/bench/answers/spectral.c", () => asText("spectral"));
vi.mock("../../../src/apps/bench/answers/strang.c", () => asText("strang"));

const QUICK = "bench --quick --only answers";

function needFftw(context) {
  const { status } = spawnSync(needProgram(context, ["cc"]), ["-E", "-include", "fftw3.h", "-x", "c", devNull]);
  if (status !== 0 && process.env.CI) throw new Error("CI needs FFTW");
  if (status !== 0) context.skip("FFTW is not installed");
}

function build(code) {
  const native = NativeProgram.build(code);
  if (typeof native === "string") throw new Error(native);
  onTestFinished(() => native.close());
  return native;
}

function setEnv(name, value) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test("the spectral code keeps a steady flow, and converges on semilag's solution of an unsteady one", async (context) => {
  needFftw(context);
  const native = build("spectral");
  const steady = { case: "euler-steady", grid: { y: [0, "pi"] }, initial: "sin(2*x)*sin(2*y + 1) + 1e-3" };
  const start = (await open({ ...steady, grid: { ...steady.grid, nx: 32, ny: 32 } })).field();
  expect(largestGap((await native.solve(steady, 32)).field, start)).toBeLessThan(1e-12);

  const config = { case: "shear-layer", initial: "sin(x) + cos(2*y + 1) + sin(x + y)", time: { end: 1 } };
  const scheme = { interpolation: "linear", reconstruction: "linear", order: 9 };
  const truth = (await solveBySemilag({ ...config, scheme }, 96)).field;
  const errors = [];
  for (const n of [16, 32, 64])
    errors.push(relativeError((await native.solve(config, n)).field, fourierResample(truth, n)));
  expect(errors[1]).toBeLessThan(errors[0] / 10);
  expect(errors[2]).toBeLessThan(Math.min(errors[1] / 10, 1e-5));
});

test("the splitting code damps a weak wave at Landau's rate and frequency", async (context) => {
  needProgram(context, ["cc"]);
  const native = build("strang");
  const n = 64;
  const times = Array.from({ length: 80 }, (_, k) => 6 + k / 5);
  const amplitudes = [];
  for (const end of times) {
    const { field } = await native.solve({ case: "landau-weak", time: { end } }, n, 0.05);
    amplitudes.push(Math.abs(field.reduce((sum, f, k) => sum + f * Math.cos((TAU * ((k % n) + 0.5)) / n), 0)));
  }
  const { rate, frequency } = fitRate(times, amplitudes, [6, 22], "peaks");
  expect(Math.abs(rate + 0.1533)).toBeLessThan(5e-4);
  expect(Math.abs(frequency - 1.4156)).toBeLessThan(3e-3);
});

test("the splitting code agrees with semilag where kicks and drifts cross several cells", async (context) => {
  needProgram(context, ["cc"]);
  const config = {
    case: "landau-strong",
    scheme: { method: "split", interpolation: "linear" },
    time: { end: 2, dt: 0.5 },
  };
  const [ours, theirs] = [await solveBySemilag(config, 96), await build("strang").solve(config, 96, 0.5)];
  expect(relativeError(theirs.field, ours.field)).toBeLessThan(1e-5);
});

test("every contestant's error falls along its ladder, and each problem gets a chart", (context) => {
  needFftw(context);
  const folder = scratchFolder();
  const { problems, splitSteps, missing } = json(`${QUICK} --json --charts new/charts`, folder).answers;
  expect([problems.length, missing]).toEqual([3, []]);
  expect(splitSteps.map(({ speedup }) => speedup > 0)).toEqual([true, true]);
  expect(readdirSync(join(folder, "new/charts"))).toHaveLength(3);
  for (const { name, title, reference, contestants } of problems) {
    const svg = readFileSync(join(folder, `new/charts/answers-${name}.svg`), "utf8");
    expect(svg).toMatch(/^<svg /);
    expect(svg).not.toContain("NaN");
    expect(svg).toContain(title);
    expect(reference.by).toBe(contestants[2].name);
    for (const { name, rungs } of contestants) {
      expect(svg).toContain(`>${name}<`);
      expect(rungs[1].error).toBeLessThan(rungs[0].error);
    }
  }
});

test("without a compiler it says what to install, and still times semilag", () => {
  setEnv("CC", join(scratchFolder(), "missing"));
  const { status, stdout } = semilag(QUICK);
  expect(status).toBe(0);
  expect(stdout.match(/is left out.*it was not found.*Install a C compiler/g)).toHaveLength(2);
  expect(stdout.match(/^semilag, default +over [\d.]+ ms/gm)).toHaveLength(3);
  expect(stdout.match(/from a run by "semilag, auto"/g)).toHaveLength(3);
});

test("without FFTW it says what to install, and only the spectral code is left out", (context) => {
  needProgram(context, ["cc"]);
  const folder = scratchFolder();
  writeFileSync(join(folder, "fftw3.h"), "#error not installed\n");
  setEnv("CPATH", folder);
  const { problems, missing } = json(`${QUICK} --json`).answers;
  expect(missing).toEqual([expect.stringMatching(/pseudo-spectral.*did not find FFTW.*libfftw3-dev/)]);
  expect(problems.map(({ contestants }) => contestants.length)).toEqual([2, 2, 3]);
});

test.each([
  ["bench --only steps --charts charts", /--charts draws the section answers/],
  ["bench --charts file/charts", /--charts.*cannot be used/],
])("`semilag %s` is refused before anything is timed", (args, message) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "file"), "");
  expect(semilag(args, folder)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  expect(readdirSync(folder)).toEqual(["file"]);
});
