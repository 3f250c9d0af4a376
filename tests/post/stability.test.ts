import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  amplificationFactor,
  createSimulation,
  maxStableCfl,
  optimizeQuadrature,
  quadratureRule,
  stabilityFunction,
  stabilityInterval,
  stabilityRegion,
} from "../../src/index.js";
import { DEFAULT_SCHEME_LIMIT } from "../../src/methods/flux/safe-step.js";
import { NAMED_RULES } from "../../src/numerics/quadrature.js";
import { failure, largestGap, linear, open, solve, TAU, transport } from "../support/helpers.js";

const integral = ({ nodes, weights }, power) => nodes.reduce((sum, node, k) => sum + weights[k] * node ** power, 0);

describe("quadrature rules", () => {
  const gauss = Array.from({ length: 12 }, (_, k) => [`gl${k + 1}`, 2 * k + 1]);
  test.each([["midpoint", 1], ["trapezoid", 1], ["simpson", 3], ["opt4", 3], ["opt8", 7], ["opt12", 11], ...gauss])(
    "%s is exact to degree %i",
    (name, degree) => {
      for (let power = 0; power <= degree; power++)
        expect(integral(quadratureRule(name), power)).toBeCloseTo(1 / (power + 1), 14);
    },
  );

  test.each([
    [4, 1e-13],
    [8, 1e-10],
    [12, 1e-5],
  ])("the optimiser regenerates opt%i", (size, tolerance) => {
    const [found, shipped] = [optimizeQuadrature(size), quadratureRule(`opt${size}`)];
    expect(largestGap([...found.nodes, ...found.weights], [...shipped.nodes, ...shipped.weights])).toBeLessThan(
      tolerance,
    );
  });

  test.each([6, 10])("the optimised rule of %i nodes meets its conditions, and is unstable", (size) => {
    const rule = optimizeQuadrature(size);
    expect(integral(rule, size - 1)).toBeCloseTo(1 / size, 13);
    for (let k = 1; k <= size / 2; k++) expect(stabilityFunction(rule, { re: 0, im: TAU * k }).re).toBeCloseTo(1, 11);
    const { re, im } = stabilityFunction(rule, { re: 0, im: 10 });
    expect(Math.hypot(re, im)).toBeGreaterThan(1 + 1e-10);
  });

  test("the paper's equations for two nodes, as printed, give an unstable rule", () => {
    expect(stabilityInterval({ nodes: [0.25, 0.75], weights: [0.5, 0.5] })).toBe(0);
  });
});

describe("the analysis", () => {
  test("knows the simplest rules in closed form", () => {
    const euler = { nodes: [0], weights: [1] };
    expect(stabilityFunction(euler, { re: -0.5, im: 2 })).toEqual({ re: 0.5, im: 2 });
    expect(stabilityFunction("midpoint", -2).re).toBeCloseTo(1 - 2 / Math.E, 15);
    expect(maxStableCfl({ quadrature: euler, order: 1 })).toBe(1);
    const { modulus } = stabilityRegion(euler, { re: [-2, 0], im: [-1, 1], samples: 400 });
    expect(modulus.filter((size) => size <= 1).length / 400 ** 2).toBeCloseTo(Math.PI / 4, 3);
  });

  test("finds the sliver where GL6 first grows, and that odd Gauss rules grow from the origin", () => {
    expect(stabilityInterval("gl6")).toBeCloseTo(TAU, 4);
    expect([7, 9, 11].map((points) => stabilityInterval(`gl${points}`))).toEqual([0, 0, 0]);
  });

  test("predicts what the kernels do to a Fourier mode, to 1e-12", () => {
    const nx = 24;
    const rules = fc.constantFrom(...NAMED_RULES.keys(), { nodes: [0.1, 0.7], weights: [0.4, 0.6] });
    const choices = {
      quadrature: rules,
      order: fc.integer({ min: 1, max: 10 }),
      mode: fc.integer({ min: 1, max: 12 }),
      hundredths: fc.integer({ min: 1, max: 249 }),
      u: fc.constantFrom(1, -1),
      ny: fc.constantFrom(1, 3),
    };
    const property = async ({ quadrature, order, mode, hundredths, u, ny }) => {
      const [xi, lambda] = [(TAU * mode) / nx, hundredths / 100 + 0.003];
      const wave = (re, im) =>
        Float64Array.from(
          { length: nx * ny },
          (_, i) => re * Math.cos(xi * (i % nx) + 1) - im * Math.sin(xi * (i % nx) + 1),
        );
      const scheme = { ...linear(order), quadrature };
      const sim = await open(
        transport({
          grid: { nx, ny, x: [0, nx] },
          initial: wave(1, 0),
          velocity: { u },
          scheme,
          time: { end: 9, dt: lambda },
        }),
      );
      await sim.step();
      const { re, im } = amplificationFactor({ quadrature, order }, xi, u * lambda);
      expect(largestGap(sim.field(), wave(re, im))).toBeLessThan(1e-12);
      sim.dispose();
    };
    return fc.assert(fc.asyncProperty(fc.record(choices), property), { seed: 4, numRuns: 300 });
  });

  test.each([
    [() => maxStableCfl({ order: 11 }), /from 1 to 10/],
    [() => maxStableCfl({ quadratur: "gl2" }), /Did you mean "scheme.quadrature"/],
    [() => stabilityInterval("gl13"), /gl1 to gl12/],
    [() => stabilityInterval({ nodes: [0.5], weights: [0.9] }), /sum to 0.9/],
    [() => optimizeQuadrature(5), /2, 4, 6, 8, 10 or 12/],
    [() => amplificationFactor({}, Number.NaN, 1), /xi is NaN/],
    [() => stabilityRegion("gl2", { samples: 1e6 }), /from 1 to 2000/],
  ])("refuses bad arguments (%#)", async (call, message) => {
    expect((await failure(call)).message).toMatch(message);
  });
});

describe("safe steps", () => {
  const warningsOf = async (config) => {
    const warnings = [];
    const sim = await createSimulation(transport(config), { onWarning: (message) => warnings.push(message) });
    await sim.step(3);
    sim.dispose();
    return warnings;
  };

  test("a CFL number past the linear limit warns once, naming the limit", async () => {
    expect(await warningsOf({ time: { end: 1, cfl: 1.19 } })).toEqual([]);
    expect(await warningsOf({ time: { end: 1, cfl: 1.195 } })).toEqual([expect.stringContaining("limit of 1.19")]);
    expect(await warningsOf({ time: { end: 1, dt: 0.3 }, scheme: linear(7) })).toEqual([
      expect.stringMatching(/time.dt = 0.3 .* 1.53.*limit of 1.16/),
    ]);
  });

  test("WENO rings at a CFL number that is linearly stable, and says so once", async () => {
    const warnings = [];
    const config = { case: "step-1d", grid: { nx: 200 }, time: { end: 5, cfl: 1.15 } };
    const sim = await createSimulation(config, { onWarning: (message) => warnings.push(message) });
    expect((await failure(() => sim.run())).code).toBe("UNSTABLE");
    expect(warnings).toEqual([expect.stringMatching(/outside the range .* time.cfl = 0.8/)]);
  });

  test("a vortex sheet overshoots at any step, and is not mistaken for a blow-up", async () => {
    const velocity = { streamFunction: "max(0, 2 - hypot(x - pi, y - pi))" };
    const warnings = [];
    const sim = await createSimulation(transport({ initial: "x < 3.5", velocity, time: { end: 5 } }), {
      onWarning: (message) => warnings.push(message),
    });
    await sim.run();
    expect(warnings).toEqual([expect.stringContaining("too abruptly")]);
  });

  test("a divergent flow warns only if it jumps", async () => {
    expect(await warningsOf({ velocity: { u: "sin(x)" } })).toEqual([]);
    expect(await warningsOf({ velocity: { u: 1, divergenceFree: false } })).toEqual([]);
    expect(await warningsOf({ velocity: { u: "t*(x < 3 ? 1 : -1)" } })).toEqual([
      expect.stringContaining("too abruptly"),
    ]);
  });

  test("the default follows the scheme", async () => {
    const defaultOf = async (scheme) => (await open(transport({ scheme }))).settings.time.cfl;
    expect(await defaultOf({})).toBe(0.8);
    expect(maxStableCfl()).toBe(DEFAULT_SCHEME_LIMIT);
    expect(await defaultOf({ quadrature: "midpoint" })).toBeLessThan(0.14);
    expect(await defaultOf({ ...linear(9), quadrature: "simpson" })).toBeLessThan(0.37);
  });

  const kinds = ["weno", "weno-z", "linear"];
  const pairs = kinds.flatMap((interpolation) => kinds.map((reconstruction) => ({ interpolation, reconstruction })));
  const schemes = [...pairs, ...[1, 3, 4, 9, 10].map(linear)].flatMap((scheme) =>
    ["gl2", "trapezoid"].map((quadrature) => ({ ...scheme, quadrature })),
  );
  test.each(schemes)("a square pulse lasts five crossings at the default step: %j", async (scheme) => {
    for (const ny of [1, 32]) {
      const grid = { nx: ny === 1 ? 200 : 32, ny };
      const { initial, final } = await solve(
        transport({
          grid,
          initial: "2 < x < 5 && 2 < y < 5",
          velocity: { u: 1, v: ny === 1 ? 0 : 1 },
          scheme,
          time: { end: 5 * TAU },
        }),
      );
      expect(final.l2).toBeLessThan(1.01 * initial.l2);
      if (scheme.reconstruction !== "linear") expect(Math.max(final.max - 1, -final.min)).toBeLessThan(0.02);
    }
  });
});
