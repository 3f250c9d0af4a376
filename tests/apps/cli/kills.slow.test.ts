import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { json, randomFrom, scratchFolder } from "../../support/helpers.js";
import { RUN, resultsIn, snapshotsIn, start, until } from "../../support/resume.js";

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
