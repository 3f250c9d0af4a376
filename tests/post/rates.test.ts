import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fitRate, measureConvergence } from "../../src/index.js";
import { describeGrowth, fitGrowth } from "../../src/post/analysis/growth.js";
import { expectWithin, linear, scratchFolder, semilag } from "../support/helpers.js";
import { watched } from "../support/watched.js";

const METHODS = ["flux", "advective", "large-step", "split"];
const wave = (k, size, grid) => ({
  model: "vlasov-poisson",
  initial: `(1 + ${size}*cos(${k}*x)) * exp(-v^2/2) / sqrt(2*pi)`,
  grid: { nx: 32, ny: 64, x: [0, (2 * Math.PI) / k], y: [-6, 6], ...grid },
});
const rateOf = ({ rows }, window) =>
  fitRate(
    rows.map(({ time }) => time),
    rows.map(({ fieldL2 }) => fieldL2),
    window,
    "peaks",
  ).rate;

describe("a plasma's step", () => {
  test.each([
    ...METHODS.map((method) => ({ method })),
    { method: "large-step", quadrature: "trapezoid" },
    { method: "advective", tracing: 2 },
  ])("by default gives %j a weak damping rate within 3%%", async (scheme) => {
    const run = await watched({ ...wave(0.25, 1e-6), scheme, time: { end: 70 } });
    expectWithin(rateOf(run, [15, 70]), -0.002164, 0.03);
    expect(run.warnings).toEqual([]);
  });

  test.each([
    ["split", 16],
    ["large-step", 5],
    ["advective", 5],
  ])("is the same in %s when the default CFL number is written out, or raised", async (method, cfl) => {
    const [plain, written, raised] = await Promise.all(
      [undefined, cfl, 10 * cfl].map((given) =>
        watched({ ...wave(0.2, 1e-4, { nx: 16 }), scheme: { method }, time: { end: 8, cfl: given } }),
      ),
    );
    expect([written.final, raised.final]).toEqual([plain.final, plain.final]);
    expect(Math.abs(plain.final.outflow)).toBeLessThan(1e-9);
  });

  test("draws a warning if it is fixed and misses the period, in the plasma's own units", async () => {
    const warningsOf = async (density, dt) => {
      const config = wave(0.2, 1e-4, { nx: 16 });
      const initial = `${density}*${config.initial}`;
      return (await watched({ ...config, initial, scheme: { method: "split" }, time: { end: 2 * dt, dt } })).warnings;
    };
    expect(await warningsOf(1, 0.5)).toEqual([]);
    expect(await warningsOf(1, 1)).toEqual([expect.stringContaining("plasma period of 6.28")]);
    expect(await warningsOf(100, 0.1)).toEqual([expect.stringMatching(/period of 0.628.*set it to 0.01/)]);
  });

  test("has its cap refined with the CFL number, so that an order can still be measured", async () => {
    const config = {
      ...wave(0.5, 0.5, { ny: 96 }),
      scheme: { method: "split", ...linear(9) },
      time: { end: 1 },
      threads: 1,
    };
    const { rows } = await measureConvergence(config, { refine: "time", levels: 3 });
    expect(rows[2].order).toBeCloseTo(2, 0);
  });
});

describe("recurrence", () => {
  const run = (config) => watched({ scheme: { method: "split", interpolation: "linear" }, ...config });

  test("draws a warning with its time, and the grid that it names has none", async () => {
    const { warnings } = await run({ case: "landau-weak", grid: { nx: 32, ny: 32 } });
    expect(warnings).toEqual([expect.stringContaining("recurrence, at t = 33.5,")]);
    const finer = await run({ case: "landau-weak", grid: { nx: 32, ny: Number(/ny = (\d+)/.exec(warnings[0])[1]) } });
    expect(finer.warnings).toEqual([]);
    expectWithin(rateOf(finer, [4, 30]), -0.153359, 0.01);
  });

  test("is that of the wave and not of the box, with or without a fit", async () => {
    const { warnings } = await run({ ...wave(0.5, 1e-3, { nx: 48, ny: 32, x: [0, "12*pi"] }), time: { end: 36 } });
    expect(warnings).toEqual([expect.stringContaining("recurrence, at t = 33.5,")]);
  });

  test("comes first for the shortest wave, and as early in a plasma that drifts", async () => {
    const initial = "(1 + 1e-4*cos(0.5*x) + 5e-5*cos(x)) * exp(-(v - 10)^2/2) / sqrt(2*pi)";
    const { warnings } = await run({ ...wave(0.5, 0, { y: [4, 16] }), initial, time: { end: 31 } });
    expect(warnings).toEqual([expect.stringContaining("recurrence, at t = 33.5,")]);
  });

  test("is not feared of a wave that has grown, or of none", async () => {
    const grid = { nx: 16, ny: 32 };
    expect((await run({ case: "two-stream", grid: { nx: 16, ny: 64 }, fit: { of: "fieldL2" } })).warnings).toEqual([]);
    expect((await run({ case: "landau-weak", grid, parameters: { alpha: 0 } })).warnings).toEqual([]);
  });
});

describe("a rate", () => {
  const history = (size, end = 50) =>
    Array.from({ length: 501 }, (_, k) => ({ time: (k * end) / 500, fieldL2: size((k * end) / 500) }));
  const plasma = { model: "vlasov-poisson" } as const;
  const given = (window) => ({ ...plasma, fit: { of: "fieldL2", window, through: "samples" } });
  const saturating = history((t) => 1 / (1 + 1e6 * Math.exp(-0.4 * t)));
  const ringing = history((t) => Math.abs(Math.cos(1.1 * t + 0.2)) * Math.exp(-0.003 * t), 100);

  test.each([
    ["growth that saturates", saturating, 0.4],
    ["growth from noise", history((t) => 1e-12 * (2 + Math.sin(7 * t * t)) + 1e-16 * Math.exp(0.6 * t)), 0.6],
    [
      "growth after damping",
      history((t) => Math.abs(Math.cos(t)) * Math.exp(-0.3 * t) + 1e-6 * Math.exp(0.4 * t)),
      0.4,
    ],
    ["a growing standing wave", history((t) => Math.abs(Math.cos(1.3 * t)) * Math.exp(0.1 * Math.min(t, 30))), 0.1],
    ["a long run", history((t) => 1 / (1 + 1e4 * Math.exp(-0.4 * t)), 500), 0.4],
    ["weak damping", ringing, -0.003],
    ["decay to a floor", history((t) => Math.exp(-t) + 1e-12), -1],
  ])("is found in %s", (_, rows, rate) => expectWithin(fitGrowth(rows, plasma).rate, rate, 0.01));

  test.each([
    ["a constant", () => 3],
    ["a power", (t) => (1 + t) ** 3],
    ["a falling power", (t) => (1 + t) ** -2],
    ["a Gaussian", (t) => Math.exp(-((t / 10) ** 2))],
    ["a Gaussian that meets a floor", (t) => Math.exp(-((t / 8) ** 2) / 2) + 2e-6],
    ["a swing", (t) => 2 + Math.sin(t / 4)],
    ["noise", (t) => 2 + Math.sin(1e3 * t * t)],
    ["nothing", () => 0],
  ])("is not found in %s", (_, size) => {
    expect(fitGrowth(history(size), plasma)).toBeUndefined();
    expect(describeGrowth(history(size), plasma)).toMatch(/^No rate was fitted: no stretch of fieldL2 is exponential/);
  });

  test("is refused in a given window that is not straight, and is called a mean in one that bends", () => {
    expect(describeGrowth(saturating, given([0, 50]))).toMatch(
      /^No rate.*not exponential from t = 0 to 50. Its linear phase is/,
    );
    expect(describeGrowth(saturating, given([25, 35]))).toMatch(/^Growth rate.*That is a mean/);
    expect(describeGrowth(saturating, given([5, 20]))).toMatch(
      /^Growth rate: measured 0.399\d* \(fieldL2 from t = 5 to 20\)$/,
    );
  });

  test("goes through a standing wave's peaks unless told otherwise", () => {
    expectWithin(fitGrowth(ringing, given([10, 90]), { window: [10, 90] }).rate, -0.003, 0.01);
    expect(fitGrowth(ringing, given([10, 90]))).toBeUndefined();
  });

  test("is refused where the rows are too far apart to follow a plasma wave", () => {
    const sparse = history((t) => Math.abs(Math.cos(1.1 * t)) * Math.exp(-0.003 * t), 1000);
    const rows = sparse.map((row) => ({ ...row, backgroundDensity: 1 }));
    expect(describeGrowth(rows, plasma)).toMatch(/^No rate.*2 apart.*--diagnostics-every/);
  });

  test("is printed and recorded from the linear phase where the fit has no window", () => {
    const folder = scratchFolder();
    const config = {
      model: "vlasov-poisson",
      initial: "(1 + 1e-4*cos(0.2*x)) * (exp(-(v - 2.4)^2/2) + exp(-(v + 2.4)^2/2)) / (2*sqrt(2*pi))",
      grid: { nx: 32, ny: 96, x: [0, "10*pi"], y: [-9, 9] },
      scheme: { method: "split" },
      time: { end: 70 },
      fit: { of: "fieldL2" },
    };
    writeFileSync(join(folder, "beams.json"), JSON.stringify(config));
    const { stdout } = semilag("run beams.json --out beams", folder);
    expectWithin(Number(/Growth rate: measured (\S+)/.exec(stdout)[1]), 0.225844, 0.01);
    expectWithin(JSON.parse(readFileSync(join(folder, "beams/run.json"), "utf8")).fitted.rate, 0.225844, 0.01);
  });
});
