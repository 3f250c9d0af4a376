import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect } from "vitest";
import { methodNames } from "../../src/methods/index.js";
import { root } from "./helpers.js";
import { onRanks } from "./mpi.js";

/** Those that solve every model. */
export const METHODS = methodNames(({ solves }) => !solves);
const ENDS = { rotation: 1, swirl: 1.5, "landau-strong": 1.5, "kelvin-helmholtz": 4, "vortex-patch": 4 };

const CHOSEN = [
  { case: "shear-layer", grid: { nx: 96, ny: 101 }, time: { end: 3 }, fields: { dye: { initial: "x < 3" } } },
  { case: "landau-strong", grid: { nx: 21, ny: 70 }, initial: "abs(v - 4) < 1 + cos(k*x)/4", time: { end: 1 } },
].map((config) => ({ ...config, scheme: { method: "auto" } }));

const FLUIDS = ["beta-jets", "rayleigh-benard", "plume"].map((name) => ({
  case: name,
  grid: { nx: 37, ny: 50 },
  time: { end: 0.3 },
}));

const PLASMAS = [
  { case: "sod", grid: { nx: 37, ny: 61 }, time: { end: 0.01 } },
  { case: "landau-collisional", grid: { nx: 21, ny: 70 }, time: { end: 1 } },
];

export const everyModel = Object.entries(ENDS)
  .flatMap(([name, end]) =>
    [...METHODS, "auto", ...(name === "landau-strong" ? ["split"] : [])].map((method) => ({
      case: name,
      grid: { nx: 21, ny: 50 },
      scheme: { method },
      time: { end },
    })),
  )
  .concat(CHOSEN, FLUIDS, PLASMAS);

/** Solves the configs with no MPI, and gives their digests and a check that ranks find the same. */
export function digestsOf(name, configs) {
  const [program, list] = ["js", "json"].map((type) => join(root, "build", `ranks-${name}.${type}`));
  buildSync({
    entryPoints: [join(root, "tests/support/ranks-program.ts")],
    outfile: program,
    bundle: true,
    format: "esm",
    platform: "node",
    external: ["koffi"],
  });
  writeFileSync(list, JSON.stringify(configs));
  const alone = execFileSync(process.execPath, [program, list], { encoding: "utf8" }).trimEnd().split("\n");
  const expectSameOn = async (context, kind, ranks) => {
    const { status, stdout, stderr } = await onRanks(context, kind, ranks, [program, list, "mpi"]);
    expect([status, stderr]).toEqual([0, ""]);
    const lines = stdout.trimEnd().split(/\r?\n/);
    const labelled = (results) =>
      configs.map(
        (config, k) => `${JSON.stringify(config, (_, value) => (value?.length > 99 ? "array" : value))}: ${results[k]}`,
      );
    // Order 7 needs twelve rows to a rank.
    const isTooThin = (line) => ranks === 5 && /too few rows for 5 ranks: the stencil needs 12/.test(line);
    expect(labelled(lines.map((line, k) => (isTooThin(line) ? alone[k] : line)))).toEqual(labelled(alone));
  };
  return { alone, expectSameOn };
}
