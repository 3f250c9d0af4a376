import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { amplificationFactor, createSimulation, fitRate, maxStableCfl, measureConvergence } from "../../src/index.js";
import { range, sum } from "../reference/grid.js";
import { interpolateBetween, shifted, smoothed } from "../reference/long-steps.js";
import { plasma } from "../reference/models.js";
import { reconstruct } from "../reference/stencils.js";
import {
  expectWithin,
  largestGap,
  linear,
  massDrift,
  open,
  randomFrom,
  solve,
  TAU,
  transport,
} from "../support/helpers.js";
import { LARGE, meanGap } from "../support/long-steps.js";

const BELL = { case: "swirl", initial: "cos(pi/2*min(1, hypot(x - 0.3*pi, y)/(0.3*pi)))^6" };
const wrap = (k, n) => ((k % n) + n) % n;

describe("the kernels match the plain statement", () => {
  const weights = fc.oneof(
    fc.record({ kind: fc.constantFrom("weno", "weno-z", "linear"), order: fc.constant(5) }),
    fc.record({ kind: fc.constant("linear"), order: fc.constantFrom(1, 3, 7, 9) }),
  );
  const check = (extra, property) => {
    const choices = fc.record({
      nx: fc.integer({ min: 1, max: 13 }),
      ny: fc.integer({ min: 2, max: 13 }),
      weights,
      seed: fc.nat(),
      ...extra,
    });
    return fc.assert(fc.asyncProperty(choices, property), { seed: 8, numRuns: 60, endOnFailure: true });
  };
  const noise = (count, random) => Array.from({ length: count }, () => 0.3 * random() + Number(random() < 0.3));
  const rangeOf = (values) => Math.max(...values) - Math.min(...values);

  test("of advective and large-step, in a shear flow between walls or round a torus", () =>
    check(
      { method: fc.constantFrom("advective", "large-step"), walls: fc.boolean() },
      async ({ nx, ny, weights, seed, method, walls }) => {
        const random = randomFrom(seed);
        const initial = noise(nx * ny, random);
        // Either way the feet are known exactly.
        const [drift, shear, v] = [30 * random() - 15, walls ? random() : 0, walls ? 0 : 20 * random() - 10];
        const u = (j) => drift + shear * (j + 0.5);
        const scheme = { method, interpolation: weights.kind, order: weights.order };
        const grid = { nx, ny, x: [0, nx], y: [0, ny], boundaryY: walls ? "wall" : "periodic" };
        const { field } = await solve(
          transport({ grid, initial, velocity: { u: `${drift} + ${shear}*y`, v }, scheme, time: { end: 1, dt: 1 } }),
        );

        const carried = (s, kind) => {
          const own = { ...weights, kind, epsilon: 1e-6 * rangeOf(initial) ** 2 };
          const valueAt = (i, j) =>
            interpolateBetween(
              (row) =>
                interpolateBetween((column) => initial[wrap(row, ny) * nx + wrap(column, nx)], i - s * u(j), own),
              j - s * v,
              own,
            );
          return initial.map((_, k) => valueAt(k % nx, Math.floor(k / nx)));
        };
        const A = carried(1, weights.kind);
        if (method === "advective") return void expect(largestGap(field, A)).toBeLessThan(1e-10);
        const stages = [-1, 1].map((side) => carried(0.5 + side / Math.sqrt(12), "linear"));
        const mean = (i, j) => sum(stages.map((stage) => stage[wrap(j, ny) * nx + wrap(i, nx)] / 2));
        const face = (line, speed) =>
          speed * reconstruct(speed < 0 ? (k) => line(1 - k) : line, { ...weights, kind: "linear" });
        const lost = (line, speed) => face(line, speed) - face((k) => line(k - 1), speed);
        const gap = (i, j) =>
          initial[j * nx + i] - lost((k) => mean(i + k, j), u(j)) - lost((k) => mean(i, j + k), v) - A[j * nx + i];
        const width = (courant) => 1.5 * Math.max(1, Math.abs(courant));
        const rows = range(0, ny - 1).map((j) =>
          smoothed(
            range(0, nx - 1).map((i) => gap(i, j)),
            width(Math.max(Math.abs(u(0)), Math.abs(u(ny - 1)))),
            true,
          ),
        );
        const columns = range(0, nx - 1).map((i) =>
          smoothed(
            rows.map((row) => row[i]),
            width(v),
            !walls,
          ),
        );
        expect(
          largestGap(
            field,
            A.map((value, k) => value + columns[k % nx][Math.floor(k / nx)]),
          ),
        ).toBeLessThan(1e-10);
      },
    ));

  test("of split", () =>
    check(
      { boundaryY: fc.constantFrom("open", "periodic"), dt: fc.constantFrom(0.1, 1, 9) },
      async ({ nx, ny, weights, seed, boundaryY, dt }) => {
        const random = randomFrom(seed);
        const initial = noise(nx * ny, random);
        const background = boundaryY === "open" ? 0.2 : 0;
        const scheme = { method: "split", interpolation: weights.kind, order: weights.order };
        const run = await solve({
          model: "vlasov-poisson",
          grid: { nx, ny, x: [0, 3], y: [-1, 2], boundaryY, background },
          initial,
          scheme,
          time: { end: dt, dt },
        });

        const grid = { n: [nx, ny], origin: [0, -1], spacing: [3 / nx, 3 / ny] };
        const { v, field } = plasma(grid);
        const own = { ...weights, epsilon: 1e-6 * Math.max(...initial, background) ** 2 };
        const kick = (f) => {
          const E = field(f);
          const column = (i) => (j) => (boundaryY === "open" && (j < 0 || j >= ny) ? background : f(i, wrap(j, ny)));
          const columns = range(0, nx - 1).map((i) => shifted(column(i), ny, (E(i, 0) * dt * ny) / 6, own));
          return (i, j) => columns[i][j];
        };
        const kicked = kick((i, j) => initial[j * nx + i]);
        const rows = range(0, ny - 1).map((j) => shifted((i) => kicked(wrap(i, nx), j), nx, (v(j) * dt * nx) / 3, own));
        const last = kick((i, j) => rows[j][i]);
        expect(
          largestGap(
            run.field,
            initial.map((_, k) => last(k % nx, Math.floor(k / nx))),
          ),
        ).toBeLessThan(1e-9);
        expect(massDrift(run)).toBeLessThan(1e-13);
      },
    ));
});

describe("the Fourier analysis", () => {
  const courant = fc.integer({ min: -16_000, max: 16_000 }).map((thousandths) => thousandths / 1000);
  const order = fc.constantFrom(1, 3, 5, 5, 7, 9);

  test("predicts what the kernels do to a mode in 2D, to 1e-12", () => {
    const [nx, ny] = [96, 40];
    const choices = {
      method: fc.constantFrom("advective", "large-step"),
      order,
      u: courant,
      v: courant,
      m: fc.nat(6),
      l: fc.nat(2),
    };
    const property = async ({ method, order, u, v, m, l }) => {
      const xi = [(TAU * (m + 1)) / nx, (TAU * l) / ny];
      const phase = (k) => xi[0] * (k % nx) + xi[1] * Math.floor(k / nx);
      const wave = ({ re, im }) =>
        Float64Array.from({ length: nx * ny }, (_, k) => re * Math.cos(phase(k)) - im * Math.sin(phase(k)));
      const config = {
        grid: { nx, ny, x: [0, nx], y: [0, ny] },
        initial: wave({ re: 1, im: 0 }),
        velocity: { u, v },
        time: { end: 1, dt: 1 },
      };
      const { field } = await solve(transport({ ...config, scheme: { method, ...linear(order) } }));
      expect(largestGap(field, wave(amplificationFactor({ method, order }, xi, [u, v])))).toBeLessThan(1e-12);
    };
    return fc.assert(fc.asyncProperty(fc.record(choices), property), { seed: 2, numRuns: 80 });
  });

  test("finds no mode that large-step lets grow in 2D", () => {
    const share = fc.double({ min: -1, max: 1, noNaN: true });
    const property = ({ order, lambda, shares, isLong }) => {
      const xi = shares.map((part, k) => part * (isLong ? Math.min(Math.PI, 3 / Math.abs(lambda[k])) : Math.PI));
      const { re, im } = amplificationFactor({ ...LARGE, order }, xi, lambda);
      expect(Math.hypot(re, im)).toBeLessThan(1 + 1e-11);
    };
    const choices = fc.record({
      order,
      lambda: fc.tuple(courant, courant),
      shares: fc.tuple(share, share),
      isLong: fc.boolean(),
    });
    fc.assert(fc.property(choices, property), { seed: 6, numRuns: 20_000 });
  });

  test("finds no limit in 1D with GL2, but does with a rule that grows from the origin", async () => {
    expect(maxStableCfl(LARGE)).toBe(Infinity);
    expect(maxStableCfl({ method: "advective" })).toBe(Infinity);
    expect(maxStableCfl({ ...LARGE, quadrature: "simpson" })).toBeLessThan(3);
    const warnings = [];
    await createSimulation(transport({ scheme: { ...LARGE, quadrature: "simpson" } }), {
      onWarning: (message) => warnings.push(message),
    });
    expect(warnings).toEqual([expect.stringContaining("Use gl2")]);
  });
});

describe("large-step", () => {
  test.each([8, 16])("unwinds the smooth swirl to 1.5e-5 at CFL %i", async (cfl) => {
    const run = await solve({ ...BELL, scheme: LARGE, time: { cfl } });
    expect(run.final.errorL1).toBeLessThan(1.5e-5);
    expect(run.sim.steps).toBeLessThan(160 / cfl + 1);
    expect(massDrift(run)).toBeLessThan(1e-12);
  });

  test.each([
    ["translation", { case: "translation", time: { cfl: 5.3, end: 6 } }],
    ["an unsteady flow", { ...BELL, initial: "sin(x)*cos(y)", time: { dt: 1.5 / 28 } }],
    ["Euler", { case: "euler-steady", time: { cfl: 5.3, end: 3 } }],
    ["Vlasov-Poisson", { case: "landau-strong", time: { cfl: 5.3, end: 2 } }],
  ])("is of fourth order in %s", async (_, config) => {
    const { rows } = await measureConvergence({ ...config, scheme: LARGE, threads: 1 }, { values: [64, 128, 256] });
    expect(rows[2].order).toBeGreaterThan(3.8);
  });

  test("keeps a uniform field, an offset and a scale", async () => {
    const stirred = (initial) =>
      solve(
        transport({ initial, velocity: { streamFunction: "sin(x)*sin(y)*cos(t)" }, scheme: LARGE, time: { end: 3 } }),
      );
    const [plain, uniform, raised, scaled] = await Promise.all(
      ["x < 2", "3", "(x < 2) + 1e6", "(x < 2)*1e-30"].map(stirred),
    );
    expect([uniform.final.min, uniform.final.max]).toEqual([3, 3]);
    expect(
      largestGap(
        plain.field,
        raised.field.map((f) => f - 1e6),
      ),
    ).toBeLessThan(1e-8);
    expect(
      largestGap(
        plain.field,
        scaled.field.map((f) => f * 1e30),
      ),
    ).toBeLessThan(1e-11);
  });
});

describe.each(["large-step", "advective"])("%s", (method) => {
  const run = (config, time) => solve(transport({ scheme: { method }, time: { cfl: 8.3, ...time }, ...config }));

  test("returns a field stirred between walls", async () => {
    const grid = { nx: 96, ny: 96, x: [-1, 1], y: [-1, 1], boundaryX: "wall", boundaryY: "wall" };
    const { final } = await run(
      {
        grid,
        initial: "sin(2*x + y)",
        velocity: { streamFunction: "(1 - x^2)*(1 - y^2)*cos(pi*t)" },
        exact: { period: 1 },
      },
      { end: 1 },
    );
    expect([final.errorL1 < 3e-4, final.outflow]).toEqual([true, 0]);
  });

  test("lets a pulse out of an open edge and the background in, and counts both", async () => {
    const grid = { nx: 128, ny: 1, x: [0, 8], y: [0, 1], boundaryX: "open", background: 1 };
    const { final } = await run({ grid, initial: "1 + exp(-4*(x - 4)^2)", exact: 1 }, { end: 20 });
    expect(final.errorMax).toBeLessThan(1e-9);
    expectWithin(final.outflow, Math.sqrt(Math.PI) / 2, method === "advective" ? 0.01 : 1e-9);
  });

  test("follows a divergent flow", async () => {
    const exact = "1/(cosh(t) + cos(x)*sinh(t))/(cosh(t) + cos(y)*sinh(t))";
    const { final } = await run(
      { grid: { nx: 128, ny: 128 }, initial: 1, velocity: { u: "sin(x)", v: "sin(y)" }, exact },
      { end: 1 },
    );
    expect(final.errorL1).toBeLessThan(2e-5);
  });

  test("takes a whole turn in one step, through sub-steps that leave the domain and return", async () => {
    const { sim, final } = await solve({ case: "rotation", scheme: { method }, time: { cfl: 1e4 } });
    expect([sim.steps, final.errorMax < 1e-4]).toEqual([1, true]);
  });

  test.each(["landau-weak", "kelvin-helmholtz", "shear-layer"])(
    "agrees with flux early in %s, at its default step",
    async (name) => {
      const [own, flux] = await Promise.all(
        [{ method }, {}].map((scheme) => solve({ case: name, scheme, time: { end: 2 } })),
      );
      expect(own.sim.steps).toBeLessThan(flux.sim.steps / 4);
      expect(meanGap(own.field, flux.field)).toBeLessThan(name === "shear-layer" ? 5e-3 : 1e-4);
    },
  );
});

test("advective loses mass, and its diagnostics show it", async () => {
  const run = await solve({
    case: "landau-strong",
    grid: { nx: 64, ny: 64 },
    scheme: { method: "advective" },
    time: { cfl: 5 },
  });
  expect(massDrift(run)).toBeGreaterThan(0.05);
  expect(Math.abs(run.final.outflow)).toBeLessThan(1e-5);
});

describe("split", () => {
  test.each([
    [{}, { dt: 0.1 }],
    [{ interpolation: "linear" }, { dt: 0.1 }],
    [{}, {}],
    [{ splitting: 4 }, {}],
  ])("damps at Landau's rate within 0.5%% with %j and %j", async (scheme, time) => {
    const sim = await open({ case: "landau-weak", scheme: { method: "split", ...scheme }, time });
    const [times, sizes] = [[], []];
    await sim.run({ onProgress: ({ time }) => [times.push(time), sizes.push(sim.diagnostics().fieldL2)] });
    expectWithin(fitRate(times, sizes, [4, 30], "peaks").rate, -0.153359, 0.005);
    expect(sim.steps).toBeLessThan(410);
  });

  test.each([2, 4])("is of order %i in time", async (splitting) => {
    const config = {
      case: "landau-strong",
      scheme: { method: "split", splitting, ...linear(9) },
      time: { dt: 0.2, end: 2 },
      threads: 1,
    };
    expect((await measureConvergence(config, { refine: "time", levels: 3 })).rows[2].order).toBeCloseTo(splitting, 1);
  });
});
