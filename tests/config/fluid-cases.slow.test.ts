// Each fluid case as it is built in, against the theory or the figure that docs/fluids.md gives for it.
import { expect, test } from "vitest";
import { FLUID_CASES } from "../../src/config/fluid-cases.js";
import { createSimulation, fitRate } from "../../src/index.js";
import { expectWithin, massDrift } from "../support/helpers.js";

const AREA = 4 * Math.PI ** 2;

function integralOf(sim, text) {
  const { x, y } = sim.settings.grid;
  const values = sim.evaluate(text);
  return (values.reduce((sum, value) => sum + value) * (x[1] - x[0]) * (y[1] - y[0])) / values.length;
}

/** The trapezoid rule over the steps. */
const overTime = (rows, of) =>
  rows.slice(1).reduce((sum, row, k) => sum + ((row.time - rows[k].time) * (of(row) + of(rows[k]))) / 2, 0);
const rateOf = (rows, window) =>
  fitRate(
    rows.map(({ time }) => time),
    rows.map(({ l2 }) => l2),
    window,
    "samples",
  ).rate;

const CHECKS = {
  "taylor-green": ({ rows, final }) => {
    expectWithin(rateOf(rows, [0, 10]), -0.1, 1e-5);
    expect(final.errorMax).toBeLessThan(1e-6);
  },
  "vortex-merger": ({ sim, rows, initial, final }) => {
    // The mean of f induces nothing, and so loses nothing.
    const lost = 2e-4 * overTime(rows, ({ enstrophy, mass }) => enstrophy - mass ** 2 / AREA);
    expectWithin(initial.energy - final.energy, lost, 0.02);
    // The share of the circulation in the core. This figure, and the like below, hold on a grid twice as fine.
    expectWithin(integralOf(sim, "f*(hypot(x, y) < 0.6)") / final.mass, 0.385, 0.02);
  },
  "lamb-dipole": ({ sim, initial, final }) => {
    const centre = final.moment / final.enstrophy;
    expectWithin((centre - initial.moment / initial.enstrophy) / 8, 1, 0.01);
    const shape = FLUID_CASES["lamb-dipole"].config.initial.replaceAll("x + 4", `x - ${centre}`);
    expect(Math.sqrt(integralOf(sim, `(f - (${shape}))^2`)) / final.l2).toBeLessThan(0.02);
  },
  "decaying-turbulence": ({ sim, rows, initial, final }) => {
    expectWithin(initial.enstrophy, 16 * AREA, 1e-12);
    // The rest of the loss is the scheme's, at the grid's scale.
    expectWithin(initial.energy - final.energy, 4e-4 * overTime(rows, ({ enstrophy }) => enstrophy), 0.15);
    expect(final.enstrophy).toBeLessThan(0.2 * initial.enstrophy);
    // Vortices have emerged: a Gaussian field has a kurtosis of 3.
    expect((integralOf(sim, "f^4") * AREA) / final.enstrophy ** 2).toBeGreaterThan(7);
  },
  "beta-jets": ({ final }) => {
    // Forcing and drag alone would settle at power / (2 drag).
    expectWithin(final.energy, 8, 0.15);
    expect(final.zonalEnergy / final.energy).toBeGreaterThan(0.35);
  },
  "rossby-wave": ({ final }) => expect(final.errorMax).toBeLessThan(3e-4),
  "sqg-ellipse": ({ initial, final }) => {
    expectWithin(final.hamiltonian, initial.hamiltonian, 3e-4);
    // With this inversion the energy is the variance of f.
    expectWithin(final.energy, final.enstrophy - final.mass ** 2 / AREA, 1e-4);
    expectWithin(final.energy / initial.energy, 0.987, 0.004);
  },
  "rayleigh-benard": ({ rows, final }) => {
    expectWithin(rateOf(rows, [1, 3]), 3.453012, 0.005);
    expectWithin(final.heatFlux, 2.089, 0.006);
  },
  "rising-bubble": ({ sim, rows, initial, final }) => {
    const released = final.height - initial.height;
    expectWithin(final.energy / 2 + 2e-4 * overTime(rows, ({ enstrophy }) => enstrophy), released, 0.02);
    expectWithin(final.height / sim.diagnostics("b").mass, 1.514, 0.01);
    expect(Math.abs(integralOf(sim, "x*b"))).toBeLessThan(1e-6);
  },
  "hasegawa-wakatani": ({ sim, rows }) => {
    // Saturated: what the gradient feeds in, the resistivity takes out, but for the part of hyperdiffusion.
    const late = rows.filter(({ time }) => time > 80);
    const flux = overTime(late, ({ particleFlux }) => particleFlux) / (100 - late[0].time);
    expectWithin(flux / (10 * Math.PI) ** 2, 0.62, 0.25);
    expectWithin(integralOf(sim, "(n - psi)^2"), flux, 0.25);
  },
  "stirred-reaction": ({ sim, final }) => {
    for (const name of ["a", "b"]) expectWithin(sim.diagnostics(name).mass + final.mass, AREA / 2, 1e-13);
    // a + b + 2 f starts at 1 and has no source.
    expect(integralOf(sim, "abs(a + b + 2*f - 1)") / AREA).toBeLessThan(1e-3);
    expectWithin(final.mass, 6.26, 0.01);
  },
  plume: ({ sim, final }) => {
    expectWithin(final.supplied, 10, 1e-9);
    // Downwind it carries Q, and its variance is width^2 + 2 D (x + 2 D / U) / U.
    const carried = integralOf(sim, "f*(3 < x < 5)") / 2;
    expectWithin(carried, 1, 1e-3);
    expectWithin(integralOf(sim, "y^2*f*(3 < x < 5)") / 2 / carried, 0.15 ** 2 + 0.04 * 4.04, 0.005);
  },
};

test.each(Object.keys(FLUID_CASES))("%s closes its budget, gives no warning, and meets its check", async (name) => {
  const warnings = [];
  const sim = await createSimulation({ case: name }, { onWarning: (text) => warnings.push(text) });
  const rowOf = () => ({ time: sim.time, ...sim.diagnostics() });
  const rows = [rowOf()];
  await sim.run({ onProgress: () => rows.push(rowOf()) });
  const run = { sim, rows, initial: rows[0], final: rows.at(-1) };
  expect([warnings, sim.settings.auto]).toEqual([[], true]);
  expect(massDrift(run)).toBeLessThan(1e-12);
  CHECKS[name](run);
  sim.dispose();
});
