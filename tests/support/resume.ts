import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { openClassic } from "../../src/io/formats/netcdf/classic.js";
import { sourceOf } from "../../src/support/bytes.js";
import { CLI } from "./helpers.js";

export const RUN = "run swirl --nx 24 --ny 20 --save-every 0.05 --diagnostics-every 0 --threads 1";
export const resultsIn = (folder) =>
  ["final.npy", "diagnostics.csv", "result.nc"].map((name) => readFileSync(join(folder, name), "base64"));

export function snapshotsIn(folder) {
  const { variables } = openClassic(sourceOf(readFileSync(join(folder, "result.nc"))));
  const [time, f] = ["time", "f"].map((name) => variables.find((each) => each.name === name));
  return [...time.read([null])].map((t, k) => [t, f.read([k, null, null]).join()]);
}

export function start(args, cwd) {
  const child = spawn(process.execPath, [CLI, ...args.split(" ")], { cwd });
  onTestFinished(() => child.kill("SIGKILL"));
  return { child, ended: once(child, "exit") };
}

export async function until(condition) {
  for (let waited = 0; !condition(); waited++) {
    if (waited > 60_000) throw new Error("It never happened");
    await sleep(1);
  }
}
