import { expect, test } from "vitest";
import { solve } from "../support/helpers.js";

test("a case's exact solution and theory last only while they are true", async () => {
  const errorOf = async (config) => (await solve({ grid: { nx: 16, ny: 16 }, ...config })).final.errorL1;
  expect(await errorOf({ case: "translation", scheme: { tracing: 2 }, velocity: { u: 1 } })).toBeDefined();
  expect(await errorOf({ case: "translation", velocity: { u: 2 } })).toBeUndefined();
  expect(await errorOf({ case: "translation", initial: "cos(x)" })).toBeUndefined();
  expect(await errorOf({ case: "translation", grid: { nx: 16, x: [0, 1] } })).toBeUndefined();
  expect(await errorOf({ case: "swirl", initial: "cos(x)" })).toBeLessThan(0.05);
  expect(await errorOf({ case: "swirl", time: { end: 1 } })).toBeUndefined();
  const theoryOf = async (parameters) =>
    (await solve({ case: "landau-weak", parameters, time: { end: 0 } })).sim.settings.fit.theory;
  expect(await theoryOf({ k: 0.5 })).toBe(-0.153359);
  expect(await theoryOf({ k: 0.4 })).toBeUndefined();
});
