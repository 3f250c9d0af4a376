import { expect, test } from "vitest";
import { createSimulation } from "../../src/index.js";
import { massDrift, randomFrom, TAU } from "../support/helpers.js";

const random = randomFrom(15);
const CELLS = {
  model: "transport",
  grid: { x: [0, TAU], y: [0, TAU] },
  initial: "exp(-4*((x - pi)^2 + (y - 2)^2))",
  velocity: { streamFunction: "sin(x)*sin(y) + 0.3*cos(x + t)" },
};
const WALLED = { ...CELLS, velocity: { streamFunction: "sin(x)*sin(y)" } };

test.each([
  ["the shear layer", { case: "shear-layer" }, [96, 100], 200],
  ["the shear layer, unresolved", { case: "shear-layer" }, [33, 47], 1000],
  ["the vortex patch", { case: "vortex-patch" }, [64, 64], 500],
  ["Kelvin-Helmholtz", { case: "kelvin-helmholtz" }, [64, 64], 1500],
  ["noise", { case: "euler-steady", initial: Float64Array.from({ length: 96 * 96 }, random) }, [96, 96], 2000],
  ["chaotic stirring", CELLS, [64, 64], 500],
  ["stirring between walls", { ...WALLED, grid: { ...CELLS.grid, boundaryY: "wall" } }, [64, 64], 500],
  ["ten turns of the slotted disk", { case: "rotation" }, [100, 100], 10 * TAU],
  ["two streams", { case: "two-stream" }, [64, 64], 1000],
])("auto is stable over a long run of %s", async (_, config, [nx, ny], end) => {
  const warnings = [];
  const sim = await createSimulation(
    { ...config, grid: { ...config.grid, nx, ny }, scheme: { method: "auto" }, time: { end }, threads: 1 },
    { onWarning: (text) => warnings.push(text) },
  );
  const initial = sim.diagnostics();
  const margin = (config.case === "two-stream" ? 0.15 : 0.04) * (initial.max - initial.min);
  const onProgress = () => {
    const { min, max, l2, energy = 0 } = sim.diagnostics();
    expect(Math.max(initial.min - min, max - initial.max)).toBeLessThan(margin);
    expect(l2).toBeLessThan(1.002 * initial.l2);
    expect(energy).toBeLessThanOrEqual(1.02 * (initial.energy ?? 0));
  };
  await sim.run({ onProgress });
  expect(massDrift({ initial, final: sim.diagnostics() })).toBeLessThan(1e-12);
  expect(warnings).toEqual([]);
  sim.dispose();
});
