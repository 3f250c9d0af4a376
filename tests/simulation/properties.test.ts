import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { largestGap, massDrift, open, randomFrom, solve, TAU, transport } from "../support/helpers.js";

const PULSE = "(2 < x < 4 && 2 < y < 4) + 0.2*sin(x)";
const STIRRED = { streamFunction: "sin(x)*sin(y) + 0.4*cos(2*t)*cos(x + 2*y)" };
const problems = {
  "a stream function": transport({ velocity: STIRRED }),
  "components as functions": transport({
    velocity: { u: (x, y) => Math.sin(x) * Math.cos(2 * y), v: (x, y) => (-Math.cos(x) * Math.sin(2 * y)) / 2 },
  }),
  "a box with walls": transport({
    grid: { x: [-1, 1], y: [-1, 1], boundaryX: "wall", boundaryY: "wall" },
    velocity: { u: "sin(pi*y/2)*(x^2 - 1)*pi/2", v: "2*x*cos(pi*y/2)" },
  }),
  Euler: { model: "euler", grid: { nx: 32, ny: 30, x: [0, TAU], y: [0, TAU] }, time: { end: 1 } },
};

describe.each(Object.entries(problems))("with %s", (_, config) => {
  test("a uniform field stays uniform", async () => {
    const { final } = await solve({ ...config, initial: 3.7 });
    expect([final.min, final.max]).toEqual([3.7, 3.7]);
  });

  test("adding 1e6 adds 1e6", async () => {
    const [plain, raised] = await Promise.all(
      [PULSE, `${PULSE} + 1e6`].map((initial) => solve({ ...config, initial })),
    );
    expect(
      largestGap(
        plain.field,
        raised.field.map((f) => f - 1e6),
      ),
    ).toBeLessThan(1e-8);
  });

  test.each([1e-30, 1e30, -7])("scaling the data by %d scales the result", async (scale) => {
    // In Euler the velocity scales too: time runs faster by as much, and a change of sign reverses it.
    const [factor, end] = config.model === "euler" ? [Math.abs(scale), 1 / Math.abs(scale)] : [scale, 1];
    const plain = await solve({ ...config, initial: PULSE });
    const scaled = await solve({ ...config, initial: `${factor}*(${PULSE})`, time: { end } });
    expect(
      largestGap(
        plain.field,
        scaled.field.map((f) => f / factor),
      ),
    ).toBeLessThan(1e-11);
    expect(scaled.final.l2 / Math.abs(factor)).toBeCloseTo(plain.final.l2, 10);
  });
});

test.each([1e-30, 1e30])("the units of length and speed don't matter: %d", async (unit) => {
  const inUnits = (L) =>
    transport({
      parameters: { L },
      grid: { x: [0, "2*pi*L"], y: [0, "2*pi*L"] },
      initial: "x < 3*L && y < 2*L",
      velocity: { u: "L*sin(x/L)", v: "L*cos(t)" },
    });
  expect(largestGap((await solve(inUnits(1))).field, (await solve(inUnits(unit))).field)).toBeLessThan(1e-10);
});

describe("a symmetric problem stays symmetric", () => {
  const mirrored = (field, nx, flipX, flipY, sign) =>
    field.map(
      (_, k) =>
        sign *
        field[
          (flipY ? field.length / nx - 1 - Math.floor(k / nx) : Math.floor(k / nx)) * nx +
            (flipX ? nx - 1 - (k % nx) : k % nx)
        ],
    );

  test.each([32, 33])("in a flow with stagnation lines, on %i nodes", async (n) => {
    const velocity = { u: "sin(x)*cos(y)", v: "-cos(x)*sin(y)" };
    const { field } = await solve(
      transport({
        grid: { nx: n, ny: n },
        velocity,
        initial: "abs(x - pi) < 1.3 && abs(y - pi) < 2",
        time: { end: 4 },
      }),
    );
    expect(largestGap(field, mirrored(field, n, true, false, 1))).toBeLessThan(1e-11);
    expect(largestGap(field, mirrored(field, n, false, true, 1))).toBeLessThan(1e-11);
  });

  test("in Euler", async () => {
    const { field } = await solve({ case: "vortex-patch", grid: { nx: 48, ny: 48 } });
    expect(largestGap(field, mirrored(field, 48, false, true, -1))).toBeLessThan(1e-11);
  });

  test("in Vlasov-Poisson", async () => {
    const { field } = await solve({ case: "landau-strong", grid: { nx: 33, ny: 49 }, time: { end: 10 } });
    expect(largestGap(field, mirrored(field, 33, true, true, 1))).toBeLessThan(1e-11);
  });
});

test.each([
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
  [1, 1],
  [-1, -1],
  [1, -1],
])("a square pulse overshoots by under 2%% after five crossings along (%i, %i)", async (u, v) => {
  const { final } = await solve(
    transport({
      grid: { nx: 64, ny: 64 },
      initial: "2 < x < 4.5 && 2 < y < 4.5",
      velocity: { u, v },
      time: { end: 5 * TAU },
    }),
  );
  expect(Math.max(final.max - 1, -final.min)).toBeLessThan(0.02);
});

test("mass + outflow holds for any data, flow and edges, however rough", () => {
  const edge = fc.constantFrom("periodic", "open", "wall");
  const choices = {
    nx: fc.integer({ min: 1, max: 24 }),
    ny: fc.integer({ min: 2, max: 24 }),
    boundaryX: edge,
    boundaryY: edge,
  };
  const property = async (grid, seed, method) => {
    const random = randomFrom(seed);
    const noise = (offset) => Float64Array.from({ length: grid.nx * grid.ny }, () => random() + offset);
    const background = [grid.boundaryX, grid.boundaryY].includes("open") ? random() : 0;
    const run = await solve(
      transport({
        grid: { ...grid, background },
        initial: noise(0),
        scheme: { method },
        velocity: { u: noise(-random()), v: noise(-random()) },
        time: { end: 3 },
      }),
    );
    expect(massDrift(run)).toBeLessThan(1e-12);
    run.sim.dispose();
  };
  return fc.assert(fc.asyncProperty(fc.record(choices), fc.nat(), fc.constantFrom("flux", "large-step"), property), {
    seed: 11,
    numRuns: 200,
  });
});

describe("edges", () => {
  const bump = (x) => `exp(-4*(${x} - 4)^2)`;

  test.each(["weno", "linear"])("a pulse leaves through an open edge with no echo: %s", async (kind) => {
    const config = transport({
      grid: { nx: 128, ny: 1, boundaryX: "open" },
      initial: bump("x"),
      exact: bump("x - t"),
      scheme: { interpolation: kind, reconstruction: kind },
    });
    const sim = await open(config);
    await sim.run({ until: 2.1 });
    expect(sim.diagnostics().errorMax).toBeLessThan(5e-3);
    await sim.run({ until: 6 });
    expect(sim.diagnostics().l1).toBeLessThan(1e-6);
    expect(sim.diagnostics().outflow).toBeCloseTo((TAU * Math.sqrt(Math.PI)) / 2, 6);
  });

  test("the background flows in at the flow's own rate, and fills the domain", async () => {
    const sim = await open(
      transport({
        grid: { boundaryX: "open", boundaryY: "open", background: 2 },
        initial: 0,
        velocity: { u: 0, v: -1 },
      }),
    );
    await sim.run({ until: 3 });
    expect(sim.diagnostics().outflow / (2 * 3 * TAU)).toBeCloseTo(-1, 2);
    await sim.run({ until: 15 });
    expect(largestGap(sim.field(), new Float64Array(32 * 32).fill(2))).toBeLessThan(1e-3);
  });

  test("a wall passes nothing, and a flow into it piles the field up", async () => {
    const { initial, final, field } = await solve(
      transport({ grid: { nx: 64, ny: 1, boundaryX: "wall" }, initial: 1, time: { end: 20 } }),
    );
    expect(final.outflow).toBe(0);
    expect(final.mass).toBeCloseTo(initial.mass, 11);
    expect(field[63] / 64).toBeCloseTo(1, 1);
  });

  test("the velocity axis may be cut short", async () => {
    const run = await solve({ case: "landau-strong", grid: { nx: 32, ny: 32, y: [-3, 3] }, time: { end: 10 } });
    expect(run.final.outflow).toBeGreaterThan(0.01);
    expect(massDrift(run)).toBeLessThan(1e-12);
  });
});

test("a flow that turns divergent later is noticed", async () => {
  const exact = "1/(cosh(max(0, t - 1)^3) + cos(x)*sinh(max(0, t - 1)^3))";
  const { final } = await solve(
    transport({
      grid: { nx: 128, ny: 1 },
      initial: 1,
      velocity: { u: "3*max(0, t - 1)^2*sin(x)" },
      exact,
      time: { end: 2 },
    }),
  );
  expect(final.errorMax).toBeLessThan(1e-3);
});

test("small eddies don't hide a smooth compression", async () => {
  const velocity = { u: "sin(8*x)*cos(4*y) + 0.1*sin(x)", v: "-2*cos(8*x)*sin(4*y)" };
  const { final } = await solve(transport({ grid: { nx: 64, ny: 64 }, initial: 1, velocity, time: { end: 3 } }));
  expect(final.min).toBeCloseTo(Math.exp(-0.3), 1);
});

test("tails never turn subnormal", async () => {
  const { field } = await solve({ case: "rotation", grid: { nx: 400, ny: 400 }, time: { end: 0.1 } });
  expect(field.filter((f) => f !== 0 && Math.abs(f) < 1e-61)).toHaveLength(0);
  expect(field.some((f) => f !== 0 && Math.abs(f) < 1e-55)).toBe(true);
});
