import { describe, expect, test } from "vitest";
import { inProcess, open } from "../support/helpers.js";

describe("memory", () => {
  const MIB = 2 ** 20;

  test.each([
    [1, 1000],
    [2, 150],
  ])("stays flat as simulations on %i threads come and go", (threads, count) => {
    const [early, late] = inProcess(`
      const peaks = [0, 0];
      for (let k = 0; k < ${count}; k++) {
        const sim = await createSimulation({ case: "shear-layer", grid: { nx: ${100 * threads}, ny: ${100 * threads} }, threads: ${threads} });
        await sim.step();
        sim.dispose();
        const half = Number(k >= ${count / 2});
        peaks[half] = Math.max(peaks[half], process.memoryUsage.rss());
      }
      console.log(JSON.stringify(peaks));`);
    expect(late - early).toBeLessThan(100 * MIB);
  });

  test("stays flat over 100,000 steps", () => {
    const script = `
      const sim = await createSimulation({ case: "swirl", grid: { nx: 8, ny: 8 } }, { onWarning() {} });
      const used = async (steps) => (await sim.step(steps), gc(), process.memoryUsage().heapUsed + process.memoryUsage().external);
      const early = await used(5000);
      console.log(String((await used(100_000)) - early));`;
    expect(inProcess(script, "--expose-gc")).toBeLessThan(MIB);
  });

  test.each([
    ["rotation", 12],
    ["swirl", 12],
    ["landau-weak", 12],
    ["shear-layer", 28],
  ])("%s takes at most %i doubles a cell", (name, most) => {
    const script = `
      const before = process.memoryUsage().external;
      const sim = await createSimulation({ case: "${name}", grid: { nx: 1024, ny: 1024 }, threads: 1 });
      console.log(String((process.memoryUsage().external - before) / 8 / 1024 ** 2));`;
    const doubles = inProcess(script);
    expect(doubles).toBeGreaterThan(5);
    expect(doubles).toBeLessThan(most);
  });

  test.each([
    ["rotation", "velocity: { u: values, v: values }, fields: { dye: { initial: values } }"],
    ["shear-layer", "fields: { dye: { initial: values } }"],
    ["landau-weak", ""],
  ])("%s lets go of its copies of the arrays that it was given", (name, more) => {
    const script = `
      const values = new Float64Array(512 * 512).fill(1);
      const held = async () => (gc(), await new Promise(setImmediate), gc(), process.memoryUsage().arrayBuffers);
      const before = await held();
      // A plasma that is uniform in v is rightly said to be cut off.
      const quiet = { onWarning() {} };
      const sim = await createSimulation({ case: "${name}", grid: { nx: 512, ny: 512 }, threads: 1, initial: values, ${more} }, quiet);
      await sim.step();
      console.log(String(((await held()) - before) / values.byteLength / sim.steps));`;
    expect(inProcess(script, "--expose-gc")).toBeLessThan(0.5);
  });

  test("addresses past 2 GiB work, in Euler at 4096 x 4096", async () => {
    const sim = await open({ case: "euler-steady", grid: { nx: 4096, ny: 4096 }, threads: "auto" });
    await sim.step();
    expect(sim.diagnostics().errorMax).toBeLessThan(1e-13);
    expect(sim.diagnostics().energy).toBeCloseTo(2 * Math.PI ** 2, 10);
  });
});
