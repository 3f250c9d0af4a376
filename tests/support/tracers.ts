import { METHODS } from "./divided.js";

export const TRACERS = {
  dye: { initial: "hypot(x - 2, y - 1) < 1.5", exact: { period: 9 } },
  θ: { initial: "1e-9*(3 + sin(x + y))", exact: "3e-9" },
  salt: { initial: "1e9*exp(-(x - 1)^2 - y^2)" },
};

/** The same, with limiters wherever the method takes them. */
export const limitedFor = (method) =>
  method === "advective"
    ? TRACERS
    : { ...TRACERS, dye: { ...TRACERS.dye, limiter: "bounds" }, salt: { ...TRACERS.salt, limiter: "positive" } };

/** Every model that takes tracers, by every method; and a divergent flow that brings only some of them in. */
export const tracerConfigs = METHODS.flatMap((method) => [
  ...Object.entries({ rotation: 1, swirl: 1.5, "kelvin-helmholtz": 4, "vortex-patch": 3 }).map(([name, end]) => ({
    case: name,
    grid: { nx: 21, ny: 50 },
    scheme: { method },
    time: { end },
    fields: limitedFor(method),
  })),
  {
    model: "transport",
    grid: { nx: 21, ny: 50, x: [0, 4], y: [0, 4], boundaryX: "open", boundaryY: "open" },
    initial: "1 + sin(x)",
    velocity: { u: "1 + 0.1*x*cos(t)", v: "0.5*sin(x + t)" },
    scheme: { method },
    time: { end: 1.5 },
    fields: { ...TRACERS, wet: { initial: 1, background: 2 } },
  },
]);
