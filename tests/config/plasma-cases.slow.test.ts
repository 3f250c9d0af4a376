import { expect, test } from "vitest";
import { PLASMA_CASES } from "../../src/config/plasma-cases.js";
import { shockTube } from "../reference/riemann.js";
import { expectWithin } from "../support/helpers.js";
import { firstMode, fitted, follow, frequencyOf, nodesOf } from "../support/plasmas.js";

const withMode = (sim) => ({ ...sim.diagnostics(), ...firstMode(sim.evaluate("density(f)")) });
const peakTime = (rows) => rows.filter(({ time }) => time > 40).reduce((a, b) => (b.size > a.size ? b : a)).time;
const energyDrift = ({ rows }) => Math.abs(rows.at(-1).energy / rows[0].energy - 1);

function expectRoot(run, rate, frequency) {
  expectWithin(fitted(run).rate, rate, 0.01);
  expectWithin(fitted(run).frequency, frequency, 0.01);
}

function sodError(sim) {
  const [exact, [xs]] = [shockTube([1, 1], [0.125, 0.1], 3), nodesOf(sim)];
  return sim
    .evaluate("density(f)")
    .reduce((sum, rho, i) => sum + Math.abs(rho - exact((xs[i] - 0.5) / sim.time)) / xs.length, 0);
}

const CHECKS = {
  "ion-sound": (run) => expectRoot(run, -0.010835, 0.110478),
  buneman(run) {
    expectWithin(fitted(run).rate, 0.160997, 0.01);
    expectWithin(frequencyOf(run.rows, [35, 60]), 0.121875, 0.01);
    expect(energyDrift(run)).toBeLessThan(1e-3);
  },
  jeans(run) {
    expectWithin(fitted(run).rate, 0.687202, 0.01);
    expect(energyDrift(run)).toBeLessThan(1e-3);
  },
  "landau-collisional": (run) => expectRoot(run, -0.105369, 1.388729),
  "driven-wave": ({ sim }) => expectWithin(firstMode(sim.evaluate("Ex")).size, 1.291558e-4, 0.01),
  async keen({ rows }) {
    const weak = await follow({ case: "keen", parameters: { a: 0.002 } }, () => ({}));
    expectWithin(rows.at(-1).fieldL2, 0.064, 0.1);
    expectWithin(frequencyOf(rows, [400, 600]), 0.37, 0.1);
    expect(weak.sim.diagnostics().fieldL2).toBeLessThan(rows.at(-1).fieldL2 / 1000);
  },
  async echo({ rows }) {
    const free = await follow({ case: "echo", electric: { coupling: 0 } }, withMode);
    expectWithin(peakTime(rows), 60, 0.03);
    expectWithin(peakTime(free.rows), 60, 0.005);
  },
  sheath({ sim }) {
    const [bohm, floating] = [1 / Math.sqrt(1836), 0.5 + Math.log(1836 / (2 * Math.PI)) / 2];
    const [speed, neutrality] = [sim.evaluate("velocityX(ions)"), sim.evaluate("density(electrons)/density(ions)")];
    const [edge, { fluxRight }] = [speed.findIndex((u) => u > bohm), sim.diagnostics("ions")];
    expectWithin(sim.diagnostics("electrons").fluxRight, fluxRight, 0.02);
    expectWithin(fluxRight, Math.exp(-0.5) * sim.evaluate("density(ions)")[0] * bohm, 0.05);
    expectWithin(sim.evaluate("phi")[0], floating, 0.05);
    // The plasma is neutral until the ions reach the Bohm speed, and no further.
    expect(Math.min(...neutrality.slice(0, edge))).toBeGreaterThan(0.9);
    expect(neutrality[edge + 3]).toBeLessThan(0.8);
  },
  async sod({ sim, rows }) {
    const finer = await follow(
      { case: "sod", axes: { x: { n: 1024 } }, collisions: { operator: "dougherty" } },
      () => ({}),
    );
    expect(sodError(sim)).toBeLessThan(0.006);
    expect(sodError(finer.sim)).toBeLessThan(sodError(sim) / 1.9);
    expect(energyDrift({ rows })).toBeLessThan(1e-12);
  },
};

test.each(Object.keys(PLASMA_CASES))("%s closes its budgets, draws no warning and meets its theory", async (name) => {
  const run = await follow({ case: name }, name === "sheath" ? () => ({}) : withMode);
  expect(run.warnings).toEqual([]);
  expect(run.drift).toBeLessThan(1e-12);
  await CHECKS[name](run);
});

test.each([
  ["ion-sound", 200],
  ["buneman", 60],
  ["jeans", 12],
])("flux finds the rate of %s too", async (name, end) => {
  const run = await follow({
    case: name,
    grid: { nx: 32 },
    scheme: { method: "flux", limiter: "none" },
    time: { end },
  });
  expectWithin(fitted(run).rate, PLASMA_CASES[name].config.fit.theory, 0.01);
});
