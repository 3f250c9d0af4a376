import { expect, test } from "vitest";
import { scratchFolder, semilag } from "../../support/helpers.js";

const COARSE = "run shear-layer --nx 24 --ny 24 --no-output";
const ADVICE = /lost [\d.]+% of its energy.*--method auto/;

test("a run by the default method that loses energy suggests auto, and no other does", () => {
  expect(semilag(COARSE).stdout).toMatch(ADVICE);
  const { stdout, stderr } = semilag(`${COARSE} --json`);
  expect([JSON.parse(stdout).time, stderr]).toEqual([8, expect.stringMatching(ADVICE)]);
  for (const flags of ["--t-end 0.1", "--method auto", "--method large-step"])
    expect(semilag(`${COARSE} ${flags}`)).toMatchObject({ status: 0, stdout: expect.not.stringMatching(ADVICE) });
});

test("init writes a config for auto, whose run says what it chose, and keeps that when it is resumed", () => {
  const folder = scratchFolder();
  semilag("init landau-strong --out mine.toml", folder);
  const rough = ["--set", "initial=abs(v) < 1 + alpha*cos(k*x)", "--nx", "16", "--t-end", "0.3", "--out", "out"];
  expect(semilag(["run", "mine.toml", ...rough], folder).stdout).toContain("auto chose split, weno order 5");
  expect(semilag("resume out --t-end 0.6", folder).stdout).toContain("auto chose split, weno order 5");
});

test("auto has no stability analysis, and says which methods have", () => {
  const { status, stderr } = semilag("stability --method auto --no-output");
  expect([status === 0, stderr]).toEqual([false, expect.stringContaining("The analysis covers")]);
});
