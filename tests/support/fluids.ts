// Seeded problems that mix every kind of term, edge, flow and method, on small and odd grids.
import { linear, randomFrom } from "./helpers.js";

const SIDES = ["left", "right", "bottom", "top"];
const SCHEMES = [
  { method: "auto" },
  { method: "auto" },
  {},
  { method: "large-step" },
  { method: "large-step", ...linear(7) },
  { method: "advective" },
];

function fluidConfig(seed, leastRows) {
  const random = randomFrom(7919 * seed + 1);
  const pick = (...options) => options[Math.floor(random() * options.length)];
  const maybe = (chance, value) => (random() < chance ? value : undefined);
  const model = pick("transport", "transport", "euler", "euler", "guiding-center");
  const isGiven = model === "transport";
  const isLine = isGiven && leastRows < 10 && random() < 0.15;
  const boundary = () =>
    isGiven ? pick("periodic", "wall", "open", ["open", "wall"], ["wall", "open"]) : pick("periodic", "wall");
  const [boundaryX, boundaryY] = [boundary(), isLine ? "periodic" : boundary()];
  const sides = [boundaryX, boundaryY].flatMap((kind) => (Array.isArray(kind) ? kind : [kind, kind]));
  const [hasWallX, hasWallY] = [sides.slice(0, 2).includes("wall"), sides.slice(2).includes("wall")];
  const scheme = pick(...SCHEMES);
  const pulse = pick("1", "cos(2*t)");
  const flows = [
    { u: `(${hasWallX ? "sin(x)" : "0.7 + 0.3*sin(x)"})*${pulse}/2`, v: isLine ? 0 : "0.2*sin(y)" },
    { u: hasWallX ? 0 : `0.8*${pulse}`, v: hasWallY || isLine ? 0 : -0.3 },
    ...(isLine ? [] : [{ streamFunction: `sin(x)*sin(y)*${pulse}/2` }]),
  ];
  const termsOf = (own, other) => {
    const diffusion = maybe(0.6, pick(0.002, 0.05, 3));
    const edgeAt = (kind) => {
      const value = pick(0.5, "cos(x + y)", "sin(x - y + 3*t)");
      if (kind === "periodic" || (kind === "wall" && !diffusion)) return undefined;
      return maybe(0.5, diffusion ? pick(value, { value }, { flux: `${diffusion}*(${value})` }) : value);
    };
    const sources = [
      `-0.3*${own}`,
      `-v - 0.1*${own}`,
      `dx(${other})/4 + u*sin(t)`,
      `sin(${own}*${other})`,
      "exp(cos(x) + sin(y))/4",
      `0.1*dy(${other}) - 20*${own}^3`,
      ...(sides.includes("open") ? [] : [`-spectral(${own}, K)/9`, `spectral(${other}, 1/K)/3`]),
    ];
    return {
      initial: pick("sin(x)*cos(2*y) + 0.3", 0, "1 + random(3)/50", { spectrum: "exp(-(K - 2)^2)", rms: 0.4 }),
      diffusion,
      hyperdiffusion: maybe(0.2, { power: pick(2, 1.5, 4), coefficient: 1e-5 }),
      source: maybe(0.6, pick(...sources)),
      forcing: maybe(0.25, { spectrum: "exp(-(K - 3)^2)", power: 0.5 }),
      edges: Object.fromEntries(SIDES.map((side, k) => [side, edgeAt(sides[k])])),
      quantity: maybe(0.2, "mixing-ratio"),
    };
  };
  const size = (least) => least + Math.floor(random() * 18);
  return {
    model,
    grid: {
      nx: size(18),
      ny: isLine ? 1 : size(Math.max(18, leastRows)),
      x: [0, "2*pi"],
      y: [0, "2*pi"],
      boundaryX,
      boundaryY,
    },
    velocity: maybe(isGiven ? 1 : 0.3, pick(...flows)),
    inversion: isGiven ? undefined : maybe(0.3, pick("1/K", "1/(K^2 + 2)")),
    ...termsOf("f", "c"),
    fields: { c: termsOf("c", "f") },
    diagnostics: { own_one: "u*c + lap(f)^2" },
    scheme,
    time: { end: 0.6, dt: maybe(0.25, 0.04) },
  };
}

/** Plain data, with at least so many rows unless it is 1D. */
export function fluidConfigs(first, count, leastRows = 0) {
  return Array.from({ length: count }, (_, k) => JSON.parse(JSON.stringify(fluidConfig(first + k, leastRows))));
}
