import { describe, expect, test } from "vitest";
import { peakOf, sampled } from "../reference/grid.js";
import { combined, vlasovMotion, vorticityMotion } from "../reference/models.js";
import { nestedVlasovFeet, nestedVorticityFeet } from "../reference/nested-feet.js";
import { TAU } from "../support/helpers.js";

describe("the series finds the feet that the paper's nested steps find, to their order", () => {
  const periodic = { n: [32, 32], origin: [0, 0], spacing: [TAU / 32, TAU / 32], edges: ["periodic", "periodic"] };
  const phaseSpace = { n: [32, 48], origin: [0, -7], spacing: [(2 * TAU) / 32, 14 / 48], edges: ["periodic", "open"] };
  const vortices = sampled(periodic, (x, y) => Math.sin(x) * Math.sin(y) + Math.cos(x + 0.3) + 0.5 * Math.cos(y));
  const wave = sampled(
    phaseSpace,
    (x, v) => (1 + 0.4 * Math.cos(x / 2)) * Math.exp(-((v - 0.5 * Math.sin(x / 2)) ** 2) / 2) * 0.4,
  );

  test.each([
    [
      "Euler",
      periodic,
      (dt) => nestedVorticityFeet(periodic, vortices, dt, 1),
      (dt, order) => vorticityMotion(periodic, vortices, dt, order, 1),
    ],
    [
      "Vlasov-Poisson",
      phaseSpace,
      (dt) => nestedVlasovFeet(phaseSpace, wave, dt),
      (dt, order) => vlasovMotion(phaseSpace, wave, dt, order),
    ],
  ])("%s", (_, grid, nested, series) => {
    const gaps = [0.4, 0.2].map((dt) =>
      nested(dt).map((feet, k) =>
        Math.max(
          ...combined([
            [1, feet],
            [-1, series(dt, k + 1).feet(1)],
          ]).map((gap) => peakOf(grid, gap)),
        ),
      ),
    );
    expect(gaps[0][0]).toBeLessThan(1e-13);
    expect(Math.log2(gaps[0][1] / gaps[1][1])).toBeGreaterThan(2.8);
    expect(Math.log2(gaps[0][2] / gaps[1][2])).toBeGreaterThan(3.7);
  });
});
