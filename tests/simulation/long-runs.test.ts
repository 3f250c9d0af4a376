import { expect, test } from "vitest";
import { range } from "../reference/grid.js";
import { filtered, interpolateBetween } from "../reference/long-steps.js";
import { largestGap, linear, randomFrom, TAU } from "../support/helpers.js";
import { l2Rise, watched } from "../support/watched.js";

const LONG = ["advective", "large-step"];
const cells = (grid, scheme, time) => ({
  model: "transport",
  initial: "exp(-60*((x - 0.3)^2 + (y - 0.35)^2))",
  grid: { nx: 32, ny: 32, x: [0, 1], y: [0, 1], ...grid },
  velocity: { streamFunction: "sin(2*pi*x)*sin(2*pi*y)/(2*pi)" },
  scheme,
  time: { end: 25, ...time },
});

test.each(
  LONG.flatMap((method) => [
    [method, 5, 8, {}],
    [method, 9, 4, { nx: 33, ny: 28 }],
    [method, 7, 100, { boundaryX: "wall", boundaryY: "open" }],
  ]),
)(
  "%s with linear weights of order %i at CFL %i never gains l2 in a cellular flow",
  async (method, order, cfl, grid) => {
    const run = await watched(cells(grid, { method, ...linear(order) }, { cfl }));
    expect(l2Rise(run)).toBeLessThan(1e-3);
    expect(run.final.l2).toBeLessThan(run.initial.l2);
    expect(run.warnings.filter((message) => !message.includes("of the mass"))).toEqual([]);
  },
);

test("the filter matches the plain statement, at a strength of 1.5 times the stretch", async () => {
  // In this flow the feet are known exactly, and they all lie inside.
  const [nx, ny, rate, dt] = [17, 15, 0.4, 0.5];
  const initial = Array.from({ length: nx * ny }, randomFrom(3));
  const { field } = await watched({
    model: "transport",
    grid: { nx, ny, x: [0, nx], y: [0, ny], boundaryX: "open" },
    initial: initial.map((value, k) => value * Number(Math.abs((k % nx) - 8) < 5)),
    velocity: { u: `${rate}*(x - 8.5)`, divergenceFree: true },
    scheme: { method: "advective", interpolation: "linear" },
    time: { end: dt, dt },
  });
  const strength = 1.5 * (rate / 2) * dt;
  const rows = range(0, ny - 1).map((j) => {
    const line = (i) => (Math.abs(i - 8) < 5 ? initial[j * nx + i] : 0);
    const carried = (i) => interpolateBetween(line, 8 + (i - 8) * Math.exp(-rate * dt), { kind: "linear", order: 5 });
    return filtered(range(0, nx - 1).map(carried), strength, false);
  });
  const columns = range(0, nx - 1).map((i) =>
    filtered(
      rows.map((row) => row[i]),
      strength,
      true,
    ),
  );
  expect(
    largestGap(
      field,
      initial.map((_, k) => columns[k % nx][Math.floor(k / nx)]),
    ),
  ).toBeLessThan(1e-6);
});

test.each(
  LONG.flatMap((method) => [
    [method, "euler", "weno"],
    [method, "guiding-center", "linear"],
  ]),
)("%s never gains enstrophy in steady vortices: %s, %s", async (method, model, interpolation) => {
  const run = await watched({
    model,
    initial: "cos(x) + 0.6*cos(y)",
    grid: { nx: 32, ny: 30, x: [0, TAU], y: [0, TAU] },
    scheme: { method, interpolation },
    time: { end: 100 },
  });
  expect([l2Rise(run), run.warnings]).toEqual([0, []]);
  expect(run.final.l2).toBeGreaterThan(0.995 * run.initial.l2);
});

test("a fixed step that stretches the field too far draws a warning once l2 grows", async () => {
  const { warnings } = await watched({
    ...cells({ nx: 48, ny: 48 }, { method: "large-step", interpolation: "linear" }, { end: 15, dt: 0.3 }),
    velocity: { streamFunction: "sin(6*pi*x)*sin(4*pi*y)/(6*pi)" },
  });
  expect(warnings).toEqual([expect.stringMatching(/l2 norm has grown.*Try a smaller step/)]);
});

test("advective warns once it has lost 1% of the mass, and no sooner", async () => {
  const { warnings, rows } = await watched({
    case: "landau-strong",
    grid: { nx: 32, ny: 48 },
    scheme: { method: "advective" },
  });
  expect(warnings).toEqual([expect.stringMatching(/advective has lost over 1% of the mass. Use large-step or flux/)]);
  const first = rows.find(({ mass, outflow }) => mass + outflow < 0.99 * rows[0].mass);
  const said = Number(/t = (\S+)/.exec(warnings[0])[1]);
  expect([said > first.time - 0.01, said < first.time + 2]).toEqual([true, true]);
});
