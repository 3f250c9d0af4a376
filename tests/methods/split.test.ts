import fc from "fast-check";
import { expect, test } from "vitest";
import { shifted } from "../reference/long-steps.js";
import { largestGap, massDrift, open, solve } from "../support/helpers.js";

const SPLIT = { method: "split", interpolation: "linear" };

test("reading a run, in any way and at any steps, leaves its bits alone", () => {
  const reads = ["field", "diagnostics", "velocity", "checkpoint"];
  const choices = fc.record({
    grid: fc.record({
      nx: fc.integer({ min: 5, max: 40 }),
      ny: fc.integer({ min: 5, max: 40 }),
      boundaryY: fc.constantFrom("open", "periodic"),
    }),
    scheme: fc.record({
      method: fc.constant("split"),
      interpolation: fc.constantFrom("linear", "weno"),
      splitting: fc.constantFrom(2, 4),
    }),
    plan: fc.array(fc.subarray(reads), { minLength: 5, maxLength: 5 }),
  });
  const property = async ({ grid, scheme, plan }) => {
    const config = { case: "landau-strong", grid: { ...grid, y: [-3, 3] }, scheme };
    const [watched, alone] = [await open(config), await open(config)];
    for (const names of plan) {
      await watched.step();
      for (const name of names) watched[name]();
    }
    await alone.step(plan.length);
    expect([watched.field(), watched.diagnostics()]).toEqual([alone.field(), alone.diagnostics()]);
  };
  return fc.assert(fc.asyncProperty(choices, property), { seed: 15, numRuns: 30 });
});

test("two steps are three kicks and two drifts", async () => {
  const [nx, ny, dt] = [12, 17, 0.7];
  const sim = await open({ case: "landau-strong", grid: { nx, ny, y: [-3, 3] }, scheme: SPLIT, time: { dt } });
  const [dx, dy] = [(4 * Math.PI) / nx, 6 / ny];
  const weights = { kind: "linear", order: 5, epsilon: 0 };
  const fieldOf = async (initial) =>
    (await open({ case: "landau-strong", grid: sim.settings.grid, initial })).velocity().v;
  const kicked = async (f, duration) => {
    const E = await fieldOf(f);
    const columns = Array.from({ length: nx }, (_, i) =>
      shifted((j) => f[j * nx + i] ?? 0, ny, (duration * E[i]) / dy, weights),
    );
    return f.map((_, k) => columns[k % nx][Math.floor(k / nx)]);
  };
  const drifted = (f) =>
    Array.from({ length: ny }, (_, j) =>
      shifted((i) => f[j * nx + (((i % nx) + nx) % nx)], nx, (dt * (-3 + (j + 0.5) * dy)) / dx, weights),
    ).flat();
  const middle = await kicked(drifted(await kicked([...sim.field()], dt / 2)), dt);
  await sim.step(2);
  expect(largestGap(sim.field(), await kicked(drifted(middle), dt / 2))).toBeLessThan(1e-13);
});

test("the mass that a put-off kick carries out is counted, and none drifts over many steps", async () => {
  const run = await solve({
    case: "landau-strong",
    grid: { nx: 19, ny: 23, y: [-3, 3] },
    scheme: SPLIT,
    time: { end: 500 },
  });
  expect(run.final.outflow).toBeGreaterThan(0.01);
  expect(massDrift(run)).toBeLessThan(1e-13);
});
