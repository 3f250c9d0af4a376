import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { sourceOf } from "../src/bytes.js";
import { encodeNpy, readField } from "../src/io/index.js";
import { openClassic } from "../src/io/netcdf-classic.js";
import { CLI, json, open, randomFrom, root, scratchFolder, semilag } from "./helpers.js";

const RUN = "run swirl --nx 24 --ny 20 --save-every 0.05 --diagnostics-every 0 --threads 1";
const resultsIn = (folder) =>
  ["final.npy", "diagnostics.csv", "result.nc"].map((name) => readFileSync(join(folder, name), "base64"));

function snapshotsIn(folder) {
  const { variables } = openClassic(sourceOf(readFileSync(join(folder, "result.nc"))));
  const [time, f] = ["time", "f"].map((name) => variables.find((each) => each.name === name));
  return [...time.read([null])].map((t, k) => [t, f.read([k, null, null]).join()]);
}

function start(args, cwd) {
  const child = spawn(process.execPath, [CLI, ...args.split(" ")], { cwd });
  onTestFinished(() => child.kill("SIGKILL"));
  return { child, ended: once(child, "exit") };
}

async function until(condition) {
  for (let waited = 0; !condition(); waited++) {
    if (waited > 60_000) throw new Error("It never happened");
    await sleep(1);
  }
}

test("killed at 50 random moments, a run still ends with the same bytes", async () => {
  const folder = scratchFolder();
  const out = join(folder, "killed");
  const run = `${RUN} --t-end 30 --save-every 0.25`;
  json(`${run} --out whole --json`, folder);
  const whole = snapshotsIn(join(folder, "whole"));
  const random = randomFrom(50);
  const counts = new Set();
  for (let kill = 0; kill < 50; kill++) {
    // Checkpoints at every step put most kills in the middle of one; rare ones leave much to cut back.
    const { child, ended } = start(
      `${kill === 0 ? `${run} --out` : "resume"} killed --checkpoint-every ${[0, 0.004, 100][kill % 3]}`,
      folder,
    );
    await (kill === 0 ? until(() => existsSync(join(out, "checkpoint.semilag"))) : once(child.stdout, "data"));
    await sleep(kill === 0 ? 0 : 50 * random());
    child.kill("SIGKILL");
    expect(await ended).toEqual([null, "SIGKILL"]);
    const snapshots = existsSync(join(out, "result.nc")) ? snapshotsIn(out) : [];
    expect(snapshots).toEqual(whole.slice(0, snapshots.length));
    counts.add(snapshots.length);
  }
  expect(counts.size).toBeGreaterThan(1);
  json("resume killed --threads 2 --json", folder);
  expect(resultsIn(out)).toEqual(resultsIn(join(folder, "whole")));
  expect(readdirSync(out)).toEqual(readdirSync(join(folder, "whole")));
});

/** Makes writes fail, part-way, once so many bytes have been written. */
const diskOf = (bytes) =>
  `data:text/javascript,${encodeURIComponent(`
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
const write = fs.writeSync;
let room = ${bytes};
fs.writeSync = (file, data, from, length, at) => {
  if (file <= 2) return write(file, data, from, length, at);
  if (room === 0) throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
  const written = write(file, data, from, Math.min(length, room), at);
  room -= written;
  return written;
};
syncBuiltinESMExports();`)}`;

test("a disk that fills, again and again, loses nothing", () => {
  const folder = scratchFolder();
  json(`${RUN} --out whole --json`, folder);
  const whole = snapshotsIn(join(folder, "whole"));
  const random = randomFrom(2);
  let failures = 0;
  for (let args = `${RUN} --checkpoint-every 0 --out full`; failures < 12; args = "resume full") {
    const room = Math.round(25_000 + (failures < 6 ? 200_000 : 40_000) * random());
    const { status, stderr } = spawnSync(process.execPath, ["--import", diskOf(room), CLI, ...args.split(" ")], {
      cwd: folder,
      encoding: "utf8",
    });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/semilag resume full.*no space left/s)]);
    const snapshots = snapshotsIn(join(folder, "full"));
    expect(snapshots).toEqual(whole.slice(0, snapshots.length));
    expect(readFileSync(join(folder, "full/diagnostics.csv"), "utf8").at(-1)).toBe("\n");
    if (++failures > 5 && snapshots.length === whole.length) break;
  }
  json("resume full --json", folder);
  expect(resultsIn(join(folder, "full"))).toEqual(resultsIn(join(folder, "whole")));
});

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

test("a finished run goes on to a later time, with no gap or repeat, though its inputs are gone", () => {
  const folder = scratchFolder();
  const values = Float64Array.from(
    { length: 192 },
    (_, k) => Math.sin(((k % 16) * Math.PI) / 8) * Math.sin((Math.floor(k / 16) * Math.PI) / 6),
  );
  writeFileSync(join(folder, "f.npy"), encodeNpy(values, 16, 12));
  const run =
    "run translation --set initial=f.npy --set velocity.streamFunction=f.npy --save-every 0.5 --diagnostics-every 0 --json";
  const whole = json(`${run} --t-end 2 --out whole`, folder);
  json(`${run} --t-end 1 --out parts`, folder);
  rmSync(join(folder, "f.npy"));
  expect(semilag("resume parts --t-end 0.5", folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("backwards"),
  });
  expect(json("resume parts --t-end 2 --json", folder)).toEqual({ ...whole, seconds: expect.any(Number) });
  expect(resultsIn(join(folder, "parts"))).toEqual(resultsIn(join(folder, "whole")));
  truncateSync(join(folder, "parts/result.nc"), 9000);
  expect(semilag("resume parts", folder)).toMatchObject({ status: 2, stderr: expect.stringContaining("shorter than") });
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
