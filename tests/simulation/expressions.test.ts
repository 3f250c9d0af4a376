import { describe, expect, test } from "vitest";
import { cases } from "../../src/index.js";
import { expectWithin, failure, largestGap, open, solve, transport } from "../support/helpers.js";

describe("evaluate", () => {
  const errorOf = async (grid, text, exact) => {
    const sim = await open(transport({ grid, initial: "sin(2*x + 1)*cos(y + 2)" }));
    return largestGap(sim.evaluate(text), sim.evaluate(exact));
  };

  test.each([
    ["dx(f)", "2*cos(2*x + 1)*cos(y + 2)"],
    ["dy(f^2)", "-sin(2*x + 1)^2*sin(2*y + 4)"],
    ["lap(f)", "-5*f"],
    ["dx(dy(f))", "-2*cos(2*x + 1)*sin(y + 2)"],
  ])("%s is of tenth order, and of sixth or more up to an edge, where it assumes nothing", async (text, exact) => {
    for (const [edges, order] of [
      [{}, 9.5],
      [{ boundaryX: "wall", boundaryY: "open" }, 5.5],
    ]) {
      const [coarse, fine] = [
        await errorOf({ ...edges, nx: 41, ny: 40 }, text, exact),
        await errorOf({ ...edges, nx: 82, ny: 80 }, text, exact),
      ];
      expect(Math.log2(coarse / fine)).toBeGreaterThan(order);
      expect(fine).toBeLessThan(1e-4);
    }
  });

  test("a part that is given outright need not be periodic, and a line has no slope along y", async () => {
    expect(await errorOf({}, "dy(f + y^2) - dy(f)", "2*y")).toBeLessThan(1e-14);
    expect(
      await errorOf({}, "dy(2*t*f - (y + f + erf(y - 3))/2) + dy(f)/2", "-0.5 - exp(-(y - 3)^2)/sqrt(pi)"),
    ).toBeLessThan(1e-12);
    expect(await errorOf({ ny: 1 }, "dy(f) + lap(f)", "-4*f")).toBeLessThan(1e-7);
    expect(await errorOf({ nx: 3, ny: 2, boundaryX: "wall" }, "dx(f*0 + x*(x > -1))", "1")).toBeLessThan(1e-14);
  });

  test("spectral() multiplies each mode, and drops a mean that it cannot", async () => {
    expect(await errorOf({ nx: 21 }, "spectral(f + 3, 1/K^2)", "f/5")).toBeLessThan(1e-14);
    expect(await errorOf({ nx: 21 }, "spectral(f + 3, exp(-kx^2))", "3 + f*exp(-4)")).toBeLessThan(1e-14);
    expect(await errorOf({ boundaryY: "wall" }, "spectral(cos(y/2), K)", "cos(y/2)/2")).toBeLessThan(1e-13);
  });

  test("it knows the fields, the flow, the parameters and the time", async () => {
    const config = {
      velocity: { streamFunction: "a*t*sin(y)" },
      parameters: { a: 2 },
      fields: { dye: { initial: "x" } },
    };
    const { sim } = await solve(transport(config));
    const [dye, { u }] = [sim.field("dye"), sim.velocity()];
    expect(
      largestGap(
        sim.evaluate("u*dye + a*t"),
        dye.map((value, k) => value * u[k] + 2),
      ),
    ).toBeLessThan(1e-14);
    expect(largestGap(sim.evaluate("psi"), sim.evaluate("2*sin(y)"))).toBe(0);
  });

  test("a parameter hides a newer name, and in a plasma v is the coordinate", async () => {
    const sim = await open(transport({ parameters: { u: 5, K: 2, psi: 1 }, initial: "u + K + psi" }));
    expect(sim.evaluate("f + u + spectral(1, K)")[0]).toBeCloseTo(15, 13);
    const plasma = await open({
      case: "landau-weak",
      grid: { nx: 8 },
      scheme: { method: "auto" },
      diagnostics: { hot: "v^2*f" },
    });
    await plasma.step(3);
    expectWithin(plasma.diagnostics().hot, plasma.diagnostics().kineticEnergy, 1e-13);
    expect(plasma.evaluate("f")).toEqual(plasma.field());
  });

  test.each([
    ["T", /"T"/],
    ["log(f)", /NaN at node/],
    [3, /must be text/],
    ["spectral(f, kx)", /must be even/],
  ])("%s is refused, and the simulation goes on", async (text, message) => {
    const sim = await open(transport({}));
    expect((await failure(() => sim.evaluate(text))).message).toMatch(message);
    await sim.run();
    expect(sim.evaluate("t")[5]).toBe(1);
  });
});

test("the user's diagnostics are integrals, and join those of f alone", async () => {
  const diagnostics = { kinetic: "u^2 + v^2", by_parts: "psi*f", palinstrophy: "dx(f)^2 + dy(f)^2" };
  const { sim, final } = await solve({
    case: "taylor-green",
    diagnostics,
    fields: { dye: { initial: 1 } },
    time: { end: 1 },
  });
  expectWithin(final.kinetic, final.energy, 1e-13);
  expectWithin(final.by_parts, final.energy, 1e-13);
  expectWithin(final.palinstrophy, 2 * final.enstrophy, 1e-9);
  expect(sim.diagnostics("dye").kinetic).toBeUndefined();
  expect(sim.settings.diagnostics).toEqual(Object.keys(diagnostics));
});

test.each([
  [
    "erf(x)",
    [
      [0.5, 0.5204998778130465],
      [-2, -0.9953222650189527],
      [1e-3, 1.1283787909692365e-3],
    ],
  ],
  [
    "erfc(x)",
    [
      [0.5, 0.4795001221869535],
      [5, 1.5374597944280347e-12],
      [-1, 1.842700792949715],
    ],
  ],
  [
    "besselJ0(x)",
    [
      [1, 0.7651976865579666],
      [-10, -0.2459357644513483],
      [50, 0.05581232766925181],
    ],
  ],
  [
    "besselJ1(x)",
    [
      [1, 0.4400505857449335],
      [-10, -0.04347274616886144],
      [50, -0.09751182812517514],
    ],
  ],
])("%s has the values of the tables", async (text, table) => {
  for (const [x, value] of table) {
    const sim = await open(transport({ grid: { nx: 1, ny: 1, x: [x - 1, x + 1] }, initial: text }));
    expectWithin(sim.field()[0], value, 1e-11);
    expectWithin(sim.evaluate(text.replace("x", x))[0], value, 1e-11);
  }
});

const convection = (changes) => ({ ...cases["rayleigh-benard"].config, ...changes });
const tracer = (changes) => convection({ fields: { T: { initial: 0, ...changes } } });

test.each([
  [tracer({ diffusion: -1 }), "fields.T.diffusion", /zero or more/],
  [convection({ viscosity: "-Pr" }), "viscosity", /zero or more/],
  [convection({ diffusion: 1 }), "viscosity", /Give only one/],
  [convection({ hyperdiffusion: { power: 2 } }), "hyperdiffusion.coefficient", /missing/],
  [convection({ hyperdiffusion: { power: 0, coefficient: 1 } }), "hyperdiffusion.power", /above zero/],
  [convection({ source: "Ra*dx(Temp)" }), "source", /"Temp"/],
  [convection({ source: "log(T - 0.5)" }), "source", /NaN at node .*Guard/],
  [convection({ source: "random(t)" }), "source", /use forcing/],
  [convection({ initial: { spectrum: "exp(-(K - 130)^2/4)" } }), "initial.spectrum", /no power on this grid/],
  [{ case: "landau-weak", diagnostics: { v: "v*f" } }, "diagnostics.v", /coordinate/],
  [convection({ source: "1/(x - x)" }), "source", /Infinity at node/],
  [convection({ source: "spectral(T, 1/kx^2)" }), "source", /Infinity for the wave with kx = 0/],
  [convection({ source: "-spectral(f, ky)" }), "source", /must be even/],
  [transport({ grid: { boundaryX: "open" }, source: "spectral(f, K)" }), "source", /open edge/],
  [transport({ source: "psi" }), "source", /"psi"/],
  [convection({ inversion: "1/kx^2" }), "inversion", /Infinity for the wave with kx = 0 and ky = 3.142/],
  [convection({ inversion: "1/(K^2 + kx)" }), "inversion", /must be even/],
  [convection({ inversion: "x" }), "inversion", /"x"/],
  [transport({ inversion: "1/K" }), "inversion", /inverts no vorticity/],
  [convection({ initial: { spectrum: "K > 1000" } }), "initial.spectrum", /no power on this grid/],
  [tracer({ forcing: { spectrum: "K == 0", power: 1 } }), "fields.T.forcing.spectrum", /no power on this grid/],
  [convection({ forcing: { spectrum: "5 - K", power: 1 } }), "forcing.spectrum", /cannot be negative/],
  [convection({ forcing: { spectrum: "K" } }), "forcing.power", /missing/],
  [tracer({ diffusion: 1, edges: { left: 1 } }), "fields.T.edges.left", /periodic.*grid.boundaryX/],
  [tracer({ edges: { top: 1 } }), "fields.T.edges.top", /Set fields.T.diffusion above zero/],
  [tracer({ diffusion: 1, edges: { top: { value: 1, flux: 1 } } }), "fields.T.edges.top", /either a value or a flux/],
  [tracer({ diffusion: 1, edges: { top: "log(x - 1)" } }), "fields.T.edges.top", /NaN .* y = 1\b/],
  [tracer({ source: 1, limiter: "bounds" }), "fields.T.limiter", /Give fields.T.bounds/],
  [convection({ velocity: { u: 0, v: 1 } }), "velocity", /runs into a wall/],
  [convection({ diagnostics: { mass: "f" } }), "diagnostics.mass", /Rename/],
  [convection({ diagnostics: { bad: "log(f)" } }), "diagnostics.bad", /NaN at node/],
  [convection({ fit: { of: "heatflux" } }), "fit.of", /Did you mean "heatFlux"/],
  [{ case: "rayleigh-benard", grid: { boundaryY: "no-slip" } }, "grid.boundaryY", /no no-slip walls/],
  [{ case: "rayleigh-benard", grid: { boundaryY: ["wall", "open"] } }, "grid.boundaryY", /"periodic" or "wall"/],
  [transport({ grid: { boundaryX: ["periodic", "wall"] } }), "grid.boundaryX", /both "periodic", or neither/],
  [{ case: "rayleigh-benard", grid: { nz: 8 } }, "grid.nz", /no 3D/],
  [convection({ layers: 2 }), "layers", /no layered models/],
  [{ case: "landau-weak", diffusion: 1 }, "diffusion", /has no such term/],
])("bad input %# is refused before the run, by the name of its setting", async (config, setting, message) => {
  const error = await failure(() => open(config));
  expect(error.setting).toBe(setting);
  expect(error.message).toContain(setting.replace(/^diagnostics\.(mass|v)/, "$1"));
  expect(error.message).toMatch(message);
});
