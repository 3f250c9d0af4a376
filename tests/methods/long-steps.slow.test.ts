import { describe, expect, test } from "vitest";
import { expectWithin, massDrift, open, solve } from "../support/helpers.js";
import { LARGE, meanGap } from "../support/long-steps.js";

describe("large-step", () => {
  test.each([5.3, 20])("keeps the slotted disk for ten turns at CFL %f", async (cfl) => {
    const run = await solve({ case: "rotation", scheme: LARGE, time: { cfl, end: "20*pi" } });
    expect(Math.max(run.final.max - 1, -run.final.min)).toBeLessThan(0.07);
    expect(run.final.errorL1).toBeLessThan(0.025);
    expect(massDrift(run)).toBeLessThan(1e-12);
  });

  test("stays close to flux on strong Landau damping", async () => {
    const [flux, large] = await Promise.all(
      [{}, { scheme: LARGE, time: { cfl: 5 } }].map((config) => solve({ case: "landau-strong", ...config })),
    );
    expect(meanGap(large.field, flux.field)).toBeLessThan(0.05);
    expectWithin(large.final.fieldL2, flux.final.fieldL2, 0.15);
    expectWithin(large.final.energy, large.initial.energy, 0.003);
    expect(massDrift(large)).toBeLessThan(1e-12);
  });

  test("and on Kelvin-Helmholtz, until its vortices amplify any difference", async () => {
    const [flux, large] = await Promise.all(
      [{}, { scheme: LARGE, time: { cfl: 5 } }].map((config) => open({ case: "kelvin-helmholtz", ...config })),
    );
    const { energy } = large.diagnostics();
    for (const sim of [flux, large]) await sim.run({ until: 15 });
    expect(meanGap(large.field(), flux.field())).toBeLessThan(1e-3);
    for (const sim of [flux, large]) await sim.run();
    expect(large.diagnostics().max).toBeLessThan(1.03);
    expectWithin(large.diagnostics().energy, energy, 0.01);
    expectWithin(large.diagnostics().enstrophy, flux.diagnostics().enstrophy, 0.1);
  });
});
