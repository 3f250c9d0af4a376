import { expect, test } from "vitest";
import { expectWithin, largestGap, open, solve } from "../support/helpers.js";
import { firstMode, follow, maxwellian, plasma } from "../support/plasmas.js";

const M = maxwellian();

async function stepOf(config) {
  const sim = await open(plasma({ time: { end: 100 }, ...config }));
  await sim.step(45);
  const before = sim.time;
  await sim.step();
  return sim.time - before;
}

test.each([
  ["the plasma's, of all species", { species: { a: { charge: -2, initial: M }, b: { mass: 0.2, initial: M } } }, 3],
  ["gravity's", { electric: { coupling: -16 } }, 4],
  ["a denser background's", { charge: -1, electric: { background: 25 } }, 5],
  ["a driver's", { electric: { external: "1e-3*sin(x/2 - 7*t)" } }, 7],
  ["a faint fast driver's beside a strong slow one", { electric: { external: "0.01*sin(t) + 1e-9*sin(30*t)" } }, 30],
  [
    "a narrow antenna's",
    { x: { n: 300 }, time: { end: 100, cfl: 99 }, electric: { external: "1e-3*(abs(x - 3) < 0.03)*sin(15*t)" } },
    15,
  ],
  ["a potential's", { x: { boundary: ["wall", "open"] }, electric: { potential: [0, "sin(6*t)"] } }, 6],
  ["an inflow's", { x: { boundary: "open" }, edges: { left: `(1 + 0.1*sin(8*t))*${M}` } }, 8],
  ["streaming across a short box", { x: { range: [0, 1], n: 8 } }, 2 * Math.PI],
  [
    "streaming across the strongest wave",
    { initial: `(1 + 0.1*cos(3*x))*${M}`, x: { n: 128 }, v: { n: 512 }, electric: { coupling: 0 } },
    3,
  ],
  ["Dougherty's", { collisions: { operator: "dougherty", frequency: 4 } }, 6],
  ["BGK's", { collisions: { operator: "bgk", frequency: 10 } }, 5],
  ["a source's", { source: "-5*f" }, 5],
  ["no more than twenty times the rest, in a fluid", { collisions: { operator: "bgk", frequency: 1e9 } }, 20],
])("a step is a tenth of a radian of %s", async (_, config, frequency) => {
  expectWithin(0.1 / (await stepOf(config)), frequency, 0.06);
});

test.each(
  ["auto", "flux"].flatMap((method) =>
    [
      ["5 < t < 5.01", 0.01],
      ["abs(t - 5) < 0.001", 0.002],
      ["(t - 5)^2 < 1e-6", 0.002],
      ["0.1*(mod(t, 1) < 0.25)", 0.25],
      ["0.1*sign(t - 3)", 0.4],
      ["exp(-((t - 5)/0.01)^2)", 0.01 * Math.sqrt(Math.PI)],
      ["0.1*tanh((t - 3)/0.01)", 0.4],
      ["0.01*min(t, 3)", 0.255],
      ["max(0, 1 - abs(t - 5)/0.002)", 0.002],
      ["0.1*min(1, max(0, (t - 5)*1e4))", 0.499995],
    ].map((row) => [method, ...row]),
  ),
)("%s gives the impulse of the field %s, in few steps", async (method, external, impulse) => {
  const { sim, final } = await solve(
    plasma({ x: { n: 4 }, electric: { external }, scheme: { method }, time: { end: 10 } }),
  );
  expectWithin(final.momentum / final.mass, impulse, 1e-4);
  expect(sim.steps).toBeLessThan(400);
});

test("flux takes a field whose rate of change is infinite at the start", async () => {
  const { final } = await solve(plasma({ x: { n: 4 }, electric: { external: "0.1*sqrt(t)" }, scheme: {} }));
  expectWithin(final.momentum / final.mass, 0.2 / 3, 1e-4);
});

test("a driver is followed past the end of the run", async () => {
  const sim = await open(plasma({ x: { n: 4 }, electric: { external: "exp(-((t - 3.4)/0.01)^2)" } }));
  await sim.run({ until: 5 });
  expectWithin(sim.diagnostics().momentum / (4 * Math.PI), 0.01 * Math.sqrt(Math.PI), 1e-4);
});

test("a well in the external field adds to the plasma's frequency in squares", async () => {
  const config = {
    x: { range: [-6, 6] },
    initial: `exp(-4*x^2)*${M}/0.869`,
    electric: { external: "-8*x" },
    time: { end: 1, cfl: 99 },
  };
  expectWithin(0.1 / (await stepOf(config)), 3, 0.02);
});

test.each([
  ["a source", { source: `1e4*(1 + cos(x/2)/1e3)*${M}` }],
  ["a source that starts late", { source: `(t > 0.1)*1e4*(1 + cos(x/2)/1e3)*${M}` }],
])("an empty box that %s fills is stepped as finely as it needs", async (_, config) => {
  const fieldBy = async (dt) =>
    (await solve(plasma({ initial: 0, ...config, time: { end: 0.23, dt } }))).sim.evaluate("Ex");
  const [chosen, fine] = [await fieldBy(undefined), await fieldBy(2e-4)];
  expect(largestGap(chosen, fine) / Math.max(...fine)).toBeLessThan(0.01);
});

test("a source whose edge moves is followed from cell to cell", async () => {
  const source = `(abs(x - 20*(t - 1)) < 1)*${M}`;
  const { sim, final } = await solve(
    plasma({ x: { n: 64, range: [0, 20] }, initial: 0, source, electric: { coupling: 0 }, time: { end: 3 } }),
  );
  expectWithin(final.supplied, 2, 0.01);
  expect(largestGap(sim.evaluate("density(f)"), sim.evaluate("0.1 + 0*x"))).toBeLessThan(0.02);
  expect(sim.steps).toBeLessThan(400);
});

test("Boltzmann electrons slow the waves of a box of many Debye lengths, and the step follows", async () => {
  const { sim, warnings } = await follow(
    plasma({
      x: { n: 32, range: [0, 1e5] },
      v: { range: [-1, 1] },
      initial: `(1 + 1e-3*cos(2*pi*x/1e5))*${maxwellian(0, `(0.02 + 4e-5*cos(2*pi*x/1e5))`)}`,
      electric: { boltzmann: { temperature: 1 } },
      time: { end: 1e5 / Math.sqrt(1.06) },
    }),
  );
  expectWithin(firstMode(sim.evaluate("density(f)")).size, 1e-3, 0.01);
  expect([sim.steps < 1100, warnings]).toEqual([true, []]);
});

test.each([
  ["a loss that is fast in the tail alone", "-f*(1 + 200*(v > 3))", "(v < 3)*exp(-2)"],
  ["that with a feed", `${M} - 200*f*(v > 4)`, "v > 4 ? 1/200 : 3"],
  ["one that varies in x, beside a nonlinear one", "-100*f*(2 + cos(x/2))*(v > 5) - 1e-9*f^2", "v < 5"],
  ["a feed that the density switches", `(density(f) < 1)*2*${M} - f`, "1"],
])("sources keep up with %s", async (_, source, ratio) => {
  const { sim } = await solve(plasma({ x: { n: 4 }, source, electric: { coupling: 0 }, time: { end: 2 } }));
  expect(largestGap(sim.evaluate(`f/(${M})`), sim.evaluate(`0*f + (${ratio})`))).toBeLessThan(1e-3);
});
