// The built-in cases of real fluids. docs/fluids.md gives their equations, and the number that checks each.
import type { Case, GridConfig, SimulationConfig } from "./types.js";

const square = (n: number): GridConfig => ({ nx: n, ny: n, x: [0, "2*pi"], y: [0, "2*pi"] });
const centred = (n: number, half: number | string): GridConfig => {
  const range = [typeof half === "number" ? -half : `-${half}`, half];
  return { nx: n, ny: n, x: range, y: range };
};

function fluidCase(description: string, config: SimulationConfig): Case {
  return { description, config: { ...config, scheme: { method: "auto", ...config.scheme } } };
}

export const FLUID_CASES: Readonly<Record<string, Case>> = {
  "taylor-green": fluidCase("Four vortices that viscosity slows, with an exact solution", {
    model: "euler",
    grid: square(64),
    parameters: { nu: 0.05 },
    initial: "sin(x)*sin(y)",
    viscosity: "nu",
    exact: "sin(x)*sin(y)*exp(-2*nu*t)",
    time: { end: 10 },
    fit: { of: "l2", window: [0, 10], theory: -0.1 },
  }),
  "vortex-merger": fluidCase("Two like vortices that circle each other and merge", {
    model: "euler",
    grid: centred(192, "pi"),
    parameters: { nu: 1e-4, gap: 1.5 },
    initial: "exp(-pi*((x - gap/2)^2 + y^2)) + exp(-pi*((x + gap/2)^2 + y^2))",
    viscosity: "nu",
    time: { end: 40 },
  }),
  "lamb-dipole": fluidCase("A pair of vortices that travels at a speed of 1, and keeps its shape", {
    model: "euler",
    grid: centred(384, 12),
    parameters: { k: 3.8317059702075125 },
    initial: "hypot(x + 4, y) < 1 ? -2*k*besselJ1(k*hypot(x + 4, y))*sin(atan2(y, x + 4))/besselJ0(k) : 0",
    diagnostics: { moment: "x*f^2" },
    time: { end: 8 },
  }),
  "decaying-turbulence": fluidCase("Random vorticity that gathers into a few vortices", {
    model: "euler",
    grid: square(256),
    parameters: { nu: 2e-4, k0: 8 },
    initial: { spectrum: "K^4*exp(-2*(K/k0)^2)", rms: 4, seed: 1 },
    viscosity: "nu",
    time: { end: 20 },
  }),
  "beta-jets": fluidCase("Small random eddies that drive zonal jets on a beta plane", {
    model: "euler",
    grid: square(128),
    parameters: { beta: 10, drag: 0.005, power: 0.08, kf: 14 },
    initial: 0,
    hyperdiffusion: { power: 4, coefficient: 1e-13 },
    source: "-beta*v - drag*f",
    forcing: { spectrum: "exp(-((K - kf)/1.5)^2)", power: "power", seed: 1 },
    diagnostics: { zonalEnergy: "spectral(u, kx == 0)^2" },
    time: { end: 400 },
  }),
  "rossby-wave": fluidCase("A Rossby wave drifting west, with an exact solution", {
    model: "euler",
    grid: square(64),
    parameters: { beta: 2 },
    initial: "cos(3*x)*cos(2*y)",
    source: "-beta*v",
    exact: "cos(3*x + 3*beta/13*t)*cos(2*y)",
    time: { end: 20 },
  }),
  "sqg-ellipse": fluidCase("A surface quasi-geostrophic ellipse, shedding filaments that roll up", {
    model: "euler",
    grid: centred(384, "pi"),
    initial: "exp(-x^2 - (4*y)^2)",
    inversion: "1/K",
    hyperdiffusion: { power: 4, coefficient: 5e-18 },
    diagnostics: { hamiltonian: "psi*f" },
    time: { end: 26 },
  }),
  "rayleigh-benard": fluidCase("Convection rolls between a hot and a cold plate", {
    model: "euler",
    grid: { nx: 64, ny: 32, x: [0, "2*sqrt(2)"], y: [0, 1], boundaryY: "wall" },
    parameters: { Ra: 1000, Pr: 1 },
    initial: "1e-3*random(1)",
    viscosity: "Pr",
    source: "Ra*Pr*dx(T)",
    fields: { T: { initial: "1 - y", diffusion: 1, edges: { bottom: 1, top: 0 } } },
    diagnostics: { heatFlux: "v*T" },
    time: { end: 8 },
    fit: { of: "l2", window: [1, 3], theory: 3.453012 },
  }),
  "rising-bubble": fluidCase("A warm bubble that rises in a box, and rolls up", {
    model: "euler",
    grid: { nx: 128, ny: 192, x: [-1, 1], y: [0, 3], boundaryX: "wall", boundaryY: "wall" },
    parameters: { nu: 2e-4 },
    initial: 0,
    viscosity: "nu",
    source: "dx(b)",
    fields: { b: { initial: "(1 - tanh((hypot(x, y - 0.6) - 0.3)/0.06))/2", diffusion: "nu" } },
    diagnostics: { height: "y*b" },
    time: { end: 4 },
  }),
  "hasegawa-wakatani": fluidCase("Drift waves in a magnetised plasma, growing into turbulence", {
    model: "guiding-center",
    grid: { nx: 128, ny: 128, x: [0, "2*pi/k0"], y: [0, "2*pi/k0"] },
    parameters: { alpha: 1, kappa: 1, k0: 0.2, mu: 1e-3 },
    initial: { spectrum: "exp(-K^2)", rms: 0.01, seed: 1 },
    hyperdiffusion: { power: 2, coefficient: "mu" },
    source: "alpha*(n - psi)",
    fields: {
      n: { initial: 0, hyperdiffusion: { power: 2, coefficient: "mu" }, source: "alpha*(psi - n) - kappa*dy(psi)" },
    },
    diagnostics: { particleFlux: "u*n" },
    time: { end: 100 },
  }),
  "stirred-reaction": fluidCase("Two reactants, stirred together, that make a product where they meet", {
    model: "transport",
    grid: square(192),
    parameters: { rate: 10, D: 1e-3 },
    velocity: { u: "sin(y)*cos(t/2)^2", v: "sin(x)*sin(t/2)^2" },
    initial: 0,
    diffusion: "D",
    source: "rate*a*b",
    fields: {
      a: { initial: "(1 + tanh(8*sin(x)))/2", diffusion: "D", source: "-rate*a*b" },
      b: { initial: "(1 - tanh(8*sin(x)))/2", diffusion: "D", source: "-rate*a*b" },
    },
    time: { end: 12 },
  }),
  plume: fluidCase("A plume from a steady source, spreading in a steady wind", {
    model: "transport",
    grid: { nx: 192, ny: 96, x: [-1, 7], y: [-2, 2], boundaryX: "open", boundaryY: "open" },
    parameters: { U: 1, D: 0.02, Q: 1, width: 0.15 },
    velocity: { u: "U" },
    initial: 0,
    diffusion: "D",
    source: "Q*exp(-(x^2 + y^2)/(2*width^2))/(2*pi*width^2)",
    time: { end: 10 },
  }),
};
