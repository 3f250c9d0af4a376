import { describe, expect, test } from "vitest";
import { measureConvergence } from "../../src/index.js";
import { expectWithin, failure, largestGap, linear, open, solve } from "../support/helpers.js";
import { firstMode, fitted, follow, maxwellian, nodesOf, plasma } from "../support/plasmas.js";

const M = maxwellian();
const METHODS = ["auto", "flux"];
const PAIR = {
  electrons: { charge: -1, initial: `(1 + 0.5*cos(x/2)) * ${maxwellian(0.3, 0.8)}` },
  ions: {
    charge: 2,
    mass: 4,
    axes: { vx: { n: 112, range: [-3, 3] } },
    initial: `(0.5 + 0.1*sin(x/2)) * ${maxwellian(-0.1, 0.2)}`,
  },
};

describe("species", () => {
  test.each(METHODS)("by %s, two halves of a species move as the whole does", async (method) => {
    const initial = `(1 + 0.5*cos(x/2)) * ${M}`;
    const config = { scheme: { method, ...linear(5) }, time: { end: 2, dt: 0.04 } };
    const whole = await solve(plasma({ initial, ...config }));
    const { sim, final } = await solve(
      plasma({
        species: { a: { initial: `${initial}/4` }, b: { charge: 3, mass: 3, initial: `${initial}/4` } },
        ...config,
      }),
    );
    for (const name of ["a", "b"]) expect(largestGap(sim.evaluate(`4*${name}`), whole.field)).toBeLessThan(1e-13);
    for (const name of ["fieldL2", "kineticEnergy", "backgroundDensity"])
      expectWithin(final[name], whole.final[name], 1e-12);
  });

  test.each([1, -1, 0.3])("keep their momentum and energy together, at a coupling of %f", async (coupling) => {
    const { initial, final } = await solve(
      plasma({
        v: { n: 128, range: [-9, 9] },
        species: { ...PAIR, ions: { ...PAIR.ions, axes: { vx: { n: 160, range: [-6, 6] } } } },
        electric: { coupling },
        time: { end: 2, dt: 0.01 },
      }),
    );
    expectWithin(initial.momentum, 4 * Math.PI * (0.3 - 4 * 0.5 * 0.1), 1e-8);
    expectWithin(final.momentum, initial.momentum, 1e-6);
    expectWithin(final.energy, initial.energy, 2e-5);
    expect(Math.abs(final.kineticEnergy / initial.kineticEnergy - 1)).toBeGreaterThan(0.02);
  });

  test("at a mass ratio of 1836 carry sound at the speed that theory gives", async () => {
    const ripple = (size) => `(1 + ${size}*1e-5*cos(x/2))`;
    const { rows } = await follow(
      plasma({
        x: { n: 16 },
        v: { n: 512 },
        species: {
          electrons: { charge: -1, initial: `${ripple(0.8)} * ${M}` },
          ions: {
            mass: 1836,
            axes: { vx: { n: 48, range: [-0.015, 0.015] } },
            initial: `${ripple(1)} * ${maxwellian(0, `(${0.01 / 1836}*${ripple(2)})`)}`,
          },
        },
        time: { end: 170 },
      }),
      (sim) => firstMode(sim.evaluate("density(ions)")),
    );
    const node = rows.reduce((a, b) => (b.size < a.size ? b : a)).time;
    expectWithin(Math.PI / 2 / node, 0.5 * Math.sqrt((1 / 1.25 + 3 * 0.01) / 1836), 0.01);
  });

  test.each([1, 2, 3])(
    "flux with tracing of order %i is of one order more in time, with a driver and a coupling",
    async (tracing) => {
      const config = plasma({
        x: { n: 64 },
        v: { n: 128 },
        species: PAIR,
        electric: { external: "0.3*sin(x/2 - 4*t) + 0.1*cos(3*t)", coupling: 1.5 },
        scheme: { method: "flux", ...linear(9), tracing },
        time: { end: 0.96, dt: 0.024 },
      });
      for (const field of tracing === 3 ? ["electrons", "ions"] : ["electrons"]) {
        const { rows } = await measureConvergence(config, { refine: "time", levels: 3, field });
        expect(Math.abs(rows[2].order - tracing - 1)).toBeLessThan(0.25);
      }
    },
  );

  test.each([2, 4])("split is of order %i with them too", async (splitting) => {
    const config = plasma({
      v: { n: 96 },
      species: PAIR,
      electric: { external: "0.3*sin(x/2 - 2*t)" },
      scheme: { method: "split", ...linear(9), splitting },
      time: { end: 1, dt: 0.25 },
    });
    const { rows } = await measureConvergence(config, { refine: "time", levels: 3 });
    expect(Math.abs(rows[2].order - splitting)).toBeLessThan(0.25);
  });
});

describe("fields", () => {
  test.each(METHODS)("by %s, a weak driver settles to the amplitude of linear theory", async (method) => {
    const { sim } = await solve({ case: "driven-wave", scheme: { method } });
    expectWithin(firstMode(sim.evaluate("Ex")).size, 1.291558e-4, 1e-3);
  });

  test.each(METHODS)("by %s, a blob turns in an external well, with no field of its own", async (method) => {
    const blob = (x, v) => `exp(-50*(${x} - 0.3)^2 - (${v})^2/8)`;
    const { final } = await solve(
      plasma({
        x: { n: 80, range: [-1, 1] },
        v: { n: 80, range: [-20, 20] },
        charge: -2,
        mass: 4,
        initial: blob("x", "v"),
        exact: blob("x*cos(20*t) - v/20*sin(20*t)", "v*cos(20*t) + 20*x*sin(20*t)"),
        electric: { coupling: 0, external: { x: "800*x" } },
        scheme: { method, ...linear(7) },
        time: { end: 0.2 },
      }),
    );
    expect(final).toMatchObject({ fieldL2: 0, energy: final.kineticEnergy });
    expect(final.errorMax).toBeLessThan(0.006);
  });

  test.each(METHODS)("by %s, electrons rest in the potential of a background with a profile", async (method) => {
    const initial = `exp(0.3*cos(x/2)) * ${M}`;
    const { sim, final } = await solve(
      plasma({
        charge: -1,
        initial,
        exact: initial,
        electric: { background: "exp(0.3*cos(x/2)) + 0.075*cos(x/2)" },
        scheme: { method, ...linear(7) },
        time: { end: 5 },
      }),
    );
    expect(final.errorMax).toBeLessThan(1e-4);
    expect(largestGap(sim.evaluate("phi"), sim.evaluate("0.3*cos(x/2)"))).toBeLessThan(1e-3);
  });

  test("ion sound with Boltzmann electrons has the root of its dispersion relation", async () => {
    const run = await follow(
      plasma({
        v: { n: 128, range: [-3, 3] },
        initial: `(1 + 1e-5*cos(x/2)) * ${maxwellian(0, 0.2)}`,
        electric: { boltzmann: { temperature: 1 } },
        time: { end: 80 },
        fit: { window: [15, 80], through: "peaks" },
      }),
    );
    expectWithin(fitted(run).rate, -0.068584, 0.002);
    expectWithin(fitted(run).frequency, 0.633103, 0.001);
  });

  test.each(["periodic", "wall"])(
    "far from linear, they keep a %s box neutral and its energy constant",
    async (boundary) => {
      const { sim, initial, final } = await solve(
        plasma({
          x: { n: 96, boundary },
          v: { n: 128 },
          charge: 2,
          initial: `(1 + 0.9*cos(x/2)) * ${maxwellian(0, 0.2)}`,
          electric: { boltzmann: { temperature: 0.7 }, coupling: 0.5 },
          time: { end: 3, dt: 0.01 },
        }),
      );
      const electrons = "2*exp(phi/0.7)";
      expectWithin(sim.evaluate(electrons).reduce((sum, n) => sum + n) / 96, 2, 1e-9);
      expect(largestGap(sim.evaluate("-dx(dx(phi))"), sim.evaluate(`0.5*(2*density(f) - ${electrons})`))).toBeLessThan(
        1e-3,
      );
      expectWithin(final.energy, initial.energy, 1e-5);
      expect(final.kineticEnergy).toBeGreaterThan(2 * initial.kineticEnergy);
    },
  );

  test("a solve that has no answer stops the run", async () => {
    const sim = await open(plasma({ source: `-2*${M}`, electric: { boltzmann: { temperature: 1 } } }));
    expect(await failure(() => sim.run())).toMatchObject({ code: "NO_CONVERGENCE", setting: "electric.boltzmann" });
    expect(sim.time).toBeCloseTo(0.45, 0);
  });
});

describe("profiles", () => {
  test("are each species' moments, and the field and potential of their charge", async () => {
    const sim = await open(plasma({ v: { range: [-8, 8] }, species: PAIR, electric: { coupling: 3, external: 1 } }));
    for (const [name, exact] of Object.entries({
      "density(ions)": "0.5 + 0.1*sin(x/2)",
      "velocityX(ions)": "-0.1",
      "temperature(ions)": "0.8",
      "temperature(f)": "0.8",
      "velocityX(electrons) + Ey + Ez + Bz": "0.3",
      Ex: "3*(-sin(x/2) - 0.4*cos(x/2))",
      phi: "3*(-2*cos(x/2) + 0.8*sin(x/2))",
      "-dx(phi)": "Ex",
    }))
      expect(largestGap(sim.evaluate(name), sim.evaluate(exact)), name).toBeLessThan(1e-7);
  });

  test("live on x alone, and anything else on the grid of its species", async () => {
    const diagnostics = {
      length: 1,
      area: "1 + 0*vx",
      ofIons: "ions*dx(Ex)",
      alongX: "density(ions)*dx(Ex)",
      slope: "-v*dv(ions)",
    };
    const sim = await open(plasma({ species: PAIR, diagnostics }));
    const sizes = ["x*t", "v", "ions*v*phi", "f"].map((text) => sim.evaluate(text).length);
    expect(sizes).toEqual([32, 32 * 64, 32 * 112, 32 * 64]);
    expect(sim.evaluate("0*ions + v").at(-1)).toBe(nodesOf(sim, "ions")[1].at(-1));
    const own = sim.diagnostics();
    expect([own.length, own.area, own.ofIons, own.slope]).toEqual(
      [4 * Math.PI, 48 * Math.PI, own.alongX, 2 * Math.PI].map((value) => expect.closeTo(value, 6)),
    );
    expect((await failure(() => sim.evaluate("ions*electrons"))).message).toMatch(/different velocity axes/);
    expect((await failure(() => sim.evaluate("density(2*ions)"))).message).toMatch(/as in density\(electrons\)/);
  });
});

describe("warnings", () => {
  const warningsOf = async (config) => (await follow(plasma({ time: { end: 0.1 }, ...config }))).warnings;
  const withIons = (initial, more = {}) => ({
    species: { e: { charge: -1, initial: M }, ions: { mass: 1836, initial, ...more } },
  });

  test.each([
    [
      "heavy ions on the electrons' axis",
      withIons(maxwellian(0, 1 / 1836)),
      /species ions is not resolved.*Raise axes.vx.n/,
    ],
    ["two cold beams", { initial: `${maxwellian(2, 0.01)} + ${maxwellian(-2, 0.01)}` }, /plasma is not resolved/],
    ["a cold beam that bends", { initial: maxwellian("2*sin(x/2)", 0.01) }, /plasma is not resolved/],
    ["ions between the nodes", withIons(maxwellian(0, 1e-9)), /species ions is zero at every node/],
    [
      "a short axis",
      withIons(M, { axes: { v: { range: [-2, 6] } } }),
      /ions is cut off.*Widen species.ions.axes.v.range/,
    ],
    [
      "a cold inflow",
      { x: { boundary: "open" }, initial: 0, edges: { left: maxwellian(2.15, 0.012) } },
      /not resolved/,
    ],
    [
      "an inflow beyond the axis",
      { x: { boundary: "open" }, edges: { left: maxwellian(12, 0.01) } },
      /cuts off part of edges.left.*Widen/,
    ],
    [
      "a thin beam between the nodes",
      { x: { boundary: "open" }, edges: { right: `${M} + 0.1*${maxwellian(-3, 4e-4)}` } },
      /does not resolve edges.right.*Raise axes.vx.n/,
    ],
    [
      "a late source that is too hot",
      { source: `(t > 0.08)*density(f)*${maxwellian(0, 9)}` },
      /cuts off part of source/,
    ],
    [
      "a force on a wall",
      { x: { boundary: ["open", "wall"] }, electric: { external: "0.01*x*t" } },
      /not zero at a wall/,
    ],
    [
      "a step too long for the driver",
      { electric: { external: "sin(20*t)" }, time: { end: 0.1, dt: 0.1 } },
      /shortest period of 0.314/,
    ],
    ["a field that sweeps the species away", { electric: { external: 60 } }, /lost over 1% of its mass/],
  ])("tell of %s", async (_, config, message) => {
    expect(await warningsOf(config)).toEqual([expect.stringMatching(message)]);
  });

  test.each([
    { x: { boundary: "wall" }, electric: { external: "sin(x/2)" } },
    { x: { boundary: "open" }, edges: { left: M, right: maxwellian(-2, 0.1) } },
    { source: `density(f)*${maxwellian("velocityX(f)", "temperature(f)")} - f + dv(f)/100` },
  ])("are not drawn by %j", async (config) => {
    expect(await warningsOf(config)).toEqual([]);
  });

  test("are not drawn by a species that is held well, or that leaves by an end", async () => {
    expect(await warningsOf(withIons(maxwellian(0, 1 / 1836), { axes: { vx: { range: [-0.14, 0.14] } } }))).toEqual([]);
    expect(await warningsOf({ x: { boundary: "open" }, electric: { coupling: 0 }, time: { end: 5 } })).toEqual([]);
  });
});
