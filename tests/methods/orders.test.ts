import { describe, expect, test } from "vitest";
import { measureConvergence } from "../../src/index.js";
import { failure, linear, transport } from "../support/helpers.js";

async function lastOrder(config, options) {
  const { rows } = await measureConvergence({ ...config, threads: 1 }, options);
  return rows.at(-1).order;
}

describe("in space", () => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])("order %i converges at its order, in an oblique flow", async (order) => {
    const config = transport({
      velocity: { u: 1, v: -0.6 },
      exact: "sin(x - t)*cos(y + 0.6*t)",
      scheme: { ...linear(order), quadrature: "gl6" },
      time: { end: 0.5, cfl: 0.4 },
    });
    expect(Math.abs((await lastOrder(config, { values: order < 7 ? [40, 80] : [20, 40] })) - order)).toBeLessThan(0.25);
  });

  test.each(["weno", "weno-z"])("%s is of fifth order", async (kind) => {
    const scheme = { interpolation: kind, reconstruction: kind, quadrature: "gl3" };
    expect(await lastOrder({ case: "translation", scheme }, { values: [30, 60] })).toBeGreaterThan(4.8);
  });

  test.each([
    [{ nx: 40, ny: 1 }, { u: "sin(x)" }, "1/(cosh(t) + cos(x)*sinh(t))"],
    [{ nx: 40, ny: 40 }, { u: "sin(x)", v: "sin(y)" }, "1/(cosh(t) + cos(x)*sinh(t))/(cosh(t) + cos(y)*sinh(t))"],
    [{ nx: 40, ny: 1 }, { u: (x, _, t) => 2 * t * Math.sin(x) }, "1/(cosh(t^2) + cos(x)*sinh(t^2))"],
  ])("a divergent flow converges at fourth order or better (%#)", async (grid, velocity, exact) => {
    const { rows } = await measureConvergence(transport({ grid, velocity, exact, initial: 1, threads: 1 }), {
      values: [40, 80, 160],
    });
    for (const { order } of rows.slice(1)) expect(order).toBeGreaterThan(4);
    expect(rows[2].errorL1).toBeLessThan(1e-5);
  });

  test.each(["landau-strong", "kelvin-helmholtz"])(
    "successive grids show the order with no exact solution: %s",
    async (name) => {
      const result = await measureConvergence(
        { case: name, scheme: linear(5), time: { end: 0.5 }, threads: 1 },
        { values: [24, 48, 96] },
      );
      expect(result.reference).toBe("successive");
      expect(result.rows[2].order).toBeCloseTo(5, 0);
    },
  );
});

describe("in time, tracing of order p gives a step of order p + 1", () => {
  const problems = {
    "an unsteady flow": [
      transport({ grid: { nx: 64, ny: 64 }, velocity: { streamFunction: "cos(2*t)*sin(x)*sin(y) + sin(3*t)*cos(y)" } }),
      0.04,
    ],
    "Vlasov-Poisson": [{ case: "landau-strong", grid: { nx: 64, ny: 128 }, time: { end: 1 } }, 0.04],
    Euler: [
      {
        case: "euler-steady",
        grid: { nx: 64, ny: 64 },
        initial: "2*sin(x)*sin(y) + cos(x + 0.3) + 0.5*cos(2*y)",
        time: { end: 0.48 },
      },
      0.04,
    ],
  };
  const cases = Object.keys(problems).flatMap((name) => [1, 2, 3].map((tracing) => [name, tracing]));
  test.each([...cases, ["an unsteady flow", 4]])("%s, order %i", async (name, tracing) => {
    const [config, dt] = problems[name];
    const refined = { ...config, scheme: { ...linear(9), tracing }, time: { ...config.time, dt } };
    const order = await lastOrder(refined, { refine: "time", levels: 3, onWarning() {} });
    expect(Math.abs(order - Math.min(4, tracing + 1))).toBeLessThan(0.25);
  });
});

test.each([
  [{ values: [40, 20] }, /coarsest to the finest/],
  [{ values: [16, 24, 48], successive: true }, /same factor/],
  [{ levels: 1 }, /from 2 to 12/],
  [{ refine: "grid" }, /"space" or "time"/],
])("a study refuses %j", async (options, message) => {
  expect((await failure(() => measureConvergence({ case: "translation" }, options))).message).toMatch(message);
});

test("an array cannot be refined in space", async () => {
  const config = transport({ grid: { nx: 4, ny: 1 }, initial: [1, 2, 3, 4] });
  expect((await failure(() => measureConvergence(config))).message).toMatch(/fits one grid only/);
});
