import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { quadratureRule } from "../../src/index.js";
import { sum, valuesOf } from "../reference/grid.js";
import { prescribedMotion, vlasovMotion, vorticityMotion } from "../reference/models.js";
import { step } from "../reference/step.js";
import { largestGap, linear, open, randomFrom, TAU } from "../support/helpers.js";

const STEPS = 2;
const edge = fc.constantFrom("periodic", "open", "wall");
const weights = fc.constantFrom("weno", "weno-z", "linear");
const schemes = (mostTracing) =>
  fc
    .tuple(
      fc.oneof(
        fc.record({ interpolation: weights, reconstruction: weights, order: fc.constant(5) }),
        fc.integer({ min: 1, max: 10 }).map(linear),
      ),
      fc.constantFrom("gl2", "gl2", "midpoint", "trapezoid", "simpson", "opt4"),
      fc.constantFrom(mostTracing, mostTracing, 1, 2, 3),
    )
    .map(([stencils, quadrature, tracing]) => ({ ...stencils, quadrature, tracing }));
/** Mostly small and of any parity; sometimes wider than the kernels' tile. */
const sizes = (least) =>
  fc.oneof(
    { weight: 7, arbitrary: fc.tuple(fc.integer({ min: 1, max: 14 }), fc.integer({ min: least, max: 14 })) },
    { weight: 1, arbitrary: fc.tuple(fc.integer({ min: 127, max: 135 }), fc.integer({ min: least, max: 3 })) },
  );
const common = { seed: fc.nat(), cfl: fc.constantFrom(0.3, 0.8, 1.9) };

function makeGrid(n, edges, random) {
  const lengths = [1 + 3 * random(), 1 + 3 * random()];
  const origin = [random() - 2, -lengths[1] * random()];
  return { n, edges, origin, lengths, spacing: lengths.map((length, axis) => length / n[axis]) };
}

/** Noise on a jump, so that WENO's weights are far from the linear ones. */
function roughData({ n }, random) {
  return Float64Array.from({ length: n[0] * n[1] }, (_, k) => 0.3 * random() + (k % n[0] < n[0] / 3 ? 1 : 0));
}

/** Of the mean and the extremes, the one nearest to the data. */
function prevailingValue(values) {
  const distance = (centre) => sum(values.map((value) => Math.abs(value - centre)));
  const mean = sum(values) / values.length;
  const [extreme] = [Math.min(...values), Math.max(...values)].sort((a, b) => distance(a) - distance(b));
  return distance(extreme) < 0.99 * distance(mean) ? extreme : mean;
}

async function expectAgreement({ grid, scheme, initial, dt, background = 0, fromZero, motionOf, ...config }) {
  const isOpen = grid.edges[0] === "open" || (grid.n[1] > 1 && grid.edges[1] === "open");
  const [nx, ny] = grid.n;
  const [x, y] = grid.origin.map((start, axis) => [start, start + grid.lengths[axis]]);
  const inflow = isOpen ? background : 0;
  const sim = await open({
    ...config,
    grid: { nx, ny, x, y, boundaryX: grid.edges[0], boundaryY: grid.edges[1], background: inflow },
    initial,
    scheme,
    time: { end: 1, dt },
  });

  const extremes = [...initial, ...(isOpen ? [inflow] : []), ...(fromZero ? [0] : [])];
  const reference = fromZero ? 0 : isOpen ? inflow : prevailingValue([...initial]);
  const epsilon = 1e-6 * ((Math.max(...extremes) - Math.min(...extremes)) ** 2 || 1);
  let state = {
    f: (i, j) => initial[j * nx + i] - reference,
    inflow: inflow - reference,
    compressed:
      config.velocity?.divergenceFree === false || (config.model === "vlasov-poisson" && grid.edges[1] === "wall"),
    epsilon,
    fastest: [0, 0],
    outflow: 0,
  };
  for (let n = 0; n < STEPS; n++)
    state = step(grid, { ...scheme, rule: quadratureRule(scheme.quadrature) }, state, motionOf(state.f, n * dt));

  await sim.step(STEPS);
  expect(
    largestGap(
      sim.field(),
      valuesOf(grid, (i, j) => state.f(i, j) + reference),
    ),
  ).toBeLessThan(1e-11);
  expect(sim.diagnostics().outflow).toBeCloseTo(state.outflow * grid.spacing[0] * grid.spacing[1], 11);
  sim.dispose();
}

function check(arbitraries, numRuns, property) {
  return fc.assert(fc.asyncProperty(fc.record({ ...common, ...arbitraries }), property), {
    seed: 20160707,
    numRuns,
    endOnFailure: true,
  });
}

describe("the kernels match the plain statement of the scheme", () => {
  test("in transport", () =>
    check(
      { n: sizes(1), edges: fc.tuple(edge, edge), scheme: schemes(4), steady: fc.boolean(), divergent: fc.boolean() },
      300,
      async (choice) => {
        const { n, edges, scheme, steady, divergent, cfl } = choice;
        const random = randomFrom(choice.seed);
        const grid = makeGrid(n, edges, random);
        const flow = [0, 1].map((axis) => {
          const [drift, kx, ky, phase, omega] = [
            random() - 0.5,
            random(),
            random(),
            TAU * random(),
            steady ? 0 : 3 * random(),
          ];
          const size = axis === 1 && n[1] === 1 ? 0 : 1;
          return (x, y, t) => size * (drift + 0.5 * Math.sin(2 * kx * x + 2 * ky * y + phase + omega * t));
        });
        const dt = cfl / (1 / Math.min(grid.spacing[0], 0.4) + 1 / Math.min(grid.spacing[1], 0.4));
        // Whether so random a flow is seen to cross a wall is not at issue here, so walls come with divergent flows.
        const isDivergent = divergent || edges.includes("wall");
        await expectAgreement({
          model: "transport",
          velocity: { u: flow[0], v: flow[1], steady, divergenceFree: !isDivergent },
          grid,
          scheme,
          dt,
          initial: roughData(grid, random),
          background: random(),
          fromZero: isDivergent,
          motionOf: (_, time) => prescribedMotion(grid, flow, time, dt, scheme.tracing, isDivergent),
        });
      },
    ));

  test("in Vlasov-Poisson", () =>
    check({ n: sizes(2), edgeY: edge, scheme: schemes(3) }, 100, async ({ n, edgeY, scheme, cfl, seed }) => {
      const random = randomFrom(seed);
      const grid = makeGrid(n, ["periodic", edgeY], random);
      const dt = Math.min(0.2, cfl / (grid.lengths[1] / grid.spacing[0] + 3 / grid.spacing[1]));
      const motionOf = (f) => vlasovMotion(grid, f, dt, scheme.tracing);
      await expectAgreement({
        model: "vlasov-poisson",
        grid,
        scheme,
        dt,
        initial: roughData(grid, random),
        background: random(),
        fromZero: true,
        motionOf,
      });
    }));

  test("in Euler and the guiding-centre model", () =>
    check(
      { n: sizes(2), sign: fc.constantFrom(1, -1), scheme: schemes(3) },
      100,
      async ({ n, sign, scheme, cfl, seed }) => {
        const random = randomFrom(seed);
        const grid = makeGrid(n, ["periodic", "periodic"], random);
        const dt = cfl / (0.2 / grid.spacing[0] + 0.6 / grid.spacing[1] + 1);
        const motionOf = (f) => vorticityMotion(grid, f, dt, scheme.tracing, sign);
        await expectAgreement({
          model: sign > 0 ? "euler" : "guiding-center",
          grid,
          scheme,
          dt,
          initial: roughData(grid, random),
          fromZero: false,
          motionOf,
        });
      },
    ));
});
