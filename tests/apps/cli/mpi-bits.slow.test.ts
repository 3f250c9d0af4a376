import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { digestsOf, everyModel, METHODS } from "../../support/divided.js";
import { fluidConfigs } from "../../support/fluids.js";
import { linear, randomFrom, transport } from "../../support/helpers.js";
import { randomPlasmas } from "../../support/plasmas.js";
import { tracerConfigs } from "../../support/tracers.js";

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

/** Inflow into a divergent flow, a flow along open edges, and a deficit whose nearest room is ranks away. */
const edges = METHODS.flatMap((method) => {
  const grid = { nx: 13, ny: 67, boundaryX: "open", boundaryY: "open" };
  const scheme = { method, limiter: method === "advective" ? "none" : "positive", ...linear(5) };
  return [
    { grid: { ...grid, background: 1 }, initial: "x < y", velocity: { u: "1 + x/4", v: "sin(t) - 3 + y/5" } },
    { grid, initial: "x < y", velocity: { streamFunction: "sin(x/2)*sin(y/2)" } },
    { grid, initial: "exp(-99*(y - 5)^2)", velocity: { v: 1 } },
  ].map((config) => transport({ ...config, scheme, time: { end: 1.5 } }));
});

const others = [
  { case: "swirl", grid: { nx: 9, ny: 60 }, scheme: linear(10), time: { end: 0.1 } },
  { case: "shear-layer", grid: { nx: 3, ny: 41 }, scheme: { quadrature: "opt4" }, time: { end: 0.5 } },
  { case: "swirl", grid: { nx: 10, ny: 44 }, initial: "log(3 - y)" },
  { case: "translation", grid: { nx: 10, ny: 44 }, initial: "y < 3", time: { cfl: 4, end: 50 } },
];
const fluids = [
  // Whatever mentions t would take 128 steps.
  ...fluidConfigs(1000, 30, 60).map((config) => ({
    ...config,
    time: /\bt\b/.test(JSON.stringify(config)) ? { end: 0.1, dt: 0.025 } : { end: 0.1 },
  })),
  // Some ranks then have no share of the modes.
  { case: "rayleigh-benard", grid: { nx: 5, ny: 64 }, time: { end: 0.05 } },
  { case: "rising-bubble", grid: { nx: 100, ny: 110 }, time: { end: 0.5 } },
];
const configs = [
  ...everyModel,
  ...tracerConfigs,
  ...fluids,
  ...flows,
  ...plasmas,
  ...vortices,
  ...edges,
  ...randomPlasmas(60, 5, 60),
  ...others,
];
let digests: ReturnType<typeof digestsOf>;

beforeAll(() => {
  digests = digestsOf("sampled", configs);
});

test("the problems below are solved, some with a limiter at work, and two fail as meant", () => {
  const { alone } = digests;
  expect(alone).toHaveLength(configs.length);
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
  await digests.expectSameOn(context, kind, ranks);
});
