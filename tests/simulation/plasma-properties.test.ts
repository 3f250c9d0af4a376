import { expect, test } from "vitest";
import { restoreSimulation } from "../../src/index.js";
import { open } from "../support/helpers.js";
import { follow, randomPlasmas, speciesOf } from "../support/plasmas.js";

const configs = randomPlasmas(Number(process.env.PLASMA_CONFIGS ?? 40));
const stateOf = (sim) => [
  sim.steps,
  sim.evaluate("phi"),
  ...speciesOf(sim).flatMap((name) => [sim.field(name), sim.diagnostics(name)]),
];

test.each(configs.map((config, k) => [k, config]))(
  "mixed plasma %i closes its budgets, and has the same bits if it is watched, restored or on threads",
  async (k, config) => {
    const label = JSON.stringify(config);
    const {
      sim: watched,
      drift,
      rows,
    } = await follow(config, (sim) => ({ ...sim.diagnostics(), hot: sim.evaluate("temperature(a)")[0] }));
    expect(drift, label).toBeLessThan(1e-12);
    expect(rows.flatMap(Object.values).every(Number.isFinite), label).toBe(true);
    const first = await open(config);
    await first.step(Math.min(watched.steps - 1, 1 + (k % 13)));
    const restored = await restoreSimulation(first.checkpoint(), { threads: 1 + (k % 3), onWarning() {} });
    expect(stateOf(restored), label).toEqual(stateOf(first));
    await restored.run();
    expect(stateOf(restored), label).toEqual(stateOf(watched));
    for (const sim of [watched, restored]) sim.dispose();
  },
);
