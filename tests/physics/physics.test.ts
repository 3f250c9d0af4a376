import { describe, expect, test } from "vitest";
import { fitRate } from "../../src/index.js";
import { expectWithin, largestGap, linear, open, solve, TAU, transport } from "../support/helpers.js";

async function history(config, measure = (sim) => sim.diagnostics().fieldL2) {
  const sim = await open(config);
  const [times, sizes] = [[], []];
  const onProgress = ({ time, steps }) => {
    if (steps % 3 !== 0) return;
    times.push(time);
    sizes.push(measure(sim));
  };
  await sim.run({ onProgress });
  return [times, sizes];
}

/** The longest wave along x, in one row or summed over all. */
function longestWave(sim, rows) {
  const { nx } = sim.settings.grid;
  const field = sim.field();
  const part = (wave) =>
    rows.reduce(
      (sum, j) =>
        sum + field.subarray(j * nx, (j + 1) * nx).reduce((total, f, i) => total + f * wave((TAU * i) / nx), 0),
      0,
    );
  return { re: part(Math.cos), im: -part(Math.sin) };
}

describe("rates match the roots of the dispersion relations within 1%", () => {
  const grid = { nx: 32, ny: 128 };

  test.each([
    [0.5, 1.415662, -0.153359, [5, 30]],
    [0.3, 1.159846, -0.01262, [15, 60]],
  ])("Landau damping at k = %f", async (k, frequency, rate, window) => {
    const config = { case: "landau-weak", grid, parameters: { k, alpha: 1e-4 }, time: { end: window[1] } };
    const fit = fitRate(...(await history(config)), window, "peaks");
    expectWithin(fit.rate, rate, 0.01);
    expectWithin(fit.frequency, frequency, 0.01);
  });

  test.each([
    ["the paper's two streams", { case: "two-stream", parameters: { alpha: 1e-9 } }, 0.233066],
    [
      "two Maxwellians",
      {
        case: "two-stream-symmetric",
        grid: { ...grid, y: [-8, 8] },
        parameters: { alpha: 1e-8, k: 0.2, u: 2.4, vth: 1 },
      },
      0.225844,
    ],
    ["a bump on the tail", { case: "bump-on-tail", parameters: { alpha: 1e-8 } }, 0.198098],
  ])("%s", async (_, config, rate) => {
    expectWithin(
      fitRate(...(await history({ grid, ...config, time: { end: 55 } })), [35, 55], "samples").rate,
      rate,
      0.01,
    );
  });

  test("the bump's wave travels with the beam, at its frequency", async () => {
    const sim = await open({ case: "bump-on-tail", grid, parameters: { alpha: 1e-8 } });
    const phaseAt = async (until) => {
      await sim.run({ until });
      const { re, im } = longestWave(sim, [...Array(grid.ny).keys()]);
      return Math.atan2(im, re);
    };
    const turn = ((await phaseAt(40)) - (await phaseAt(42)) + TAU) % TAU;
    expectWithin(turn / 2, 1.001218, 0.01);
  });

  test("Kelvin-Helmholtz", async () => {
    const config = {
      case: "kelvin-helmholtz",
      grid: { nx: 32, ny: 64 },
      parameters: { alpha: 1e-7 },
      time: { end: 35 },
    };
    const size = (sim) => Math.hypot(...Object.values(longestWave(sim, [16])));
    for (const measure of [size, (sim) => sim.diagnostics().vL2])
      expectWithin(fitRate(...(await history(config, measure)), [25, 35], "samples").rate, 0.261249, 0.01);
  });

  test("strong Landau damping decays, and then grows, as a spectral run does", async () => {
    const samples = await history({ case: "landau-strong", grid: { nx: 48, ny: 256 }, scheme: linear(5) });
    expectWithin(fitRate(...samples, [0.5, 6], "peaks").rate, -0.2916, 0.01);
    expectWithin(fitRate(...samples, [20, 40], "peaks").rate, 0.0815, 0.01);
  });
});

describe("each model moves the right way", () => {
  test("transport: u = psi_y and v = -psi_x, however the flow is given", async () => {
    const psi = (x, y) => y + 2 * x;
    const nodes = Float64Array.from({ length: 32 * 32 }, (_, k) =>
      psi(((k % 32) + 0.5) * (TAU / 32), ((k >> 5) + 0.5) * (TAU / 32)),
    );
    const forms = [
      { u: 1, v: "-2" },
      { u: () => 1, v: new Float64Array(32 * 32).fill(-2) },
      ...["y + 2*x", psi, nodes].map((streamFunction) => ({ streamFunction })),
    ];
    const runs = await Promise.all(
      forms.map((velocity) => solve(transport({ velocity, exact: "sin(x - t)*cos(y + 2*t)" }))),
    );
    expect(runs[0].final.errorMax).toBeLessThan(3e-4);
    for (const { field } of runs) expect(largestGap(field, runs[0].field)).toBeLessThan(1e-10);
  });

  test("Vlasov-Poisson: particles stream with v, and are pushed away from a crowd", async () => {
    const sim = await open({ case: "landau-strong", grid: { nx: 32, ny: 64 } });
    await sim.run({ until: 0.05 });
    const field = sim.field();
    const v = (j) => -6 + ((j + 0.5) * 12) / 64;
    const x = (8.5 * 2 * TAU) / 32;
    const current = [...Array(64).keys()].reduce((sum, j) => sum + (v(j) * field[j * 32 + 8] * 12) / 64, 0);
    // J_t = E rho - K_x, where E = sin(x/2) and rho = K = 1 + cos(x/2)/2.
    expectWithin(current / 0.05, Math.sin(x / 2) * (1.25 + Math.cos(x / 2) / 2), 0.01);
  });

  test.each([
    ["euler", 1],
    ["guiding-center", -1],
  ])("%s: a positive vortex above a negative one travels along %i x", async (model, direction) => {
    const initial = "exp(-4*((x - pi)^2 + (y - pi - 0.7)^2)) - exp(-4*((x - pi)^2 + (y - pi + 0.7)^2))";
    const { field } = await solve({ case: "euler-steady", model, grid: { nx: 48, ny: 48 }, initial, time: { end: 4 } });
    const moment = (weight) =>
      field.reduce((sum, f, k) => sum + f * f * weight(((k % 48) + 0.5) * (TAU / 48) - Math.PI), 0);
    // Point vortices of strength pi/4, 1.4 apart, move at 0.089; their periodic images slow them a little.
    expect((direction * moment((x) => x)) / moment(() => 1) / 4).toBeCloseTo(0.075, 1);
  });
});

describe("diagnostics match their integrals", () => {
  test("in Vlasov-Poisson", async () => {
    const { initial } = await solve({ case: "landau-weak", grid: { y: [-9, 9] }, time: { end: 0 } });
    const length = 2 * TAU;
    expect(initial.mass).toBeCloseTo(length, 11);
    expect(initial.l2 ** 2).toBeCloseTo((length * (1 + 0.01 ** 2 / 2)) / (2 * Math.sqrt(Math.PI)), 11);
    expect(initial.kineticEnergy).toBeCloseTo(length, 11);
    expect(initial.fieldL2).toBeCloseTo(0.02 * Math.sqrt(length / 2), 12);
    expect(initial.fieldMax).toBeCloseTo(0.02, 4);
    expect(initial.energy).toBeCloseTo(length + 0.02 ** 2 * (length / 2), 11);
    expect(initial.entropy).toBeCloseTo(length * (0.01 ** 2 / 4 - Math.log(TAU * Math.E) / 2), 7);
  });

  test.each([
    [64, 64],
    [60, 50],
    [37, 22],
  ])("in Euler on %i x %i, with any lengths and a mean", async (nx, ny) => {
    const { initial } = await solve({
      model: "euler",
      grid: { nx, ny, x: [0, 3], y: [1, 2] },
      initial: "5 + sin(2*pi*x/3)*cos(4*pi*y)",
      time: { end: 0 },
    });
    expect(initial.energy).toBeCloseTo(3 / 4 / ((TAU / 3) ** 2 + (2 * TAU) ** 2), 14);
    expect(initial.enstrophy).toBeCloseTo(3 * 25.25, 11);
    expect(initial.backgroundDensity).toBeCloseTo(5, 13);
  });
});

test("linear weights hold the plasma's energy", async () => {
  const { initial, final } = await solve({ case: "landau-strong", grid: { nx: 64, ny: 64 }, scheme: linear(5) });
  expectWithin(final.energy, initial.energy, 2e-6);
});

test("a dense plasma in wide cells still resolves its oscillation", async () => {
  const config = {
    case: "landau-weak",
    grid: { nx: 16, ny: 64 },
    initial: "400*(1 + 1e-5*cos(k*x))*exp(-v^2/2)/sqrt(2*pi)",
    time: { end: 3 },
  };
  const { initial, final, sim } = await solve(config);
  expect(sim.steps).toBeGreaterThan(3 * 20 * 2);
  expect(final.fieldL2).toBeLessThan(1.01 * initial.fieldL2);
});
