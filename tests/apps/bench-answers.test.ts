import { expect, test } from "vitest";
import { fourierResample } from "../../src/apps/bench/answers/fourier.js";
import { ratioOf, timeToReach } from "../../src/apps/bench/answers/ladder.js";
import { climb } from "../../src/apps/bench/answers/race.js";
import { largestGap, TAU } from "../support/helpers.js";

const sampled = (n, f) =>
  Float64Array.from({ length: n * n }, (_, k) => f((TAU * ((k % n) + 0.5)) / n, (TAU * (Math.floor(k / n) + 0.5)) / n));

test.each([
  [16, 6],
  [16, 16],
  [15, 5],
  [16, 48],
])("Fourier resampling from %i to %i nodes is exact, even for modes that the new grid cannot hold", (from, to) => {
  const lastMode = (x) => (from % 2 === 0 ? Math.sin((from / 2) * x) : 0);
  const waves = (x, y) => 1 + Math.sin(7 * x + 1) * Math.cos(2 * y) + Math.cos(x - 5 * y) + lastMode(x);
  expect(largestGap(fourierResample(sampled(from, waves), to), sampled(to, waves))).toBeLessThan(1e-13);
});

test("a time is read off a ladder along a power law, and is only a bound beyond its ends", () => {
  const rungs = [1, 2, 8].map((seconds) => ({ n: 16 * seconds, seconds, error: seconds ** -2 }));
  expect(timeToReach(rungs, 1 / 25)).toEqual({ value: expect.closeTo(5, 12) });
  expect(timeToReach(rungs, 1 / 64)).toEqual({ value: expect.closeTo(8, 12) });
  expect(timeToReach(rungs, 1e-3)).toEqual({ value: 8, bound: "over" });
  expect(timeToReach(rungs, 2)).toEqual({ value: 1, bound: "under" });
});

test.each([
  [undefined, undefined, { value: 3 }],
  ["over", undefined, { value: 3, bound: "over" }],
  [undefined, "over", { value: 3, bound: "under" }],
  [undefined, "under", { value: 3, bound: "over" }],
  ["under", "over", { value: 3, bound: "under" }],
  ["over", "over", undefined],
])("a ratio of times bounded by %s and %s claims no more than is known", (above, below, ratio) => {
  expect(ratioOf({ value: 6, bound: above }, { value: 2, bound: below })).toEqual(ratio);
});

test("contestants take turns, keep their best times, and stop at the goal or past their budget", async () => {
  const turns = [];
  const contestant = (name, budget, errorAt) => ({
    name,
    budget,
    async solve(n) {
      const isRepeat = turns.includes(`${name}${n}`);
      turns.push(`${name}${n}`);
      return { seconds: isRepeat ? 3 * n : n, field: sampled(n, () => 2 * (1 + errorAt(n))) };
    },
  });
  const ladders = await climb(
    [contestant("a", 100, (n) => 1 / n), contestant("b", 3, () => 1)],
    { sizes: [2, 4, 8, 16], rounds: 2, goal: 0.2 },
    sampled(6, () => 2),
  );
  expect(turns.join(" ")).toBe("a2 b2 a2 b2 a4 b4 a4 a8 a8");
  expect(ladders[0]).toEqual([2, 4, 8].map((n) => ({ n, seconds: n, error: expect.closeTo(1 / n, 12) })));
  expect(ladders[1].map(({ n }) => n)).toEqual([2, 4]);
});
