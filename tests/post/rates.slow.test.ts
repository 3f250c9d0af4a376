import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder, semilag } from "../support/helpers.js";

test("a sweep leaves the rate blank where it was asked for one and found none, and says why", () => {
  const folder = scratchFolder();
  const { stderr } = semilag(
    "sweep translation --nx 8 --ny 8 --set fit.of=l2 --vary cfl=0.4 --jobs 1 --out runs",
    folder,
  );
  expect(stderr).toContain("no stretch of l2 is exponential");
  expect(readFileSync(join(folder, "runs/summary.csv"), "utf8")).toMatch(/^cfl,status,rate,time,.*\n0.4,done,,1.2,/);
});
