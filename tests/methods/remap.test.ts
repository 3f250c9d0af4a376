import fc from "fast-check";
import { expect, test } from "vitest";
import { createSimulation } from "../../src/index.js";
import { coarseCount } from "../../src/methods/long-steps/coarse-feet.js";
import { clipped, interpolateBetween, withMassOf } from "../reference/long-steps.js";
import { failure, largestGap, massDrift, randomFrom, solve, transport } from "../support/helpers.js";
import { meanGap } from "../support/long-steps.js";

const REMAP = { method: "remap", interpolation: "linear", order: 9 };
const wrap = (k, n) => ((k % n) + n) % n;

test("a step, clipped or not, matches the plain statement", () => {
  const choices = fc.record({
    nx: fc.integer({ min: 2, max: 13 }),
    ny: fc.integer({ min: 2, max: 13 }),
    order: fc.constantFrom(1, 3, 5, 7, 9),
    clip: fc.boolean(),
    seed: fc.nat(),
  });
  const property = async ({ nx, ny, order, clip, seed }) => {
    const random = randomFrom(seed);
    const initial = Array.from({ length: nx * ny }, () => 0.3 * random() + Number(random() < 0.3));
    const [u, v] = [30 * random() - 15, 20 * random() - 10];
    const grid = { nx, ny, x: [0, nx], y: [0, ny] };
    const { field } = await solve(
      transport({ grid, initial, velocity: { u, v }, scheme: { ...REMAP, order, clip }, time: { end: 1, dt: 1 } }),
    );
    const at = (i, j) => initial[wrap(j, ny) * nx + wrap(i, nx)];
    const weights = { kind: "linear", order, epsilon: 0 };
    const carried = initial.map((_, k) => {
      const [x, y] = [(k % nx) - u, Math.floor(k / nx) - v];
      const value = interpolateBetween((j) => interpolateBetween((i) => at(i, j), x, weights), y, weights);
      return clip
        ? clipped(value, at, Math.floor(x), Math.floor(y), Math.min(...initial), Math.max(...initial))
        : value;
    });
    expect(largestGap(field, withMassOf(initial, carried, nx))).toBeLessThan(1e-10);
  };
  return fc.assert(fc.asyncProperty(choices, property), { seed: 15, numRuns: 60, endOnFailure: true });
});

test("the coarse grid has two thirds of the nodes, in a size that the transform takes", () => {
  expect([50, 64, 97, 128, 144, 1000, 4096].map(coarseCount)).toEqual([50, 64, 72, 96, 96, 720, 2880]);
});

test.each([
  [128, 128],
  [101, 135],
  [40, 200],
])("feet from the coarse grid keep steady vortices on %i x %i", async (nx, ny) => {
  const run = await solve({ case: "euler-steady", grid: { nx, ny }, scheme: REMAP, time: { end: 3 } });
  expect(run.final.errorL1).toBeLessThan(2e-5);
  expect(massDrift(run)).toBeLessThan(1e-14);
});

test("and give the answer of large-step in the shear layer", async () => {
  const [own, other] = await Promise.all(
    [REMAP, { ...REMAP, method: "large-step" }].map((scheme) =>
      solve({ case: "shear-layer", scheme, time: { end: 3, cfl: 16 } }),
    ),
  );
  expect(meanGap(own.field, other.field)).toBeLessThan(5e-4);
});

test("a flow that the coarse grid would misjudge is traced on the whole one", async () => {
  // With no stretch and one sub-step, nothing else differs between the two.
  const config = (method) => ({
    case: "euler-steady",
    grid: { nx: 96, ny: 96 },
    initial: "sin(40*y)",
    fields: { dye: { initial: "sin(x)" } },
    scheme: { ...REMAP, method },
    time: { end: 0.5, dt: 0.5 },
  });
  const [own, other] = [await solve(config("remap")), await solve(config("advective"))];
  expect(largestGap(own.sim.field("dye"), other.sim.field("dye"))).toBeLessThan(1e-13);
});

test("it follows a smooth divergent flow, and warns of a pile", async () => {
  const config = (end) => transport({ initial: 1, velocity: { u: "sin(x)" }, scheme: REMAP, time: { end } });
  const exact = "1/(cosh(t) + sinh(t)*cos(x))";
  expect((await solve({ ...config(0.5), exact })).final.errorMax).toBeLessThan(1e-3);
  const warnings = [];
  const sim = await createSimulation(config(10), { onWarning: (text) => warnings.push(text) });
  await sim.run();
  sim.dispose();
  expect(warnings).toContainEqual(expect.stringMatching(/piling up/));
});

test("it refuses open edges and plasmas, and clipping is refused where there is none", async () => {
  const refused = async (config) => (await failure(() => solve(config))).setting;
  expect(await refused({ case: "rotation", scheme: REMAP })).toBe("grid.boundaryX");
  expect(await refused({ case: "swirl", grid: { boundaryY: ["wall", "open"] }, scheme: REMAP })).toBe("grid.boundaryY");
  expect(await refused({ case: "swirl", grid: { nx: 1, boundaryX: "open" }, scheme: REMAP })).toBe("grid.boundaryX");
  expect(await refused({ case: "landau-weak", scheme: REMAP })).toBe("scheme.method");
  expect(await refused({ case: "swirl", scheme: { clip: true } })).toBe("scheme.clip");
  expect(await refused({ case: "landau-weak", scheme: { method: "split", clip: true } })).toBe("scheme.clip");
});
