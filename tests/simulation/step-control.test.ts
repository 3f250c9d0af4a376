// With no step given: the numbers of linear theory, and problems that could make a step too long or stall it.
import { expect, test } from "vitest";
import { fitRate } from "../../src/index.js";
import { expectWithin, failure, open, solve, TAU, transport } from "../support/helpers.js";

const METHODS = ["auto", "flux", "large-step"];
const square = (n) => ({ nx: n, ny: n, x: [0, TAU], y: [0, TAU] });

/** The growth rate and the frequency of the mode exp(i phase - i w t), from `from` on. */
async function modeOf(config, phase, from = 0) {
  const sim = await open({ ...config, diagnostics: { re: `f*cos(${phase})`, im: `-f*sin(${phase})` } });
  await sim.run({ until: from });
  const start = sim.diagnostics();
  let [last, angle] = [start, 0];
  await sim.run({
    onProgress() {
      const now = sim.diagnostics();
      angle += Math.atan2(last.re * now.im - last.im * now.re, last.re * now.re + last.im * now.im);
      last = now;
    },
  });
  const span = sim.time - from;
  return {
    rate: Math.log(Math.hypot(last.re, last.im) / Math.hypot(start.re, start.im)) / span,
    frequency: -angle / span,
  };
}

test.each(METHODS)("a faint Rossby wave has its frequency by %s", async (method) => {
  for (const source of ["-2*v", "-2*v*(y > -1)", "2*dx(psi)"]) {
    const config = {
      model: "euler",
      grid: square(24),
      initial: "1e-6*cos(3*x)*cos(2*y)",
      source,
      scheme: { method },
      time: { end: 30 },
    };
    const { rate, frequency } = await modeOf(config, "3*x + 2*y");
    expectWithin(frequency, -6 / 13, 1e-3);
    expect(Math.abs(rate)).toBeLessThan(1e-4);
  }
});

test.each(METHODS)("a drift wave has its frequency and its rate by %s", async (method) => {
  const config = {
    case: "hasegawa-wakatani",
    grid: { ...square(24), nx: 8 },
    parameters: { mu: 0 },
    initial: "1e-7*cos(y)",
    scheme: { method },
    time: { end: 40 },
  };
  const { rate, frequency } = await modeOf(config, "y", 15);
  expectWithin(frequency, 0.45509, 1e-3);
  expectWithin(rate, 0.098684, 1e-3);
});

async function convectionRate(Ra, method = "auto") {
  const sim = await open({
    case: "rayleigh-benard",
    grid: { nx: 24, ny: 16 },
    parameters: { Ra },
    initial: "1e-6*random(1)",
    scheme: { method },
    time: { end: 3 },
  });
  const [times, sizes] = [[], []];
  await sim.run({ onProgress: () => sim.time > 1 && [times.push(sim.time), sizes.push(sim.diagnostics().l2)] });
  return fitRate(times, sizes, [1, 3], "samples").rate;
}

test.each(METHODS)("a fluid at rest starts to convect at the rate of theory by %s", async (method) => {
  expectWithin(await convectionRate(1000, method), 3.453012, 0.007);
});

test("and does so from Ra = 657.511", async () => {
  const [below, above] = [await convectionRate(650), await convectionRate(665)];
  expectWithin(650 + (15 * below) / (below - above), 657.511, 0.002);
});

test("a stratified fluid rings at its buoyancy frequency, from rest", async () => {
  const fields = { b: { initial: "1e-6*cos(3*x + 4*y)", source: "-100*v", exact: "1e-6*cos(3*x + 4*y)*cos(6*t)" } };
  const { sim } = await solve({
    model: "euler",
    grid: square(32),
    initial: 0,
    source: "dx(b)",
    fields,
    scheme: { method: "auto" },
    time: { end: 3 },
  });
  expect(sim.diagnostics("b").errorMax).toBeLessThan(1e-8);
});

test.each([
  ["a logistic one", "1e4*f*(1 - f)", 1, 400],
  ["a linear one", "1e9*(1 - f)", 1, 400],
  ["a cubic one", "-1e6*f^3", "1/sqrt(2e6*t)", 400],
  ["a relaxation to a pattern that the flow disturbs", "1e4*(sin(x) - f)", "sin(x)", 600],
])("a stiff reaction settles: %s", async (_, source, settled, mostSteps) => {
  const config = {
    grid: { nx: 16, ny: 8 },
    initial: "0.5 + 0.4*sin(x)",
    source,
    exact: `t > 0 ? ${settled} : 0`,
    scheme: { method: "auto" },
  };
  for (const time of [{ end: 1 }, { end: 1, dt: 0.25 }]) {
    const { sim, final } = await solve(transport({ ...config, time }));
    expect(final.errorMax).toBeLessThan(1e-3 * final.max);
    expect(sim.steps).toBeLessThan(mostSteps);
  }
});

test.each([
  ["switches on", "t > 0.3", 0.7],
  ["starts from nothing", "t^3", 0.25],
  ["is a short pulse", "exp(-((t - 0.6)/0.01)^2)", 0.01 * Math.sqrt(Math.PI)],
  ["stops at a threshold", "f < 0.4", 0.4],
])("a source that %s is followed, in a field that is empty and at rest", async (_, source, total) => {
  const { sim, final } = await solve(transport({ grid: { nx: 8, ny: 8 }, velocity: { u: 0 }, initial: 0, source }));
  expectWithin(final.max, total, 1e-3);
  expect(sim.steps).toBeLessThan(1000);
});

test.each([
  [
    "a viscous flow",
    { model: "euler", grid: square(24), initial: { spectrum: "exp(-(K - 3)^2)" }, viscosity: 1, time: { end: 1e4 } },
  ],
  [
    "a dye",
    transport({
      initial: "5 + sin(x)",
      diffusion: 1,
      velocity: { u: 0.01 },
      scheme: { method: "auto" },
      time: { end: 1e4 },
    }),
  ],
  [
    "convection under its onset",
    { case: "rayleigh-benard", grid: { nx: 20, ny: 13 }, parameters: { Ra: 100 }, time: { end: 100 } },
  ],
  [
    "a heated layer with no disturbance",
    {
      case: "rayleigh-benard",
      grid: { nx: 21, ny: 13 },
      parameters: { Ra: 100 },
      initial: 0,
      fields: { T: { initial: 0 } },
      time: { end: 100 },
    },
  ],
])("%s decays to round-off and does not stall", async (_, config) => {
  const { sim, final } = await solve(config);
  expect(final.max - final.min).toBeLessThan(1e-9);
  expect(sim.steps).toBeLessThan(500);
});

test.each(METHODS)("viscous turbulence takes at most 1.5 times the steps of inviscid by %s", async (method) => {
  const stepsAt = async (nu) =>
    (
      await solve({
        case: "decaying-turbulence",
        grid: { nx: 64, ny: 64 },
        parameters: { nu, k0: 5 },
        scheme: { method },
        time: { end: 4 },
      })
    ).sim.steps;
  const inviscid = await stepsAt(0);
  for (const nu of [1e-4, 3e-3, 0.03]) expect(await stepsAt(nu), `${nu}`).toBeLessThanOrEqual(1.5 * inviscid);
});

test("a source that flips for ever does not stall the run", async () => {
  const config = {
    grid: { nx: 8, ny: 1 },
    velocity: undefined,
    initial: "0.3*sin(x)",
    source: "-sign(f)",
    time: { end: 0.4 },
  };
  const { final } = await solve(transport(config));
  expect(Math.max(-final.min, final.max)).toBeLessThan(2e-4);
});

test("an end that is far off does not loosen the first steps", async () => {
  const config = { case: "rayleigh-benard", grid: { nx: 16, ny: 8 }, fit: { window: [1e8, 1e9] } };
  const [near, far] = [await open(config), await open({ ...config, time: { end: 1e9 } })];
  await near.run({ until: 1 });
  await far.run({ until: 1 });
  expectWithin(far.diagnostics().l2, near.diagnostics().l2, 0.01);
});

test.each([{}, { dt: 0.1 }])("a fault in the data leaves the run as it was before that step (%j)", async (step) => {
  let isBroken = true;
  const u = (_x, _y, t) => (isBroken && t > 0.55 ? Number.NaN : 0.1);
  const sim = await open(transport({ initial: 0, source: "1 + 0*u", velocity: { u }, time: { end: 1, ...step } }));
  expect((await failure(() => sim.run())).code).toBe("INVALID_DATA");
  expect(sim.diagnostics().max).toBeCloseTo(sim.time, 13);
  isBroken = false;
  await sim.run();
  expect(sim.diagnostics().max).toBeCloseTo(1, 13);
});

test.each([
  ["a beta plane makes it stable", { source: "-1.2*v" }],
  ["viscosity does", { viscosity: 0.7, source: "0.7*cos(y)" }],
  ["it is barely unstable", { viscosity: 0.4, source: "0.4*cos(y)" }],
])("a faint disturbance on a steady shear is followed where %s", async (_, terms) => {
  const config = {
    model: "euler",
    grid: { ...square(24), x: [0, 2 * TAU] },
    initial: "cos(y) + 1e-6*cos(x/2)",
    scheme: { method: "auto" },
    ...terms,
  };
  const [chosen, short] = [
    await solve({ ...config, time: { end: 30 } }),
    await solve({ ...config, time: { end: 30, dt: 0.05 } }),
  ];
  expectWithin(chosen.final.vL2, short.final.vL2, 0.025);
});

test("convection is followed on a temperature of a million", async () => {
  const config = {
    case: "rayleigh-benard",
    grid: { nx: 16, ny: 12 },
    initial: "1e-5*sin(pi*y)*sin(pi*x/sqrt(2))",
    time: { end: 2 },
  };
  const fields = { T: { initial: "1e6 + 1 - y", edges: { bottom: 1e6 + 1, top: 1e6 } } };
  expectWithin((await solve({ ...config, fields })).final.l2, (await solve(config)).final.l2, 0.03);
});

test("a steady source does not resonate with a step that moves one wavelength", async () => {
  const config = {
    grid: { ny: 1 },
    initial: 0,
    source: "sin(x)",
    exact: "cos(x - t) - cos(x)",
    scheme: { method: "auto" },
    time: { end: 20 },
  };
  expect((await solve(transport(config))).final.errorMax).toBeLessThan(0.01);
});

test("what a source will be much later does not loosen its steps now", async () => {
  const sim = await open(
    transport({ grid: { nx: 8, ny: 1 }, initial: 1, source: "exp(t) - 200*f^2", time: { end: 40, dt: 0.5 } }),
  );
  await sim.run({ until: 1 });
  // It trails the balance, sqrt(exp(t) / 200), by 1 / 800.
  expectWithin(sim.diagnostics().max, Math.sqrt(Math.E / 200) - 1 / 800, 1e-3);
});

test("an added flow is not sampled past the end", async () => {
  const config = {
    model: "euler",
    grid: square(16),
    initial: "0.01*sin(x)",
    viscosity: 0.01,
    velocity: { u: "sqrt(1.001 - t)" },
    time: { end: 1 },
  };
  expect((await solve(config)).sim.time).toBe(1);
});
