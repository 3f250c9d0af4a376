import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { encodeNpy } from "../../../src/io/index.js";
import { CLI, json, randomFrom, scratchFolder, semilag } from "../../support/helpers.js";
import { RUN, resultsIn, snapshotsIn } from "../../support/resume.js";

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
