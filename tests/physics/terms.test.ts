import { describe, expect, test } from "vitest";
import { createSimulation } from "../../src/index.js";
import { reactAndDiffuse } from "../reference/terms.js";
import {
  expectWithin,
  failure,
  largestGap,
  linear,
  massDrift,
  open,
  solve,
  TAU,
  transport,
} from "../support/helpers.js";

const AUTO = { method: "auto" };
const METHODS = ["flux", "advective", "large-step", "remap"];
const BOX = { x: [0, 1], y: [0, 1], boundaryX: "wall", boundaryY: "wall" };
const still = (config) => transport({ velocity: { u: 0 }, scheme: AUTO, ...config });
const line = (boundaryX, nx = 40) => ({ nx, ny: 1, x: [0, 1], boundaryX });
const errorOf = async (config) => (await solve(config)).final.errorMax;

describe("diffusion", () => {
  test.each([
    [32, 32],
    [21, 19],
    [14, 1],
  ])("is exact in one step of any length on %i x %i", async (nx, ny) => {
    const [initial, squared] = ny > 1 ? ["sin(2*x)*cos(y)", 5] : ["sin(2*x)", 4];
    const rate = `0.3*${squared} + 0.01*${squared}^1.5`;
    const terms = { diffusion: 0.3, hyperdiffusion: { power: 1.5, coefficient: 0.01 } };
    const exact = `7 + ${initial}*exp(-2*(${rate}))`;
    const { sim, final } = await solve(
      still({ grid: { nx, ny }, initial: `7 + ${initial}`, ...terms, exact, time: { end: 2, dt: 2 } }),
    );
    expect([sim.steps, final.supplied]).toEqual([1, 0]);
    expect(final.errorMax).toBeLessThan(1e-14);
  });

  test("sets no limit on the step", async () => {
    const stepsAt = async (diffusion) =>
      (await solve(transport({ grid: { nx: 128, ny: 8 }, initial: "x < 3", diffusion, time: { end: 10 } }))).sim.steps;
    // An explicit step would be under 1e-6.
    expect(await stepsAt(1000)).toBeLessThan(1.5 * (await stepsAt(0)));
  });

  test.each([
    ["held at both ends", { left: 1, right: { value: 3 } }, "1 + 2*x + sin(pi*x)*exp(-D*pi^2*t)"],
    ["held at one", { right: 1 }, "1 + cos(pi*x/2)*exp(-D*pi^2/4*t)"],
    ["a flux and a held end", { left: { flux: "2*D" }, right: 1 }, "3 - 2*x + cos(pi*x/2)*exp(-D*pi^2/4*t)"],
    ["a held end and a flux", { left: 1, right: { flux: "2*D" } }, "1 + 2*x + sin(pi*x/2)*exp(-D*pi^2/4*t)"],
    ["two fluxes", { left: { flux: "-D" }, right: { flux: "3*D" } }, "x + x^2 + 2*D*t"],
    ["no condition", {}, "1 + cos(pi*x)*exp(-D*pi^2*t)"],
  ])("with %s is exact, between walls or open ends", async (_, edges, exact) => {
    const held = Object.fromEntries(
      Object.entries(edges).map(([side, edge]) => [side, typeof edge === "object" ? edge : { value: edge }]),
    );
    for (const own of [
      { grid: line("wall"), edges },
      { grid: line(["open", "wall"], 37), edges: held },
    ]) {
      const run = await solve(still({ ...own, parameters: { D: 0.1 }, diffusion: "D", initial: exact, exact }));
      expect(run.final.errorMax).toBeLessThan(1e-13);
      expect(massDrift(run)).toBeLessThan(1e-14);
    }
  });

  test("with edges that vary along them and in time is of second order", async () => {
    const exact = "exp(x + y + 0.2*t)";
    const edges = { left: exact, top: exact, right: { flux: `0.1*${exact}` }, bottom: { flux: `-0.1*${exact}` } };
    const errorAt = (n) =>
      errorOf(
        still({
          grid: { ...BOX, nx: n, ny: n + 3 },
          diffusion: 0.1,
          edges,
          initial: exact,
          exact,
          time: { end: 1, dt: 0.02 },
        }),
      );
    const [coarse, fine] = [await errorAt(20), await errorAt(43)];
    expect(coarse).toBeLessThan(2e-3);
    expect(coarse / fine).toBeGreaterThan(3.3);
  });

  test("alone keeps the default bounds, which take in what the walls hold", async () => {
    const config = {
      grid: { ...BOX, nx: 24, ny: 24 },
      initial: "x < 0.5",
      diffusion: 1e-4,
      edges: { top: 2 },
      scheme: { limiter: "bounds" },
    };
    const run = await solve(transport({ ...config, velocity: { streamFunction: "sin(pi*x)*sin(pi*y)" } }));
    expect(run.final.min).toBeGreaterThanOrEqual(0);
    expect(run.final.max).toBeGreaterThan(1);
    expect(massDrift(run)).toBeLessThan(1e-13);
  });
});

describe("sources", () => {
  test.each([0, 0.4])("with a diffusion of %d are stepped as the plain statement has it", async (diffusion) => {
    const config = { grid: { nx: 22, ny: 1 }, initial: "exp(sin(x))", diffusion, source: "cos(x + t) - f^2/3" };
    const sim = await open(still({ ...config, time: { end: 0.6, dt: 0.2 } }));
    let values = Array.from(sim.field());
    for (let half = 0; half < 6; half++)
      values = reactAndDiffuse(values, half / 10, 0.1, diffusion, (q, x, t) => Math.cos(x + t) - (q * q) / 3);
    await sim.run();
    expect(largestGap(sim.field(), values)).toBeLessThan(1e-13);
  });

  test.each(METHODS)("with diffusion, in a flow that stretches, are of second order in time by %s", async (method) => {
    // The source is made to fit the solution, and the last part, which is zero on it, makes it nonlinear.
    const exact = "2 + sin(x + t)*cos(y)";
    const source = `cos(x + t)*cos(y) + u*dx(${exact}) + v*dy(${exact}) - 0.05*lap(${exact}) + (${exact})^2 - f^2`;
    const config = { velocity: { streamFunction: "sin(x)*sin(y)" }, diffusion: 0.05, source, initial: exact, exact };
    const errorAt = (dt) => errorOf(transport({ ...config, scheme: { method, ...linear(9) }, time: { end: 1, dt } }));
    const [coarse, fine] = [await errorAt(0.1), await errorAt(0.05)];
    expect(coarse).toBeLessThan(3e-3);
    expect(Math.log2(coarse / fine)).toBeCloseTo(2, 0.7);
  });

  test.each([
    ["-0.3*f + 0.05*lap(f)", {}],
    ["-2*v - f/10", {}],
    ["-2*v + 0.2*psi", { boundaryY: "wall" }],
    ["spectral(v, 1/K) + spectral(dx(f), exp(-K))", { boundaryY: "wall" }],
    ["(0.5*dx(f) - spectral(f, K))/4 + sin(x)", {}],
  ])("%s, which is solved exactly, agrees with the same source stepped", async (source, edges) => {
    const config = {
      model: "euler",
      grid: { nx: 48, ny: 45, x: [0, TAU], y: [0, TAU], ...edges },
      scheme: AUTO,
      time: { end: 0.5, dt: 0.01 },
    };
    const start = { ...config, initial: "sin(2*x + 1)*sin(y) + cos(x)*sin(2*y)" };
    const [exactly, stepped] = [
      await solve({ ...start, source }),
      await solve({ ...start, source: `(${source})*(x > -1)` }),
    ];
    expect(largestGap(exactly.field, stepped.field)).toBeLessThan(1e-7);
    expect(largestGap(exactly.field, (await solve(start)).field)).toBeGreaterThan(0.01);
  });

  test("all see one state, so what one field loses another gains", async () => {
    const fields = { b: { initial: 0, source: "3*f - b^2", diffusion: 0.1 } };
    const { sim, initial, final } = await solve(
      transport({ initial: "2 + sin(x)", source: "b^2 - 3*f", fields, scheme: AUTO }),
    );
    expect(final.supplied).toBeLessThan(-0.3 * initial.mass);
    expect(final.mass + sim.diagnostics("b").mass).toBeCloseTo(initial.mass, 11);
  });

  test("stop at a limiter's bounds, node by node", async () => {
    const config = { grid: { nx: 64, ny: 1 }, initial: "1 + sin(x)", source: "x < pi ? 1 : -0.5" };
    const run = await solve(
      still({
        ...config,
        exact: "max(0, min(2.5, 1 + sin(x) + (x < pi ? t : -t/2)))",
        scheme: { limiter: "bounds", bounds: [0, 2.5] },
      }),
    );
    expect(run.final.errorMax).toBeLessThan(1e-13);
    expect(massDrift(run)).toBeLessThan(1e-13);
  });

  test("that take more than there is leave a positive field at zero, with its budget closed", async () => {
    const run = await solve(transport({ initial: "1 + sin(x)", source: -3, scheme: { limiter: "positive" } }));
    expect([run.final.min, run.final.max]).toEqual([expect.closeTo(0, 14), expect.closeTo(0, 14)]);
    expect(massDrift(run)).toBeLessThan(1e-13);
  });

  test.each([{}, { dt: 0.1 }])("that run away stop the run with the field and the time (%j)", async (step) => {
    const fields = { fuel: { initial: 2, source: "fuel^2" } };
    const sim = await open(transport({ fields, time: { end: 2, ...step } }));
    const error = await failure(() => sim.run());
    expect(error).toMatchObject({ code: "UNSTABLE", setting: "fields.fuel.source" });
    expect(error.message).toMatch(/field fuel ran away at t = 0\.(5|49)/);
  });

  test.each([
    ["a vorticity whose flow outruns every step", { model: "euler", velocity: undefined, source: "f^2" }],
    ["an exponential that overflows", { source: "500*f" }],
    ["one that leaves its domain", { initial: 1, source: "-1 - sqrt(f)" }],
  ])("%s is a runaway too", async (_, config) => {
    const sim = await open(transport({ scheme: AUTO, time: { end: 3 }, ...config }));
    expect((await failure(() => sim.run())).message).toMatch(/field f ran away at t = /);
  });

  test.each(METHODS)("that grow a field lawfully raise no alarm by %s", async (method) => {
    const config = transport({
      initial: "1 + sin(x)/2",
      source: "f*(x > -1)",
      exact: "exp(t)*(1 + sin(x - t)/2)",
      scheme: { method },
      grid: { ny: 1 },
      time: { end: 40 },
    });
    const warnings = [];
    const sim = await createSimulation(config, { onWarning: (text) => warnings.push(text) });
    await sim.run();
    expect(warnings).toEqual([]);
    expect(sim.diagnostics().errorMax / Math.exp(40)).toBeLessThan(3e-3);
    sim.dispose();
  });
});

describe("random fields", () => {
  const waves = (initial, grid = {}) => open(transport({ initial, grid }));

  test("have the spectrum and the size that are asked for, with no mean", async () => {
    const sim = await waves(
      { spectrum: "(kx == 0)*(K == 2) + 9*(ky == 0)*(K == 3)", rms: 2, seed: 4 },
      { nx: 30, ny: 21 },
    );
    const squares = (text) => sim.evaluate(text).reduce((sum, value) => sum + value ** 2, 0) / 630;
    expect([squares("spectral(f, K == 2)"), squares("spectral(f, K == 3)")]).toEqual([
      expect.closeTo(0.4, 12),
      expect.closeTo(3.6, 12),
    ]);
    expect(sim.diagnostics().mass).toBeCloseTo(0, 12);
  });

  test("give each wave vector the same amplitude, on the axes or off them", async () => {
    const sim = await waves({ spectrum: "abs(K - 5) < 1e-9" });
    // Four of the twelve vectors of length 5 lie on an axis.
    expect(sim.evaluate("spectral(f, kx*ky == 0)^2").reduce((sum, value) => sum + value) / 1024).toBeCloseTo(1 / 3, 12);
  });

  test("depend on the seed, and have the same long waves on any grid", async () => {
    const spectrum = "exp(-K^2)";
    const [coarse, fine] = [
      await waves({ spectrum }, { nx: 16, ny: 18 }),
      await waves({ spectrum }, { nx: 48, ny: 54 }),
    ];
    expect(
      largestGap(
        coarse.field(),
        coarse.field().map((_, k) => fine.field()[48 * (3 * (k >> 4) + 1) + 3 * (k & 15) + 1]),
      ),
    ).toBeLessThan(1e-12);
    expect(
      largestGap(coarse.field(), (await waves({ spectrum, seed: 1 }, { nx: 16, ny: 18 })).field()),
    ).toBeGreaterThan(0.5);
  });

  test("random() is uniform from -1 to 1, and is decided by the seed and the node", async () => {
    const sim = await waves("random(7)", { nx: 200, ny: 150 });
    const mean = (text) => sim.evaluate(text).reduce((sum, value) => sum + value) / 30_000;
    expect([mean("f"), mean("f^2"), mean("f*random(8)"), mean("abs(f) <= 1")]).toEqual(
      [0, 1 / 3, 0, 1].map((value) => expect.closeTo(value, 1.7)),
    );
    await sim.step();
    expect(sim.evaluate("random(7)").subarray(200, 209)).toEqual(
      (await waves("random(7)", { nx: 9 })).field().subarray(9, 18),
    );
  });

  test.each([
    ["energy", { model: "euler", velocity: undefined }, {}],
    ["energy", { model: "guiding-center", velocity: undefined, inversion: "1/(K^2 + 9)" }, { boundaryY: "wall" }],
    ["l2", {}, { boundaryX: "wall", boundaryY: "wall" }],
  ])("forcing adds its power to %s (%#)", async (name, config, edges) => {
    const forcing = { spectrum: "exp(-((K - 12)/3)^2)", power: 1e-6, seed: 2 };
    const run = await solve(
      still({ ...config, grid: { nx: 64, ny: 60, ...edges }, initial: 0, forcing, time: { end: 2, dt: 0.1 } }),
    );
    expectWithin(name === "l2" ? run.final.l2 ** 2 : run.final.energy, 2e-6, 0.12);
    expect(massDrift(run)).toBeLessThan(1e-13);
  });

  test.each([{}, { dt: 3 }])("forcing and drag settle where they balance, whatever the step (%j)", async (step) => {
    const config = { initial: 0, source: "-2*f", forcing: { spectrum: "K < 14", power: 3 }, time: { end: 6, ...step } };
    expectWithin((await solve(still(config))).final.l2 ** 2, 3 / 4, 0.12);
  });

  test("forcing has its power even where it lies in the shortest waves", async () => {
    const config = { model: "euler", velocity: undefined, grid: { nx: 8, ny: 8 }, initial: 0, time: { end: 1, dt: 1 } };
    let energy = 0;
    for (let seed = 0; seed < 40; seed++)
      energy += (await solve(still({ ...config, forcing: { spectrum: "K^4", power: 1e-9, seed } }))).final.energy / 40;
    expectWithin(energy, 1e-9, 0.08);
  });
});

describe("mixing ratios", () => {
  const config = { grid: { nx: 96, ny: 1 }, velocity: { u: "sin(x)" }, quantity: "mixing-ratio" };

  test.each(METHODS)("keep their values along a flow that compresses, by %s", async (method) => {
    const exact = "cos(2*atan2(sin(x/2)*exp(-t), cos(x/2)))";
    const fields = { even: { initial: 3, quantity: "mixing-ratio" }, density: { initial: 3 } };
    const run = await solve(transport({ ...config, initial: "cos(x)", exact, fields, scheme: { method } }));
    expect(run.final.errorMax).toBeLessThan(1e-4);
    expect(run.sim.field("even")).toEqual(new Float64Array(96).fill(3));
    expectWithin(run.sim.diagnostics("density").max, 3 * Math.E, 0.01);
    expect(massDrift(run)).toBeLessThan(1e-13);
  });

  test("are densities where it does not", async () => {
    const swirl = { case: "swirl", grid: { nx: 24, ny: 24 } };
    expect((await solve({ ...swirl, quantity: "mixing-ratio" })).field).toEqual((await solve(swirl)).field);
  });

  test("may be kept within bounds there, as a density may not", async () => {
    const { final } = await solve(transport({ ...config, initial: "x < 2", scheme: { limiter: "bounds" } }));
    expect([final.min, final.max]).toEqual([expect.closeTo(0, 14), expect.closeTo(1, 14)]);
  });
});

describe("inlets", () => {
  test.each(["auto", "flux", "large-step", "advective"])(
    "let in what varies along them and in time, by %s",
    async (method) => {
      const exact = "sin(5*(x - t) + 2*pi*(y - 0.3*t))";
      const config = {
        velocity: { u: 1, v: 0.3 },
        initial: 0,
        edges: { left: exact },
        exact,
        scheme: { method },
        time: { end: 1.5 },
      };
      const runAt = (n) =>
        solve(transport({ ...config, grid: { nx: n, ny: n + 1, x: [0, 1], y: [0, 1], boundaryX: "open" } }));
      const [coarse, fine] = [await runAt(24), await runAt(48)];
      expect(fine.final.errorL1).toBeLessThan(1e-3);
      expect(coarse.final.errorL1 / fine.final.errorL1).toBeGreaterThan(4);
      expect(massDrift(fine)).toBeLessThan(method === "advective" ? 1e-2 : 1e-13);
    },
  );

  test.each([
    ["flux", {}],
    ["large-step", { dt: 0.25 }],
  ])("meet a source at second order, by %s", async (method, step) => {
    const config = {
      velocity: { u: -1 },
      initial: 0,
      edges: { right: 1 },
      source: "-2*f",
      exact: "exp(2*(x - 1))",
      scheme: { method },
      time: { end: 3, ...step },
    };
    const [coarse, fine] = [
      await errorOf(transport({ ...config, grid: line("open", 32) })),
      await errorOf(transport({ ...config, grid: line("open", 64) })),
    ];
    expect(fine).toBeLessThan(3e-4);
    expect(coarse / fine).toBeGreaterThan(3.3);
  });

  test.each([
    ["auto", {}],
    ["large-step", {}],
    ["large-step", { dt: 0.25 }],
  ])("wait for a flow that starts late, by %s %j", async (method, step) => {
    const config = {
      grid: line("open", 64),
      velocity: { u: "t >= 0.25" },
      initial: 0,
      edges: { left: 1 },
      exact: "x < t - 0.25",
      scheme: { method },
    };
    const { final } = await solve(transport({ ...config, time: { end: 0.5, ...step } }));
    expect(final.max).toBeLessThan(1.02);
    expect(final.errorL1).toBeLessThan(0.02);
  });

  test("count exactly what they let in, beside a wall", async () => {
    const grid = { nx: 20, ny: 30, x: [0, 1], y: [0, 3], boundaryX: ["wall", "open"], boundaryY: "open" };
    const { final } = await solve(
      transport({ grid, velocity: { u: 0, v: 1 }, initial: 0, edges: { bottom: "x*t^2" } }),
    );
    expect(final.outflow).toBeCloseTo(-1 / 6, 12);
  });

  test("that hold a value give the layer of advection against diffusion", async () => {
    const config = {
      grid: line("open", 64),
      diffusion: 0.2,
      initial: 0,
      edges: { left: { value: 0 }, right: { value: 1 } },
      time: { end: 5 },
    };
    expect(await errorOf(transport({ ...config, exact: "(exp(5*x) - 1)/(exp(5) - 1)", scheme: AUTO }))).toBeLessThan(
      0.01,
    );
  });
});
