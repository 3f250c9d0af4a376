// Random flows with no divergence, between any edges, by any method and step; and what must hold in all of them.
import fc from "fast-check";
import { expect } from "vitest";
import { sum } from "../reference/grid.js";
import { largestGap, linear, massDrift, randomFrom } from "./helpers.js";
import { l2Rise, watched } from "./watched.js";

/** An open edge is either run along or flowed through. */
const edge = fc.constantFrom("periodic", "wall", "along", "through");
const size = fc.integer({ min: 30, max: 47 });
const choices = fc.record({
  seed: fc.nat(),
  edges: fc.tuple(edge, edge),
  n: fc.tuple(size, size),
  method: fc.constantFrom("flux", "advective", "large-step", "large-step"),
  weights: fc.constantFrom({}, { interpolation: "weno-z" }, linear(3), linear(5), linear(9)),
  limiter: fc.constantFrom("none", "none", "positive", "bounds"),
  cfl: fc.constantFrom(1, 3.3, 8, 16, 200),
  isSteady: fc.boolean(),
  isSmooth: fc.boolean(),
});

/** Gives the config in which the coordinates are the expressions X and Y. `sign` is -1 if that is a mirror image. */
function problemOf({ seed, edges, n, method, weights, limiter, cfl, isSteady, isSmooth }) {
  return (X = "x", Y = "y", sign = 1) => {
    const random = randomFrom(seed);
    const between = (low, high) => `(${low + (high - low) * random()})`;
    const isClosed = (axis) => edges[axis] === "wall" || edges[axis] === "along";
    const factor = (axis) => {
      const [s, waves] = [[X, Y][axis], 1 + Number(random() < 0.3)];
      if (isClosed(axis)) return `sin(${waves}*pi*${s})`;
      return `sin(${edges[axis] === "periodic" ? "2*pi" : between(1, 5)}*${s} + ${between(0, 6)})`;
    };
    const psi = [
      `${between(0.05, 0.12)}*${factor(0)}*${factor(1)}`,
      `${between(-0.06, 0.06)}*${factor(0)}*${factor(1)}*cos(${isSteady ? 0 : `${between(1, 6)}*t`})`,
      ...[0, 1].filter((axis) => !isClosed(axis)).map((axis) => `${between(-0.7, 0.7)}*${[Y, X][axis]}`),
    ].join(" + ");
    const bump = `exp(1.5*(cos(2*pi*${X} + ${between(0, 6)}) + cos(2*pi*${Y} + ${between(0, 6)}) - 2))`;
    const [boundaryX, boundaryY] = edges.map((kind) => (kind === "along" || kind === "through" ? "open" : kind));
    return {
      model: "transport",
      grid: { nx: n[0], ny: n[1], x: [0, 1], y: [0, 1], boundaryX, boundaryY },
      initial: isSmooth ? bump : `${bump} > 0.15`,
      velocity: { streamFunction: `${sign}*(${psi})` },
      scheme: { method, ...weights, limiter: method === "advective" ? "none" : limiter },
      time: { end: 0.3 + 0.5 * random(), cfl: method === "flux" ? undefined : cfl },
    };
  };
}

async function check(choice) {
  const { edges, n, method, isSmooth } = choice;
  const [[nx, ny], problem] = [n, problemOf(choice)];
  const run = await watched(problem());
  const seenAs = async (config, nodeOf) => {
    const { field } = await watched(config);
    return largestGap(
      field,
      run.field.map((_, k) => run.field[nodeOf(k % nx, Math.floor(k / nx))]),
    );
  };

  if (method !== "advective") expect(massDrift(run), "mass").toBeLessThan(1e-12);
  if (!edges.includes("through")) expect(run.final.outflow, "outflow").toBe(0);
  expect(l2Rise(run), "l2").toBeLessThan(5e-3);

  expect(await seenAs(problem("(1 - x)", "y", -1), (i, j) => j * nx + nx - 1 - i), "mirror in x").toBeLessThan(1e-9);
  expect(await seenAs(problem("x", "(1 - y)", -1), (i, j) => (ny - 1 - j) * nx + i), "mirror in y").toBeLessThan(1e-9);
  const [di, dj] = [7, 5].map((nodes, axis) => (edges[axis] === "periodic" ? nodes : 0));
  const moved = problem(`(x + ${di / nx})`, `(y + ${dj / ny})`);
  expect(await seenAs(moved, (i, j) => ((j + dj) % ny) * nx + ((i + di) % nx)), "seam").toBeLessThan(1e-9);

  const { time, ...rest } = problem();
  const other = await watched({
    ...rest,
    scheme: { method: method === "flux" ? "large-step" : "flux", ...linear(7) },
    time: { end: time.end },
  });
  const gap = sum(Array.from(run.field, (value, k) => Math.abs(value - other.field[k]))) / (nx * ny);
  expect(gap / run.initial.l1, "agreement").toBeLessThan(isSmooth ? 0.1 : 0.25);
  expect(Math.abs(run.final.outflow - other.final.outflow) / run.initial.l1, "agreed outflow").toBeLessThan(0.05);
}

export function checkRandomFlows(seed, numRuns) {
  return fc.assert(fc.asyncProperty(choices, check), { seed, numRuns, endOnFailure: true });
}
