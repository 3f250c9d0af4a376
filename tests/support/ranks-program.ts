// Solves a file's configs, one after another in one job, and prints a digest of all that each could write.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { withJob } from "../../src/apps/cli/job.js";
import { resolveProblem } from "../../src/config/resolve.js";
import { partsFor } from "../../src/simulation/create.js";
import { fieldsOf } from "../../src/simulation/settings.js";

const [path, mpi] = process.argv.slice(2);
await withJob({ mpi: mpi !== undefined }, async ({ decomposition, drive, isLeader }) => {
  for (const config of JSON.parse(readFileSync(path, "utf8"))) {
    const problem = resolveProblem(config);
    const solved = async (sim) => {
      const hash = createHash("sha256");
      await sim.run({
        onProgress: () => hash.update(JSON.stringify(fieldsOf(sim.settings).map((name) => sim.diagnostics(name)))),
      });
      for (const piece of [...sim.snapshot(true), ...sim.checkpointPieces(undefined)]) hash.update(piece);
      console.log(`${sim.steps} steps, ${sim.diagnostics().limited > 0 ? "limited, " : ""}${hash.digest("hex")}`);
    };
    await partsFor(problem, () => {}, decomposition)
      .then((parts) => drive(parts, solved))
      .catch((error) => isLeader && console.log(error.message));
  }
});
