import { expect, onTestFinished, test } from "vitest";
import { createSimulation, restoreSimulation } from "../../src/index.js";
import { fluidConfigs } from "../support/fluids.js";

const COUNT = Number(process.env.FLUID_CONFIGS ?? 40);
const everything = (sim) => [
  sim.steps,
  sim.time,
  ...["f", "c"].flatMap((name) => [sim.field(name), sim.diagnostics(name)]),
];

async function held(opening) {
  const sim = await opening;
  onTestFinished(() => sim.dispose());
  return sim;
}

test.each(fluidConfigs(0, COUNT).map((config, seed) => [seed, config]))(
  "mixed problem %i closes its budgets, and has the same bits when restored, threaded or looked at",
  async (_, config) => {
    const quiet = { onWarning() {} };
    const sim = await held(createSimulation({ ...config, threads: 1 }, quiet));
    const initial = ["f", "c"].map((name) => sim.diagnostics(name));
    await sim.run({ until: 0.28 });
    const other = await held(restoreSimulation(sim.checkpoint(), { ...quiet, threads: 2 }));
    await sim.run();
    await other.run({ onProgress: () => other.steps % 3 === 0 && [other.diagnostics(), other.evaluate("u*dx(c)")] });
    expect(everything(other), JSON.stringify(config)).toEqual(everything(sim));
    expect(sim.steps, JSON.stringify(config)).toBeLessThan(5000);
    for (const [k, name] of ["f", "c"].entries()) {
      const { mass, outflow, supplied, l1, min, max } = sim.diagnostics(name);
      expect(Math.max(-min, max), JSON.stringify(config)).toBeLessThan(12);
      if (config.scheme.method === "advective") continue;
      const size = initial[k].l1 + l1 + Math.abs(supplied);
      expect(Math.abs(mass + outflow - supplied - initial[k].mass), JSON.stringify(config)).toBeLessThanOrEqual(
        1e-12 * size,
      );
    }
  },
);
