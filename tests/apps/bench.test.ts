import { expect, test } from "vitest";
import { checkAgreement } from "../../src/apps/bench/comparison.js";
import { PlainImplementation } from "../../src/apps/bench/plain.js";
import { makeProblem, problemConfig } from "../../src/apps/bench/problem.js";
import { SimdImplementation } from "../../src/apps/bench/simd.js";
import { pairedRatio, summarize } from "../../src/apps/bench/timing.js";
import { failure, open } from "../support/helpers.js";

test("an implementation that solves a slightly different problem is refused", async () => {
  const problem = makeProblem(32, (await open(problemConfig(32))).field());
  const reference = await SimdImplementation.create(problem);
  expect(await checkAgreement([reference, new PlainImplementation(problem)])).toBeLessThan(1e-13);
  const wrong = new PlainImplementation({ ...problem, u: problem.u.map((speed) => speed * (1 + 1e-8)) });
  expect((await failure(() => checkAgreement([reference, wrong]))).code).toBe("DISAGREEMENT");
  reference.close();
});

test("figures are medians, and ratios are taken within rounds", () => {
  expect(summarize([9, 100, 10, 11, 8])).toEqual({ median: 10, best: 8, spread: 0.2 });
  expect(pairedRatio([2, 20, 9], [1, 10, 1])).toBe(2);
});
