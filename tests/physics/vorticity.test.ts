import { describe, expect, test } from "vitest";
import { expectWithin, largestGap, linear, massDrift, open, solve, TAU } from "../support/helpers.js";

const METHODS = ["flux", "advective", "large-step", "auto"];
const periodic = (nx, ny = nx) => ({ nx, ny, x: [0, TAU], y: [0, TAU] });
const box = (nx, ny = nx) => ({ nx, ny, x: [0, "pi"], y: [0, "pi"], boundaryX: "wall", boundaryY: "wall" });
const euler = (config) => ({ model: "euler", scheme: { method: "auto" }, time: { end: 1 }, ...config });

describe("walls", () => {
  test.each([...METHODS, "remap"])("by %s give the flow of the periodic box that mirrors them", async (method) => {
    const config = {
      initial: "sin(x)*sin(2*y) + sin(3*x)*sin(y)",
      viscosity: 0.01,
      scheme: { method, ...(method !== "auto" && linear(7)) },
      time: { end: 1.5, dt: 0.05 },
    };
    const [walled, whole] = [
      await solve(euler({ ...config, grid: box(31, 28) })),
      await solve(euler({ ...config, grid: periodic(62, 56) })),
    ];
    const quarter = walled.field.map((_, k) => whole.field[62 * Math.floor(k / 31) + (k % 31)]);
    // The flux form lets nothing through a wall, where the periodic one has a flux of second order.
    expect(largestGap(walled.field, quarter)).toBeLessThan(method === "advective" ? 2e-5 : 0.02);
    expectWithin(4 * walled.final.energy, whole.final.energy, 2e-3);
  });

  test("keep the mean of f, which turns the fluid", async () => {
    const run = await solve(euler({ grid: { ...periodic(8, 64), y: [0, 1], boundaryY: "wall" }, initial: 2 }));
    expect(largestGap(run.sim.evaluate("psi"), run.sim.evaluate("y*(1 - y)"))).toBeLessThan(1e-4);
    expect(largestGap(run.sim.velocity().u, run.sim.evaluate("1 - 2*y"))).toBeLessThan(4e-3);
    expect(run.final).toMatchObject({ min: 2, max: 2, backgroundDensity: 0 });
  });

  test("hold a viscous vorticity at 0, and book what that takes", async () => {
    const run = await solve(
      euler({
        grid: box(25),
        initial: "sin(x)*sin(y)",
        viscosity: 0.1,
        exact: "sin(x)*sin(y)*exp(-t/5)",
        time: { end: 5 },
      }),
    );
    expect(run.final.errorMax).toBeLessThan(1e-4);
    expectWithin(run.final.supplied, run.initial.mass * (1 / Math.E - 1), 1e-4);
    expect(massDrift(run)).toBeLessThan(1e-14);
  });

  test("are traced on a coarser grid to the same flow", async () => {
    const config = euler({ grid: box(112, 101), initial: "1 + sin(x)*sin(2*y) + cos(2*x)*sin(y)", time: { end: 2 } });
    const [quick, careful] = [
      await solve(config),
      await solve({ ...config, scheme: { method: "advective", ...linear(9) }, time: { end: 2, cfl: 2 } }),
    ];
    expect(
      quick.field.reduce((sum, value, k) => sum + Math.abs(value - careful.field[k]), 0) / quick.field.length,
    ).toBeLessThan(1e-3);
  });

  test.each(METHODS)("leave a dye bounded in the corners of an inviscid box, by %s", async (method) => {
    const fields = { ramp: { initial: "x/pi" }, wave: { initial: "(1 + cos(y))/2" } };
    const sim = await open(
      euler({
        grid: box(32, 29),
        initial: "1 + sin(x)*sin(y) + cos(x)*cos(2*y)/2",
        fields,
        scheme: { method },
        time: { end: 60 },
      }),
    );
    let overshoot = 0;
    await sim.run({
      onProgress() {
        for (const { min, max } of Object.keys(fields).map((name) => sim.diagnostics(name)))
          overshoot = Math.max(overshoot, -min, max - 1);
      },
    });
    expect(overshoot).toBeLessThan(0.1);
  });
});

describe("inversions", () => {
  test.each([
    ["1/K", 1 / 5],
    ["1/(K^2 + 1/Ld^2)", 1 / 29],
    ["1/(kx^2 + 2*ky^2)", 1 / 41],
  ])("%s gives psi and the velocity", async (inversion, factor) => {
    for (const [model, sign, grid] of [
      ["euler", 1, periodic(20, 23)],
      ["guiding-center", -1, box(21, 16)],
    ]) {
      const sim = await open({
        model,
        grid,
        parameters: { Ld: 0.5 },
        inversion,
        initial: "sin(3*x)*sin(4*y)",
        time: { end: 1 },
      });
      expect(largestGap(sim.evaluate("psi"), sim.evaluate(`${factor}*f`))).toBeLessThan(1e-14);
      expect(largestGap(sim.velocity().u, sim.evaluate(`${4 * sign * factor}*sin(3*x)*cos(4*y)`))).toBeLessThan(1e-14);
      expect(largestGap(sim.velocity().v, sim.evaluate(`${-3 * sign * factor}*cos(3*x)*sin(4*y)`))).toBeLessThan(1e-14);
    }
  });

  test("a deformation radius slows a Rossby wave", async () => {
    const config = { grid: periodic(32), inversion: "1/(K^2 + 7)", initial: "cos(3*x)*cos(2*y)/100", source: "-2*v" };
    const { final } = await solve(euler({ ...config, exact: "cos(3*x + 0.3*t)*cos(2*y)/100", time: { end: 20 } }));
    expect(final.errorMax).toBeLessThan(1e-5);
  });
});

describe("a given flow", () => {
  test.each(METHODS)("carries the vortices along, steady or not, by %s", async (method) => {
    for (const [u, travel] of [
      [1, "t"],
      ["cos(2*t)", "sin(2*t)/2"],
      [(_x, _y, t) => t, "t^2/2"],
    ]) {
      const config = {
        grid: periodic(40, 37),
        initial: "sin(x)*sin(y)",
        velocity: { u, v: 0.5 },
        exact: `sin(x - ${travel})*sin(y - t/2)`,
      };
      expect((await solve(euler({ ...config, scheme: { method }, time: { end: 2 } }))).final.errorMax).toBeLessThan(
        2e-3,
      );
    }
  });

  test("is in u, v and the energy, and not in psi", async () => {
    const sim = await open(euler({ grid: periodic(16), initial: "sin(y)", velocity: { u: "2 + t" } }));
    await sim.run();
    expect(largestGap(sim.evaluate("u"), sim.evaluate("3 + cos(y)"))).toBeLessThan(1e-6);
    expect(largestGap(sim.evaluate("psi"), sim.evaluate("sin(y)"))).toBeLessThan(1e-6);
    expectWithin(sim.diagnostics().energy, 9.5 * TAU ** 2, 1e-6);
  });

  test.each(METHODS)("may compress the vorticity, by %s", async (method) => {
    // A vorticity that depends on x alone induces a flow along y, which does nothing to it.
    const exact = "1/(exp(t)*cos(x/2)^2 + exp(-t)*sin(x/2)^2)";
    const run = await solve(
      euler({ grid: periodic(96, 8), initial: 1, velocity: { u: "sin(x)" }, exact, scheme: { method } }),
    );
    expect(run.final.errorMax).toBeLessThan(5e-3);
  });
});

test.each([...METHODS.map((method) => ({ method })), linear(5)])(
  "a stable layer holds a wave and does not overturn, by %j",
  async (scheme) => {
    const grid = { ...periodic(24, 12), y: [0, "pi"], boundaryY: "wall" };
    const config = {
      grid,
      initial: "1e-5*sin(x)*sin(y)",
      source: "dx(b)",
      exact: "1e-5*sin(x)*sin(y)*cos(t/sqrt(2))",
      scheme,
      time: { end: 40 },
    };
    const { sim, final } = await solve(euler({ ...config, fields: { b: { initial: "y" } } }));
    expect(final.errorMax).toBeLessThan(2e-6);
    expectWithin(sim.diagnostics("b").mass, Math.PI ** 3, scheme.method === "advective" ? 1e-6 : 1e-14);
  },
);
