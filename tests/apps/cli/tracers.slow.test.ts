import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { encodeNpy, readField } from "../../../src/io/index.js";
import { openPage } from "../../support/browser.js";
import { json, randomFrom, scratchFolder, semilag } from "../../support/helpers.js";
import { RUN, start, until } from "../../support/resume.js";
import { everythingIn, folderWithDye, TRACERS } from "./tracer-runs.js";

test("killed at random moments, a run with tracers still ends with the same bytes", async () => {
  const folder = folderWithDye(24, 20);
  const run = `${RUN} ${TRACERS} --set fields.dye.exact.period=1.5 --t-end 15 --save-every 0.25`;
  json(`${run} --out whole --json`, folder);
  const random = randomFrom(8);
  for (let kill = 0; kill < 8; kill++) {
    const line = `${kill === 0 ? `${run} --out` : "resume"} killed --checkpoint-every ${[0, 0.004, 100][kill % 3]}`;
    const { child, ended } = start(line, folder);
    await (kill === 0
      ? until(() => existsSync(join(folder, "killed/checkpoint.semilag")))
      : once(child.stdout, "data"));
    await sleep(kill === 0 ? 0 : 100 * random());
    child.kill("SIGKILL");
    expect(await ended).toEqual([null, "SIGKILL"]);
  }
  json("resume killed --json", folder);
  expect(everythingIn(join(folder, "killed"))).toEqual(everythingIn(join(folder, "whole")));
});

test("each player in the report moves by itself", async (context) => {
  const folder = folderWithDye(24, 20);
  json(`${RUN} ${TRACERS} --t-end 0.1 --out . --json`, folder);
  const page = await openPage(context);
  await page.goto(pathToFileURL(join(folder, "report.html")).href);
  await page.locator(".frames button").first().click();
  const titles = await page.locator(':is(#player, .player) [aria-label="text"] text').allTextContents();
  expect(titles).toEqual(["t = 0.1", "t = 0", "t = 0.1"]);
});

test("64 tracers with the longest names and expressions resume, and keep the report small", async () => {
  const folder = scratchFolder();
  const names = Array.from({ length: 64 }, (_, k) => `${"θ".repeat(30)}${k}`);
  const tracer = (k) => {
    const initial = `sin(x + ${k})*cos(y)`.padEnd(20_000);
    return { initial, exact: initial, limiter: "bounds" };
  };
  const fields = Object.fromEntries(names.map((name, k) => [name, tracer(k)]));
  writeFileSync(join(folder, "c.json"), JSON.stringify({ case: "swirl", grid: { nx: 32, ny: 32 }, fields }));
  json("run c.json --t-end 1 --out . --json", folder);
  json("resume . --t-end 1.2345678901234567 --json", folder);
  const last = await readField(readFileSync(join(folder, "result.nc")), { variable: names[63], time: -1 });
  expect(last.values).toEqual((await readField(readFileSync(join(folder, `final-${names[63]}.npy`)))).values);
  expect(statSync(join(folder, "report.html")).size).toBeLessThan(5e6);
});

test("plot draws every field, and keeps those of others when one is chosen", () => {
  const folder = folderWithDye(24, 20);
  json(`${RUN} ${TRACERS} --t-end 0.1 --out . --json`, folder);
  const { files } = json("plot . --json", folder);
  expect(files).toEqual(expect.arrayContaining(["field-002.png", "field-dye-002.png", "animation-θ.gif"]));
  json("plot . --field dye --frames 2 --json", folder);
  expect(readdirSync(join(folder, "plots")).sort()).toEqual(files.filter((f) => f !== "field-dye-002.png").sort());
  json("run swirl --nx 8 --ny 8 --out other --json", folder);
  json("plot other --frames 1 --out plots --json", folder);
  expect(readdirSync(join(folder, "plots")).join()).not.toMatch(/dye|θ/);
});

test("a sweep varies a tracer, which may come from a file", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "dye.npy"), encodeNpy(new Float64Array(64).fill(3), 8, 8));
  const line = "sweep swirl --nx 8 --ny 8 --t-end 0.1 --vary fields.dye.initial=2,dye.npy --jobs 1 --out s";
  expect(semilag(line, folder).stdout).toContain("dye_l2");
  const [header, ...rows] = readFileSync(join(folder, "s/summary.csv"), "utf8").trim().split("\n");
  const masses = rows.map((row) => Number(row.split(",")[header.split(",").indexOf("dye_mass")]));
  expect(masses.map((mass) => mass / (4 * Math.PI ** 2))).toEqual([expect.closeTo(2, 12), expect.closeTo(3, 12)]);
});

test("a sweep that is overwritten leaves no files of its old tracers", () => {
  const folder = scratchFolder();
  const line = "sweep swirl --nx 8 --ny 8 --t-end 0.1 --vary cfl=0.4 --out . --overwrite --json";
  json(`${line} --set fields.dye.initial=1`, folder);
  json(`${line} --set fields.ink.initial=1`, folder);
  expect(readdirSync(join(folder, "cfl=0.4")).filter((file) => file.startsWith("final-"))).toEqual([
    "final-ink.npy",
    "final-ink.png",
  ]);
});
