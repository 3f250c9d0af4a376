import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { needNode24 } from "../../support/helpers.js";
import { FLAG, FOUR, watchedNode } from "../../support/lanes.js";

const RUN = "run swirl --nx 20 --ny 20 --t-end 0.1 --no-output";

test("four lanes are turned on after a self-test, which is run once", (context) => {
  const { semilag } = watchedNode(needNode24(context));
  for (const trials of [["fused", "plain"], []])
    expect(semilag(RUN)).toMatchObject({
      status: 0,
      stderr: "",
      stdout: expect.stringContaining(FOUR),
      trials,
      flags: [FLAG],
    });
});

test("SEMILAG_LANES=2 turns them off, even if Node was given the flag", (context) => {
  const { semilag, cache } = watchedNode(needNode24(context));
  const off = { status: 0, stderr: "", stdout: expect.not.stringContaining(FOUR), trials: [] };
  expect(semilag(RUN, { SEMILAG_LANES: "2" })).toMatchObject({ ...off, flags: [] });
  expect(semilag(RUN, { SEMILAG_LANES: "2" }, [FLAG])).toMatchObject({ ...off, flags: [FLAG.replace("--", "--no-")] });
  expect(existsSync(cache)).toBe(false);
});

test("a Node before 24 tests nothing and keeps nothing", () => {
  const { semilag, cache } = watchedNode(process.execPath);
  const older = 'data:text/javascript,Object.defineProperty(process.versions, "node", { value: "22.12.0" })';
  const result = semilag(RUN, {}, ["--import", older]);
  expect(result).toMatchObject({ status: 0, stdout: expect.not.stringContaining(FOUR), trials: [], flags: [] });
  expect(existsSync(cache)).toBe(false);
});

test.each(["8", "off"])("SEMILAG_LANES=%s is bad input", (value) => {
  const { status, stderr } = watchedNode(process.execPath).semilag(RUN, { SEMILAG_LANES: value });
  expect(status).toBe(2);
  expect(stderr).toMatch(new RegExp(`^error: .*SEMILAG_LANES.*${value}.*must be 2.* or 4`));
});
