import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { landauRoot } from "../../../src/numerics/landau.js";
import { summaryCsv } from "../../../src/post/sweep/summary.js";
import { combinationsOf, variationOf } from "../../../src/post/sweep/variations.js";
import { failure, json, root, scratchFolder, semilag } from "../../support/helpers.js";

test("ranges include their ends, and lists split outside brackets", async () => {
  expect(variationOf("k", "0.3:0.6:0.05").values).toEqual(["0.3", "0.35", "0.4", "0.45", "0.5", "0.55", "0.6"]);
  expect(variationOf("k", "0.2:-0.15:-0.1, max(1, 2), [0,1], x>0?1:2").values).toEqual([
    "0.2",
    "0.1",
    "0",
    "-0.1",
    "max(1, 2)",
    "[0,1]",
    "x>0?1:2",
  ]);
  for (const text of ["1:2", "1:2:0", "2:1:1", "1:2:1:1", "1,,2", "1,1", "0:1:1e-12", "pi/8:pi/4:pi/16"])
    await failure(() => variationOf("k", text));
  await failure(() => combinationsOf(["a", "b"].map((name) => variationOf(name, "1:1000:1"))));
});

test("every combination has a folder of its own, inside the sweep's", () => {
  const folders = combinationsOf([variationOf("..", "../x,..*x,pi/2,PI/2,1"), variationOf("b", "1,2")]).map(
    ({ folder }) => folder.toLowerCase(),
  );
  expect(new Set(folders).size).toBe(10);
  expect(folders.filter((name) => !/^\w[\w.,=+-]*$/.test(name))).toEqual([]);
});

test("users' text stays text in the table", () => {
  const runs = [{ values: ["=cmd|a", "-1"], folder: "f", status: "failed", error: 'a "b",\nc' }];
  expect(summaryCsv({ variations: [{ name: "initial" }, { name: "status" }], runs })).toBe(
    'initial,parameters.status,status,folder,error\n\'=cmd|a,-1,failed,f,"a ""b"", c"\n',
  );
});

test.each([
  [0.3, 1.159846, -0.01262],
  [0.5, 1.415662, -0.153359],
  [1, 2.045905, -0.85133],
])("the Landau root at k = %f is the known one", (k, frequency, rate) => {
  expect(landauRoot(k)).toEqual({ frequency: expect.closeTo(frequency, 5), rate: expect.closeTo(rate, 5) });
});

test.each([
  ["sweep landau-weak --vary alpah=1,2", /Did you mean "alpha"/],
  ["sweep landau-weak --vary k", /name=value/],
  ["sweep landau-weak --vary nx=8,16 --nx 4", /given twice/],
  ["sweep landau-weak --vary k=1,2 --jobs 0", /--jobs/],
  ["sweep landau-weak --vary save-every=1,2", /Set it with --save-every/],
])("`semilag %s` is refused before anything is written", (line, message) => {
  const folder = scratchFolder();
  expect(semilag(line, folder)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(folder)).toEqual([]);
});

test("a sweep from an earlier release goes on", () => {
  const folder = scratchFolder();
  cpSync(join(root, "tests/fixtures/sweep-v1"), folder, { recursive: true });
  const { runs } = json("sweep translation --nx 10 --ny 10 --t-end 0.2 --vary cfl=0.4,0.8 --out . --json", folder);
  expect(runs.map(({ status }) => status)).toEqual(["kept", "done"]);
  expect(semilag("resume .", folder).stderr).toMatch(/holds a sweep.*same semilag sweep command/);
});
