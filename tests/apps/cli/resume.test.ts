import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readField } from "../../../src/io/index.js";
import { json, open, root, scratchFolder, semilag } from "../../support/helpers.js";
import { snapshotsIn, start, until } from "../../support/resume.js";

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s makes a checkpoint, and meanwhile nothing else may write there", async (signal, code) => {
  const folder = scratchFolder();
  const { child, ended } = start("run step-1d --t-end 1e6 --diagnostics-every 0.1 --out busy", folder);
  const table = join(folder, "busy/diagnostics.csv");
  await until(() => existsSync(table) && readFileSync(table).length > 400);
  const rival = signal === "SIGINT" ? "resume busy" : "run swirl --out busy --overwrite";
  expect(semilag(rival, folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`being written by process ${child.pid}`),
  });
  child.kill(signal);
  child.kill(signal);
  expect(await ended).toEqual([code, null]);
  const lastRow = readFileSync(table, "utf8").trimEnd().split("\n").at(-1);
  expect(json("inspect busy --json", folder).time).toBeGreaterThanOrEqual(Number.parseFloat(lastRow));
});

test("the library's checkpoint goes on in the command", async () => {
  const folder = scratchFolder();
  const sim = await open({ case: "shear-layer", grid: { nx: 16, ny: 16 }, time: { end: 2 } });
  await sim.step(2);
  writeFileSync(join(folder, "mine.semilag"), sim.checkpoint());
  json("resume mine.semilag --json", folder);
  await sim.run();
  expect((await readField(readFileSync(join(folder, "runs/mine/final.npy")))).values).toEqual(sim.field());
});

test("a folder from an earlier release goes on", () => {
  const folder = scratchFolder();
  cpSync(join(root, "tests/fixtures/folder-v1"), folder, { recursive: true });
  const before = snapshotsIn(folder);
  const { initial, final } = json("resume . --t-end 1 --json", folder);
  expect(final.mass + final.outflow).toBeCloseTo(initial.mass, 12);
  expect(snapshotsIn(folder)).toEqual([...before, [0.75, expect.any(String)], [1, expect.any(String)]]);
});
