import { describe, expect, test } from "vitest";
import { bgk, dougherty } from "../reference/collisions.js";
import { expectWithin, failure, largestGap, open, randomFrom, solve } from "../support/helpers.js";
import { fitted, follow, maxwellian, nodesOf, plasma, sampled } from "../support/plasmas.js";

const OPERATORS = ["bgk", "dougherty"];
/** So short a step moves nothing, which leaves the collisions alone. */
const INSTANT = 1e-30;
const colliding = (operator, collisions, initial, v = {}) =>
  plasma({
    x: { n: 11 },
    v,
    initial,
    electric: { coupling: 0 },
    collisions: { operator, frequency: `(${collisions})/${INSTANT}` },
    scheme: { method: "split", interpolation: "linear" },
    time: { end: INSTANT, dt: INSTANT },
  });
const momentsOf = (sim) => ["density(f)", "velocityX(f)", "temperature(f)"].flatMap((name) => [...sim.evaluate(name)]);

describe.each(OPERATORS)("%s", (operator) => {
  test("is the reference scheme, at each node's own frequency", async () => {
    const sim = await open(
      colliding(operator, "0.07*x", `${maxwellian(-1, 0.5)} + x/9*${maxwellian(2, 0.3)}`, { n: 37 }),
    );
    const [before, [xs, vs]] = [sim.field(), nodesOf(sim)];
    await sim.run();
    const collide = operator === "bgk" ? bgk : dougherty;
    for (const [i, x] of xs.entries()) {
      const column = (field) => vs.map((_, j) => field[j * xs.length + i]);
      const expected = collide(collide(column(before), vs, 0.035 * x), vs, 0.035 * x);
      expect(largestGap(column(sim.field()), expected)).toBeLessThan(1e-12);
    }
  });

  test("keeps density, momentum and energy, for random data at any frequency times step", async () => {
    const random = randomFrom(3);
    for (const collisions of [1e-6, 0.01, 0.7, 5, 50, 1e9, 1e200]) {
      const beams = [0, 1, 2].map(
        () => `${random()}*${maxwellian(`(${7 * random() - 3.5} + sin(x))`, 0.02 + random())}`,
      );
      const initial = `(1 + 0.9*random(1)) * (${beams.join(" + ")})`;
      const sim = await open(colliding(operator, collisions, initial, { n: 20 + Math.floor(200 * random()) }));
      const [before, field] = [momentsOf(sim), sim.field()];
      await sim.run();
      expect(largestGap(momentsOf(sim), before)).toBeLessThan(1e-13);
      expect(largestGap(sim.field(), field)).toBeGreaterThan(Math.min(0.05, collisions / 100));
    }
  });

  test.each([
    ["that varies along x", `(1.1 + cos(x))*${maxwellian("sin(x)", "(1 + cos(x)/2)")}`, 128],
    ["that the axis cuts off", maxwellian(3, 2), 101],
    ["on a fine axis", maxwellian(0.7, 1), 2048],
    ["about a cell wide", maxwellian(0.2, 0.05), 32],
    ["that is cold and fast", maxwellian(3, 0.004), 256],
  ])("leaves a Maxwellian %s as it is", async (_, initial, n) => {
    for (const collisions of [0.1, 50]) {
      const sim = await open(colliding(operator, collisions, initial, { n }));
      const before = sim.field();
      await sim.run();
      expect(largestGap(sim.field(), before) / sim.diagnostics().max).toBeLessThan(2e-13);
    }
  });

  test("makes a Maxwellian of two beams when it is stiff", async () => {
    const initial = `(${maxwellian(-0.5, 0.25)} + ${maxwellian(1.5, 0.25)})/2`;
    const { final } = await solve({
      ...colliding(operator, 1e4, initial, { range: [-9, 10] }),
      exact: maxwellian(0.5, 1.25),
    });
    expect(final.errorMax).toBeLessThan(1e-12);
  });

  test("damps the third moment at its own rate, to second order in time", async () => {
    const rate = operator === "bgk" ? 1 : 3;
    const config = plasma({
      x: { n: 2 },
      v: { n: 512, range: [-8, 8] },
      mass: 7,
      initial: `(1 + 0.01*(v^3 - 3*v)) * ${maxwellian()}`,
      collisions: { operator, frequency: "2*t" },
      diagnostics: { skew: "v^3*f" },
    });
    const errors = [];
    for (const dt of [0.1, 0.05]) {
      const { initial, final } = await solve({ ...config, time: { end: 1, dt } });
      errors.push(Math.abs(final.skew / initial.skew / Math.exp(-rate) - 1));
    }
    expect(errors[1]).toBeLessThan(0.01);
    expect(errors[1]).toBeLessThan(Math.max(1e-10, errors[0] / 3));
  });

  test("gives no NaN in or beside a vacuum", async () => {
    const { sim, rows, drift } = await follow(
      plasma({
        initial: `(abs(x - 6) < 1) * ${maxwellian()}`,
        collisions: { operator, frequency: "density(f)/temperature(f)^1.5" },
        electric: { coupling: 0 },
        scheme: { method: "split", interpolation: "linear" },
      }),
    );
    expect([...momentsOf(sim), ...rows.flatMap(Object.values)].every(Number.isFinite)).toBe(true);
    expect(drift).toBeLessThan(1e-13);
    expectWithin(rows.at(-1).energy, rows[0].energy, 1e-13);
    const { sim: empty } = await solve(plasma({ initial: 0, collisions: { operator, frequency: "1/temperature(f)" } }));
    expect([...momentsOf(empty), ...empty.field()].every((value) => value === 0)).toBe(true);
  });
});

test.each([
  ["dougherty", -0.105369, 1.388729],
  ["bgk", -0.132698, 1.40193],
])("Landau damping with %s collisions has the root of its dispersion relation", async (operator, rate, frequency) => {
  const root = fitted(await follow({ case: "landau-collisional", collisions: { operator } }));
  expectWithin(root.rate, rate, 0.002);
  expectWithin(root.frequency, frequency, 0.001);
});

test("a frequency that turns negative with the state stops the run, and leaves it as it was", async () => {
  const sim = await open(plasma({ collisions: { operator: "bgk", frequency: "density(f) - 2*t" } }));
  expect((await failure(() => sim.run())).message).toMatch(/collisions.frequency is -[\d.e-]+ at x = .*not negative/);
  expect(sim.time).toBeCloseTo(0.55, 0);
});

describe("sources", () => {
  const M = maxwellian();
  const uniform = (config) => plasma({ x: { n: 3 }, ...config });

  test.each([
    ["a steady one", { initial: 0, source: `2*${M}`, exact: `2*t*${M}` }, 1e-14],
    ["a loss", { source: "-3*f", exact: `exp(-3*t)*${M}` }, 1e-4],
    ["one that swings quickly", { source: `sin(50*t)*${M}`, exact: `(1 + (1 - cos(50*t))/50)*${M}` }, 1e-6],
    ["a brief one", { initial: 0, source: `(0.5 < t < 0.501)*1000*${M}`, exact: M }, 1e-5],
    ["growth by a moment", { source: `density(f)*${M}`, exact: `exp(t)*${M}` }, 1e-3],
    ["recombination", { source: "-density(f)*f", exact: `${M}/(1 + t)` }, 1e-4],
    ["a stiff bath", { source: `1e4*(${maxwellian(1)} - f)`, exact: maxwellian(1) }, 1e-7],
  ])("%s follows its exact solution, and is in the budget", async (_, config, tolerance) => {
    const { rows, drift } = await follow(uniform(config));
    expect(rows.at(-1).errorMax).toBeLessThan(tolerance);
    expect(drift).toBeLessThan(1e-13);
  });

  test("see one state, so that one species turns into another with nothing lost", async () => {
    const species = {
      gas: { charge: 0, initial: M, source: "-2*gas" },
      ions: { axes: { vx: { n: 50 } }, initial: 0, source: `2*density(gas)*${M}` },
    };
    const { sim, initial, final } = await solve(uniform({ species }));
    expectWithin(final.mass, initial.mass * Math.exp(-2), 2e-3);
    expectWithin(final.mass + sim.diagnostics("ions").mass, initial.mass, 1e-8);
  });

  test("meet transport at second order", async () => {
    const wave = (x, v, t) => (2 + Math.sin(x / 2 - v * t * 0.5 + t)) * Math.exp((-v * v) / 2);
    const errors = [];
    for (const dt of [0.2, 0.1]) {
      const { sim, field } = await solve(
        plasma({
          initial: "(2 + sin(x/2)) * exp(-v^2/2)",
          source: "cos(x/2 - v*t/2 + t) * exp(-v^2/2)",
          electric: { coupling: 0 },
          time: { end: 1, dt },
        }),
      );
      errors.push(
        largestGap(
          field,
          sampled(sim, (x, v) => wave(x, v, 1)),
        ),
      );
    }
    expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(2, 1);
  });

  test("that run away stop the run", async () => {
    const sim = await open(uniform({ source: "4*density(f)*f" }));
    expect(await failure(() => sim.run())).toMatchObject({ code: "UNSTABLE", setting: "source" });
    expect(sim.time).toBeCloseTo(0.25, 2);
  });
});
