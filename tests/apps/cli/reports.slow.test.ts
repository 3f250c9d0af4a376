import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { json, needProgram, scratchFolder } from "../../support/helpers.js";

test("reproduce --quick passes, and writes a report that needs nothing else", () => {
  const folder = scratchFolder();
  const { passes, checks } = json("reproduce --quick --threads 1 --out . --json", folder);
  expect([passes, checks.length]).toEqual([true, 172]);
  const html = readFileSync(join(folder, "report.html"), "utf8");
  expect(html.match(/<svg/g)).toHaveLength(50);
  expect(html).not.toMatch(/NaN[ ,L"<]|<script|(src|href)="(?!data:|#)/);
});

test("bench times every section, once its implementations agree", (context) => {
  needProgram(context, ["cc"]);
  const folder = scratchFolder();
  writeFileSync(join(folder, "baseline.js"), "console.log(JSON.stringify({ nsPerCellStep: 123 }))");
  const report = json(["bench", "--quick", "--json"]);
  expect(report.kernels.largestDisagreement).toBeLessThan(1e-12);
  expect(report.kernels.tasks.map(({ timings }) => Object.keys(timings))).toEqual(
    Array(7).fill(["semilag", "JavaScript", "C"]),
  );
  expect([report.steps, report.sizes, report.tails, report.footprint].map((rows) => rows.length)).toEqual([
    12, 5, 1, 5,
  ]);
  const { steps } = json(["bench", "--quick", "--only", "steps", "--baseline", "node baseline.js", "--json"], folder);
  expect(steps[0].against.median).toBeCloseTo(123, 9);
});
