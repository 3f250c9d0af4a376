import { expect, test } from "vitest";
import { scratchFolder, semilag } from "../../support/helpers.js";
import { MPI_KINDS, onRanks } from "../../support/mpi.js";
import { SMALL } from "../../support/sweep.js";

test.for(MPI_KINDS)("under %s the ranks share the runs, and one speaks", async (kind, context) => {
  const folder = scratchFolder();
  const { status, stdout, stderr } = await onRanks(
    context,
    kind,
    2,
    `${SMALL} --vary cfl=0.3,-1,0.5,0.7 --mpi --out . --json`,
    folder,
  );
  expect([status, JSON.parse(stdout)]).toEqual([1, expect.objectContaining({ done: 3, failed: 1 })]);
  expect(stderr.match(/^\[\d\/4\]/gm)).toHaveLength(4);
  expect(JSON.parse(semilag(`${SMALL} --vary cfl=0.3,0.5,0.7 --out . --json`, folder).stdout)).toMatchObject({
    kept: 3,
    done: 0,
  });
});
