import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { boundsOf, planMoves } from "../src/cluster/partition.js";
import { linear, randomFrom, root, transport } from "./helpers.js";
import { onRanks } from "./mpi-helpers.js";

const [PROGRAM, CONFIGS] = ["ranks-program.js", "ranks-configs.json"].map((name) => join(root, "build", name));
const METHODS = ["flux", "advective", "large-step"];
const ENDS = { rotation: 1, swirl: 1.5, "landau-strong": 1.5, "kelvin-helmholtz": 4, "vortex-patch": 4 };

const everyModel = Object.entries(ENDS).flatMap(([name, end]) =>
  [...METHODS, ...(name === "landau-strong" ? ["split"] : [])].map((method) => ({
    case: name,
    grid: { nx: 21, ny: 50 },
    scheme: { method },
    time: { end },
  })),
);

const edge = fc.constantFrom("periodic", "open", "wall");
const sizes = { nx: fc.integer({ min: 5, max: 40 }), ny: fc.integer({ min: 40, max: 90 }) };
const weights = fc.constantFrom({}, { interpolation: "weno-z" }, linear(3), linear(7));
const sample = (record, numRuns) => fc.sample(fc.record(record), { seed: 8, numRuns });
const noise = ({ nx, ny }) => Array.from({ length: nx * ny }, randomFrom(nx));
const psi = ({ nx, ny }) =>
  Array.from({ length: nx * ny }, (_, k) => (3 * Math.floor(k / nx)) / ny + Math.sin((2 * Math.PI * (k % nx)) / nx));

const flows = sample(
  {
    grid: fc.record({ ...sizes, boundaryX: edge, boundaryY: edge }),
    velocity: fc.constantFrom(
      { u: "1 + sin(y)", v: "2*cos(x) - 0.5" },
      { u: 0.3, v: "1 + sin(y)/2" },
      { u: "cos(3*t)", v: "sin(x + 2*t)" },
      { streamFunction: "2*sin(x)*sin(y)" },
      undefined,
    ),
    method: fc.constantFrom(...METHODS),
    weights,
    limits: fc.boolean(),
    isNoisy: fc.boolean(),
    isFixed: fc.boolean(),
  },
  60,
).map(({ grid, velocity = { streamFunction: psi(grid) }, method, weights, limits, isNoisy, isFixed }) =>
  transport({
    grid,
    velocity,
    initial: isNoisy ? noise(grid) : "(x < 3)*(y > 2)",
    scheme: { method, ...weights, limiter: limits && method !== "advective" ? "positive" : "none" },
    time: { end: method === "flux" ? 0.3 : 1.5, ...(isFixed && { dt: method === "flux" ? 0.02 : 0.4 }) },
  }),
);

const plasmas = sample(
  {
    grid: fc.record({ ...sizes, boundaryY: edge }),
    method: fc.constantFrom(...METHODS, "split", "split"),
    weights,
    limits: fc.boolean(),
  },
  24,
).map(({ grid, method, weights, limits }) => ({
  case: "landau-strong",
  grid: { ...grid, y: [-3, 3], ...(method === "split" && grid.boundaryY === "wall" && { boundaryY: "open" }) },
  initial: "(1 + 0.9*cos(k*x)) * (abs(v) < 2.5)",
  scheme: {
    method,
    ...weights,
    ...(method === "split" && { splitting: limits ? 4 : 2 }),
    limiter: limits && method !== "advective" ? "positive" : "none",
  },
  time: { end: 0.6 },
}));

const vortices = sample(
  { grid: fc.record(sizes), method: fc.constantFrom("flux", "large-step"), threads: fc.constantFrom(1, 2) },
  8,
).map(({ grid, method, threads }) => ({
  case: "vortex-patch",
  grid,
  threads,
  scheme: { method, limiter: "bounds" },
  time: { end: 1.5 },
}));

const others = [
  { case: "swirl", grid: { nx: 9, ny: 60 }, scheme: linear(10), time: { end: 0.1 } },
  { case: "shear-layer", grid: { nx: 3, ny: 41 }, scheme: { quadrature: "opt4" }, time: { end: 0.5 } },
  { case: "swirl", grid: { nx: 10, ny: 44 }, initial: "log(3 - y)" },
  { case: "translation", grid: { nx: 10, ny: 44 }, initial: "y < 3", time: { cfl: 4, end: 50 } },
];
const configs = [...everyModel, ...flows, ...plasmas, ...vortices, ...others];
let alone: string[];

beforeAll(() => {
  buildSync({
    entryPoints: [join(root, "tests/ranks-program.ts")],
    outfile: PROGRAM,
    bundle: true,
    format: "esm",
    platform: "node",
    external: ["koffi"],
  });
  writeFileSync(CONFIGS, JSON.stringify(configs));
  alone = execFileSync(process.execPath, [PROGRAM, CONFIGS], { encoding: "utf8" }).trimEnd().split("\n");
});

test("the problems below are solved, some with a limiter at work, and two fail as meant", () => {
  expect(alone).toHaveLength(configs.length);
  expect(alone.slice(0, everyModel.length).filter((line) => !/^\d+ steps/.test(line))).toEqual([]);
  expect(alone.filter((line) => /^\d+ steps/.test(line)).length).toBeGreaterThan(0.9 * configs.length);
  expect(alone.filter((line) => line.includes("limited,")).length).toBeGreaterThan(20);
  expect(alone.slice(-2)).toEqual([expect.stringContaining("NaN at node (0, 43)"), expect.stringContaining("blew up")]);
});

test.for([
  ["Open MPI", 2],
  ["Open MPI", 3],
  ["MPICH", 3],
  ["MPICH", 5],
])("%s on %i ranks gives the bits and the errors of no MPI", async ([kind, ranks], context) => {
  const { status, stdout, stderr } = await onRanks(context, kind, ranks, [PROGRAM, CONFIGS, "mpi"]);
  expect([status, stderr]).toEqual([0, ""]);
  const lines = stdout.trimEnd().split(/\r?\n/);
  const labelled = (results) =>
    configs.map(
      (config, k) => `${JSON.stringify(config, (_, value) => (value?.length > 99 ? "array" : value))}: ${results[k]}`,
    );
  // Order 7 needs twelve rows to a rank.
  const isTooThin = (line) => ranks === 5 && /too few rows for 5 ranks: the stencil needs 12/.test(line);
  expect(labelled(lines.map((line, k) => (isTooThin(line) ? alone[k] : line)))).toEqual(labelled(alone));
});

test("every rank gets exactly the rows it wants, however far away they are", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 2, max: 7 }),
      fc.integer({ min: 0, max: 40 }),
      fc.integer({ min: 1, max: 150 }),
      fc.boolean(),
      (size, extra, depth, wraps) => {
        const total = 8 * size + extra;
        const bounds = boundsOf(total, size, 4);
        const plans = bounds
          .slice(1)
          .map((_, rank) =>
            planMoves(bounds, rank, (first, last) => [first - depth, last + depth], wraps ? "periodic" : 8),
          );
        for (const [rank, moves] of plans.entries()) {
          const got = new Map();
          for (const { from, fromRow, toRow, count } of moves.filter(({ to }) => to === rank))
            for (let k = 0; k < count; k++) got.set(bounds[rank] + toRow + k, bounds[from] + fromRow + k);
          const [low, high] = [
            rank === 0 && !wraps ? -Infinity : bounds[rank],
            rank === size - 1 && !wraps ? Infinity : bounds[rank + 1],
          ];
          const wanted = Array.from(
            { length: bounds[rank + 1] - bounds[rank] + 2 * depth },
            (_, k) => bounds[rank] - depth + k,
          ).filter((row) => (row < low || row >= high) && (wraps || (row >= -8 && row < total + 8)));
          expect([...got]).toEqual(wanted.map((row) => [row, wraps ? ((row % total) + total) % total : row]));
          for (const [peer, theirs] of plans.entries())
            expect(moves.filter(({ from, to }) => from === rank && to === peer)).toEqual(
              theirs.filter(({ from, to }) => from === rank && to === peer),
            );
        }
      },
    ),
    { seed: 8 },
  );
});
