import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { needNode24 } from "../../support/helpers.js";
import { FLAG, FOUR, watchedNode } from "../../support/lanes.js";
import { MPI_KINDS, onRanks } from "../../support/mpi.js";

const RUN = "run landau-strong --method split --nx 101 --ny 96 --t-end 10 --threads 1";

test.for(MPI_KINDS)("under %s every rank has four lanes, and the bits of two", async (kind, context) => {
  const node = needNode24(context);
  const { folder, env, semilag, takeLog } = watchedNode(node);
  const { status, stdout, stderr } = await onRanks(context, kind, 2, `${RUN} --mpi --out ranks`, folder, env, node);
  expect([status, stdout.includes(FOUR)], stderr).toEqual([0, true]);
  const { flags, kernels } = takeLog();
  expect(flags.filter((flag) => flag === FLAG)).toHaveLength(2);
  const alone = semilag(`${RUN} --no-output`);
  expect(alone.trials).toEqual([]);
  expect(kernels).toEqual([...alone.kernels, ...alone.kernels]);
  semilag(`${RUN} --out alone`, { SEMILAG_LANES: "2" });
  const [divided, whole] = ["ranks", "alone"].map((name) => readFileSync(join(folder, name, "final.npy")));
  expect(divided.equals(whole)).toBe(true);
});
