import fc from "fast-check";
import { expect, test } from "vitest";
import { limited } from "../reference/long-steps.js";
import { failure, largestGap, linear, massDrift, open, randomFrom, solve, transport } from "../support/helpers.js";

const methodsFor = (name) => ["flux", "large-step", ...(name.startsWith("landau") ? ["split"] : [])];
const combinations = (names, limiters) =>
  names.flatMap((name) => methodsFor(name).flatMap((method) => limiters.map((limiter) => [name, method, limiter])));

test("the kernel matches the plain statement", () => {
  const property = async (nx, ny, seed, walls) => {
    const random = randomFrom(seed);
    const initial = Array.from({ length: nx * ny }, (_, k) => (k < 2 ? k : Number(random() < 0.3)));
    const config = (limiter) =>
      transport({
        grid: { nx, ny, ...(walls && { [`boundary${walls}`]: "wall" }) },
        initial,
        velocity: { u: walls === "X" ? 0 : 1, v: ny > 1 && walls !== "Y" ? -0.7 : 0 },
        scheme: { ...linear(5), limiter },
      });
    const [free, bounded] = await Promise.all(["none", "bounds"].map((limiter) => open(config(limiter))));
    for (const sim of [free, bounded]) await sim.step();
    expect(
      largestGap(bounded.field(), limited([...free.field()], nx, 0, 1, [walls !== "X", walls !== "Y"])),
    ).toBeLessThan(1e-14);
  };
  return fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 3, max: 21 }),
      fc.integer({ min: 1, max: 21 }),
      fc.nat(),
      fc.constantFrom("", "X", "Y"),
      property,
    ),
    { seed: 9, numRuns: 100 },
  );
});

test.each([
  ...combinations(["rotation", "swirl", "landau-strong"], ["positive", "bounds"]),
  ...combinations(["vortex-patch"], ["bounds"]),
])("%s by %s keeps within %s at every step, and keeps its mass", async (name, method, limiter) => {
  const sim = await open({ case: name, grid: { nx: 64, ny: 64 }, scheme: { method, limiter } });
  const initial = sim.diagnostics();
  const [low, high] = [Math.min(0, initial.min), limiter === "bounds" ? initial.max : Infinity];
  let worst = 0;
  const onProgress = () => {
    const { min, max } = sim.diagnostics();
    worst = Math.max(worst, low - min, max - high);
  };
  await sim.run({ onProgress });
  expect(worst).toBeLessThanOrEqual(limiter === "bounds" ? 1e-14 * (high - low) : 0);
  expect(sim.diagnostics().limited).toBeGreaterThan(1e-6);
  expect(massDrift({ initial, final: sim.diagnostics() })).toBeLessThan(1e-12);
});

test.each(combinations(["landau-strong"], ["none", "positive", "bounds"]))(
  "%s by %s with the limiter %s accounts for what leaves an axis cut at 3",
  async (name, method, limiter) => {
    const run = await solve({
      case: name,
      grid: { nx: 48, ny: 48, y: [-3, 3] },
      scheme: { method, limiter },
      time: { end: 20 },
    });
    expect(run.final.outflow).toBeGreaterThan(0.01);
    expect(massDrift(run)).toBeLessThan(1e-12);
  },
);

test.each(["flux", "large-step"])("%s on smooth data loses little to its true range as bounds", async (method) => {
  const errorWith = async (scheme) =>
    (await solve({ case: "translation", grid: { nx: 80, ny: 80 }, scheme: { method, ...scheme } })).final.errorL1;
  expect(await errorWith({ limiter: "bounds", bounds: [-1, 1] })).toBeLessThan(2 * (await errorWith({})));
});

test("so does split", async () => {
  const config = (nx, scheme) => ({
    case: "landau-weak",
    grid: { nx, ny: nx },
    scheme: { method: "split", ...scheme },
    time: { end: 5 },
  });
  const [free, bounded] = await Promise.all(
    // Any limiter keeps the half kicks apart, so the free run has one that never acts.
    [
      [-9, 9],
      [0, "1.01/sqrt(2*pi)"],
    ].map((bounds) => solve(config(64, { limiter: "bounds", bounds }))),
  );
  expect(largestGap(free.field, bounded.field)).toBeLessThan(1e-9);
});

test("mass moves only nearby: a far plateau is left exactly as it was", async () => {
  const config = (limiter) =>
    transport({
      grid: { nx: 128, ny: 128 },
      initial: "x > 4 ? 0.5 : hypot(x - 1.5, y - 3) < 1",
      velocity: { u: 0.3, v: 1 },
      scheme: { limiter },
      time: { end: 0.5 },
    });
  const [free, bounded] = await Promise.all(["none", "bounds"].map((limiter) => solve(config(limiter))));
  const plateau = (field) => field.filter((_, k) => Math.abs((k % 128) - 106) < 3);
  expect(bounded.final.limited).toBeGreaterThan(1e-4);
  expect(largestGap(plateau(bounded.field), plateau(free.field))).toBeLessThan(1e-5);
});

test("positive holds in a flow that drains cells along both axes, and after everything has left", async () => {
  const drained = await solve(
    transport({
      initial: "sin(5*x)*sin(4*y) > 0",
      velocity: { u: "sin(x)", v: "sin(y)" },
      scheme: { limiter: "positive" },
      time: { end: 2 },
    }),
  );
  const emptied = await solve(
    transport({
      grid: { boundaryX: "open" },
      initial: "x > 5",
      scheme: { ...linear(5), limiter: "positive" },
      time: { end: 9 },
    }),
  );
  for (const run of [drained, emptied]) {
    expect([run.final.min >= 0, run.final.limited > 0]).toEqual([true, true]);
    expect(massDrift(run)).toBeLessThan(1e-12);
  }
});

test("bounds stops at a flow that turns divergent, with the field intact", async () => {
  const sim = await open(transport({ velocity: { u: "1 + (t > 0.5)*sin(x)" }, scheme: { limiter: "bounds" } }));
  expect((await failure(() => sim.run())).message).toMatch(/divergent/);
  expect(sim.time).toBeCloseTo(0.5, 2);
  expect(sim.diagnostics().max).toBeLessThan(1);
});

test.each([
  ["flux", 50, 50],
  ["large-step", 50, 50],
  ["large-step", 37, 45],
])("%s on %i x %i keeps a mirror symmetry, wherever the seam is", async (method, nx, ny) => {
  const from = (nodes) => {
    const x = `mod(x + ${nodes / nx}, 1)`;
    return solve({
      model: "transport",
      initial: `(abs(${x} - 0.5) < 0.213) * (abs(y - 0.6) < 0.17)`,
      grid: { nx, ny, x: [0, 1], y: [0, 1] },
      velocity: { streamFunction: `sin(2*pi*${x})*sin(2*pi*y)/6` },
      scheme: { method, limiter: "bounds" },
      time: { end: 1.3 },
    });
  };
  const [{ field, final }, moved] = [await from(0), await from(11)];
  const along = (column) => field.map((_, k) => field[k - (k % nx) + column(k % nx)]);
  expect(final.limited).toBeGreaterThan(1e-5);
  expect(
    largestGap(
      field,
      along((i) => nx - 1 - i),
    ),
  ).toBeLessThan(1e-11);
  expect(
    largestGap(
      moved.field,
      along((i) => (i + 11) % nx),
    ),
  ).toBeLessThan(1e-11);
});

test("the two bounds are treated alike, so vortices of opposite sign stay mirror images", async () => {
  const scheme = { method: "large-step", limiter: "bounds" };
  const { field } = await solve({ case: "vortex-patch", grid: { nx: 41, ny: 40 }, scheme });
  expect(
    largestGap(
      field,
      field.map((_, k) => -field[(39 - Math.floor(k / 41)) * 41 + (k % 41)]),
    ),
  ).toBeLessThan(1e-11);
});

test("the ringing of a tall pulse takes nothing from a faint one across a void", async () => {
  const { field, final } = await solve({
    model: "transport",
    grid: { nx: 256, ny: 1, x: [0, 2] },
    initial: "(abs(x - 0.7) < 0.03) + 1e-6*(abs(x - 1.75) < 0.125)",
    velocity: { u: -1 },
    scheme: { ...linear(5), limiter: "positive" },
    time: { end: 0.4 },
  });
  expect(final.limited).toBeGreaterThan(1e-3);
  expect(field.slice(128, 220).reduce((total, value) => total + value) / 32e-6).toBeCloseTo(1, 6);
});
