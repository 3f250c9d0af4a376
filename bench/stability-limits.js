// Measures the limits in docs/schemes.md that the 1D Fourier analysis cannot give. Run: npm run bench:limits
import { createSimulation, maxStableCfl } from "semilag";

/** @typedef {import("semilag").SchemeConfig} Scheme */
/** @typedef {import("semilag").SimulationConfig} Config */

const STRIDE = 0.05;
const CLEAN = 0.02;
/** The shares of the CFL number that go along x, for flows in 2D. */
const OBLIQUE = [0.5, 0.75];
const SIDE = 48;

/**
 * @param {Scheme} scheme
 * @param {number} cfl
 * @param {number} share
 * @param {Config["initial"]} initial
 */
function uniformFlow(scheme, cfl, share, initial) {
  const [nx, ny] = share === 1 ? [200, 1] : [SIDE, SIDE];
  const grid = { nx, ny, x: [0, 1], y: [0, 1] };
  const velocity = { u: 1, v: (1 - share) / share };
  const config = { grid, initial, velocity, scheme, time: { end: 5, cfl }, threads: 1 };
  return createSimulation({ model: "transport", ...config }, { onWarning() {} });
}

/**
 * How far a square pulse leaves its range after five crossings; Infinity if it blows up.
 * @param {Scheme} scheme
 * @param {number} cfl
 * @param {number} share
 */
async function overshoot(scheme, cfl, share) {
  const sim = await uniformFlow(scheme, cfl, share, "0.25 < x < 0.75 && 0.25 < y < 0.75");
  try {
    await sim.run();
    const { min, max } = sim.diagnostics();
    return Math.max(max - 1, -min);
  } catch (error) {
    if (/** @type {{ code?: string }} */ (error).code === "UNSTABLE") return Infinity;
    throw error;
  } finally {
    sim.dispose();
  }
}

/**
 * @param {Scheme} scheme
 * @param {number[]} shares
 */
async function pulseLimits(scheme, shares) {
  let [clean, bounded] = [0, 0];
  for (let worst = 0; worst < Infinity && bounded < 2; ) {
    const cfl = bounded + STRIDE;
    for (const share of shares) worst = Math.max(worst, await overshoot(scheme, cfl, share));
    if (worst < CLEAN) clean = cfl;
    if (worst < Infinity) bounded = cfl;
  }
  return `${clean === 0 ? "none" : clean.toFixed(2)} | ${bounded.toFixed(2)}`;
}

/**
 * The most that any mode grows in a step in 2D: the largest Fourier coefficient of the response to one node.
 * @param {Scheme} scheme
 * @param {number} cfl
 */
async function growth(scheme, cfl) {
  let largest = 0;
  for (const share of OBLIQUE) {
    const sim = await uniformFlow(scheme, cfl, share, new Float64Array(SIDE * SIDE).fill(1, 0, 1));
    await sim.step();
    const response = [...sim.field().entries()].filter(([, value]) => value !== 0);
    sim.dispose();
    for (let mode = 0; mode < SIDE * SIDE; mode++) {
      let [re, im] = [0, 0];
      for (const [node, value] of response) {
        const turns = ((mode % SIDE) * (node % SIDE) + Math.floor(mode / SIDE) * Math.floor(node / SIDE)) / SIDE;
        re += value * Math.cos(2 * Math.PI * turns);
        im += value * Math.sin(2 * Math.PI * turns);
      }
      largest = Math.max(largest, Math.hypot(re, im) - 1);
    }
  }
  return largest;
}

/** @type {Scheme[]} */
const PULSE_SCHEMES = [
  ...["gl2", "midpoint", "trapezoid", "simpson", "gl3", "opt4", "opt12"].map((quadrature) => ({ quadrature })),
  { interpolation: "weno-z", reconstruction: "weno-z" },
  { interpolation: "weno-z" },
  { reconstruction: "weno-z" },
  { interpolation: "linear" },
  { interpolation: "linear", reconstruction: "weno-z" },
  { reconstruction: "linear" },
];

console.log(
  "| Interpolation | Reconstruction | Rule | Linear limit | 1D clean | 1D bounded | 2D clean | 2D bounded | Default |",
);
for (const scheme of PULSE_SCHEMES) {
  const sim = await createSimulation({ case: "translation", scheme });
  const { interpolation, reconstruction, quadrature } = sim.settings.scheme;
  const limits = [
    maxStableCfl({ quadrature }).toFixed(2),
    await pulseLimits(scheme, [1]),
    await pulseLimits(scheme, OBLIQUE),
  ];
  console.log(
    `| ${[interpolation, reconstruction, quadrature, ...limits, Reflect.get(sim.settings.time, "cfl")].join(" | ")} |`,
  );
  sim.dispose();
}

console.log(
  "\nLinear weights in 2D: the limit at odd orders, and the growth in a step at CFL 0.4 and 0.8 at even ones",
);
for (const quadrature of ["gl2", "trapezoid"]) {
  const cells = [];
  for (let order = 1; order <= 10; order++) {
    /** @type {Scheme} */
    const scheme = { interpolation: "linear", reconstruction: "linear", order, quadrature };
    let limit = 0;
    while (order % 2 === 1 && (await growth(scheme, limit + STRIDE)) < 1e-11) limit += STRIDE;
    const rates = [await growth(scheme, 0.4), await growth(scheme, 0.8)];
    cells.push(order % 2 === 1 ? limit.toFixed(2) : rates.map((rate) => rate.toExponential(0)).join(", "));
  }
  console.log(`| ${quadrature} | ${cells.join(" | ")} |`);
}
