import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { json, scratchFolder } from "../../support/helpers.js";
import { MPI_KINDS, onRanks } from "../../support/mpi.js";
import { everythingIn, folderWithDye, TRACERS } from "./tracer-runs.js";

test.for(MPI_KINDS)("under %s, tracers run and resume with one process's bytes", async (kind, context) => {
  const folder = folderWithDye(16, 48);
  const run = `run vortex-patch --nx 16 --ny 48 --save-every 0.5 --diagnostics-every 0 --threads 1 ${TRACERS}`;
  const { fields } = json(`${run} --t-end 2 --out whole --json`, folder);
  expect(await onRanks(context, kind, 2, `${run} --t-end 1 --out parts --mpi`, folder)).toMatchObject({ status: 0 });
  const { stdout, stderr } = await onRanks(context, kind, 3, "resume parts --t-end 2 --mpi --json", folder);
  expect(JSON.parse(stdout).fields, stderr).toEqual(fields);
  expect(everythingIn(join(folder, "parts"))).toEqual(everythingIn(join(folder, "whole")));
});

test.for(MPI_KINDS)("under %s, species between ends run and resume with one process's bytes", async (kind, context) => {
  const folder = scratchFolder();
  const collisions = "--set species.ions.collisions={operator=dougherty,frequency=0.1}";
  const run = `run sheath --nx 24 --save-every 0.5 --diagnostics-every 0 --threads 1 ${collisions}`;
  const { final } = json(`${run} --t-end 2 --out whole --json`, folder);
  expect(await onRanks(context, kind, 2, `${run} --t-end 1 --out parts --mpi`, folder)).toMatchObject({ status: 0 });
  const { stdout, stderr } = await onRanks(context, kind, 3, "resume parts --t-end 2 --mpi --json", folder);
  expect(JSON.parse(stdout).final, stderr).toEqual(final);
  for (const file of ["result.nc", "diagnostics.csv", "final-ions.npy"])
    expect(readFileSync(join(folder, "parts", file)).equals(readFileSync(join(folder, "whole", file))), file).toBe(
      true,
    );
});
