import { describe, expect, test } from "vitest";
import { reproduce } from "../../src/apps/cli/commands/reproduce.js";
import { errorTable, fourthOrderTable, thirdOrderTable } from "../../src/apps/paper/accuracy.js";
import { atLeast, atOrBelow, compare, corrected, within, withinPercent } from "../../src/apps/paper/exhibit.js";
import { cflTable, classicalRules, optimizedRules } from "../../src/apps/paper/stability.js";
import { failure, linear, open, randomFrom } from "../support/helpers.js";

describe("the paper's numbers", () => {
  test.each([
    ["all 70 CFL limits exactly, and the exact column within 0.015", cflTable, 77],
    ["the classical rules' intervals", classicalRules, 7],
    ["the optimised rules", optimizedRules, 30],
    ["the 1D table at third order, within 2%", thirdOrderTable, 11],
    ["the 1D table at fourth order, within 2%", fourthOrderTable, 11],
    ["the linear table in space, within 3%", errorTable("linearSpace"), 9],
    ["the linear table in time, within 2%", errorTable("linearTime"), 9],
    ["Euler in space: no larger, and of fifth order", errorTable("eulerSpace"), 9],
    ["Euler in time: no larger, and of third order or better", errorTable("eulerTime"), 7],
  ])("%s", async (_, make, count) => {
    const { comparisons } = await make({ quick: false, threads: 1 });
    expect(comparisons).toHaveLength(count);
    expect(comparisons.filter(({ passes }) => !passes)).toEqual([]);
  });

  // At CFL 1.85 the worst mode gains only 6e-5 a step, so it needs some 250,000 steps.
  test.each([
    [3, 1.22, 100],
    [4, 1.84, 2800],
  ])("order %i holds noise at CFL %f, and blows up one hundredth past it", async (order, limit, end) => {
    const random = randomFrom(order);
    const initial = Float64Array.from({ length: 200 }, (_, i) => Math.sin((Math.PI * i) / 100) + 1e-4 * random());
    const run = (cfl) =>
      open({
        case: "advection-1d",
        grid: { nx: 200 },
        initial,
        scheme: linear(order),
        time: { cfl, end },
      });
    const stable = await run(limit);
    await stable.run();
    expect(stable.diagnostics().max).toBeLessThan(1.001);
    const unstable = await run(limit + 0.01);
    expect((await failure(() => unstable.run())).code).toBe("UNSTABLE");
  });
});

describe("the report's judgement", () => {
  test.each([
    [within(0), 1.19, 1.2],
    [withinPercent(2), 1.03, 1],
    [withinPercent(2), Number.NaN, 1],
    [atOrBelow, 1.01, 1],
    [atLeast(3), 2.9, 3],
    [corrected(2, within(0.1)), 1, 1],
  ])("fails a number that is out of tolerance (%#)", (tolerance, ours, reference) => {
    expect(compare("", ours, reference, tolerance).passes).toBe(false);
  });

  test("fails as a whole on one wrong number", async () => {
    const chapter = (ours) => [
      {
        title: "",
        exhibits: [
          () => ({ title: "A made-up table", text: "", charts: [], comparisons: [compare("one", ours, 1, within(0))] }),
        ],
      },
    ];
    expect(await reproduce(chapter(2), { output: false })).toBe(false);
    expect(await reproduce(chapter(1), { output: false })).toBe(true);
  });
});
