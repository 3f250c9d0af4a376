import { expect, test } from "vitest";
import { arenaConfig, makeArena } from "../../src/apps/bench/arena.js";
import { checkAgreement } from "../../src/apps/bench/contest.js";
import { PlainContestant } from "../../src/apps/bench/plain.js";
import { SimdContestant } from "../../src/apps/bench/simd.js";
import { pairedRatio, summarize } from "../../src/apps/bench/timing.js";
import { failure, open } from "../support/helpers.js";

test("a contestant that solves a slightly different problem is refused", async () => {
  const arena = makeArena(32, (await open(arenaConfig(32))).field());
  const judge = await SimdContestant.create(arena);
  expect(await checkAgreement([judge, new PlainContestant(arena)])).toBeLessThan(1e-13);
  const wrong = new PlainContestant({ ...arena, u: arena.u.map((speed) => speed * (1 + 1e-8)) });
  expect((await failure(() => checkAgreement([judge, wrong]))).code).toBe("DISAGREEMENT");
  judge.close();
});

test("figures are medians, and ratios are taken within rounds", () => {
  expect(summarize([9, 100, 10, 11, 8])).toEqual({ median: 10, best: 8, spread: 0.2 });
  expect(pairedRatio([2, 20, 9], [1, 10, 1])).toBe(2);
});
