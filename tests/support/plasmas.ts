import { createSimulation, fitRate } from "../../src/index.js";
import { randomFrom } from "./helpers.js";

export const maxwellian = (u: number | string = 0, variance: number | string = 1) =>
  `exp(-(v - ${u})^2/(2*${variance})) / sqrt(2*pi*${variance})`;

/** One species on x in [0, 4 pi] and v in [-6, 6], by auto, with whatever else is given. */
export function plasma({ x = {}, v = {}, ...rest } = {}) {
  return {
    model: "vlasov-poisson",
    axes: { x: { n: 32, range: [0, "4*pi"], ...x }, vx: { n: 64, range: [-6, 6], ...v } },
    ...("species" in rest ? {} : { initial: maxwellian() }),
    scheme: { method: "auto" },
    time: { end: 1 },
    threads: 1,
    ...rest,
  };
}

export const speciesOf = (sim) => Object.keys(sim.settings.species ?? { f: 0 });

/** The centres of a species' cells along x and along v. */
export function nodesOf(sim, name?) {
  const { nx, ny, x, y } = sim.settings.species?.[name]?.grid ?? sim.settings.grid;
  const centres = ([low, high], n) => Array.from({ length: n }, (_, k) => low + ((k + 0.5) * (high - low)) / n);
  return [centres(x, nx), centres(y, ny)];
}

export function sampled(sim, f, name?) {
  const [xs, vs] = nodesOf(sim, name);
  return vs.flatMap((v) => xs.map((x) => f(x, v)));
}

/** Runs a config, and gives its diagnostics after every step, its warnings, and the largest drift of a species' budget. */
export async function follow(config, measure = (sim) => sim.diagnostics()) {
  const warnings = [];
  const sim = await createSimulation({ threads: 1, ...config }, { onWarning: (message) => warnings.push(message) });
  const budgets = () => speciesOf(sim).map((name) => sim.diagnostics(name));
  const [before, rows] = [budgets(), [{ time: 0, ...measure(sim) }]];
  await sim.run({ onProgress: ({ time }) => void rows.push({ time, ...measure(sim) }) });
  const drifts = budgets().map(
    ({ mass, outflow, supplied, l1 }, k) =>
      Math.abs(mass + outflow - supplied - before[k].mass) / (Math.max(l1, before[k].l1, Math.abs(outflow)) || 1),
  );
  return { sim, rows, warnings, drift: Math.max(...drifts) };
}

export function fitted({ rows, sim }) {
  const { window, through } = sim.settings.fit;
  const column = (name) => rows.map((row) => row[name]);
  return fitRate(column("time"), column("fieldL2"), window, through);
}

/** Seeded problems that mix every feature of a plasma, on odd grids. */
export function randomPlasmas(count, seed = 1, leastRows = 40) {
  const random = randomFrom(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const maybe = (value, chance = 0.4) => (random() < chance ? value : undefined);
  const size = (least, most) => least + Math.floor(random() * (most - least + 1));
  return Array.from({ length: count }, () => {
    const isFlux = random() < 0.2;
    const rich = (value, chance?) => (isFlux ? undefined : maybe(value, chance));
    const boundary = isFlux
      ? "periodic"
      : pick("periodic", "periodic", "open", "wall", ["wall", "open"], ["open", "wall"]);
    const ends = [boundary, boundary].flat();
    const boltzmann = rich({ temperature: pick(0.5, 3) }, 0.2);
    const names = ["a", "b", "c"].slice(0, size(1, 3));
    const own = (name, k) => {
      const speed = k === 0 ? 1 : pick(0.2, 1);
      const warm = maxwellian(0.3 * speed, speed ** 2);
      return {
        charge: boltzmann ? 1 : pick(1, -1, 2, 0),
        mass: 1 / speed ** 2,
        axes: k === 0 ? undefined : { vx: { n: size(leastRows, leastRows + 30), range: [-6 * speed, 6 * speed] } },
        initial: `${pick("(1 + 0.3*cos(x/2 + 1))", "(x < 5)", "exp(-(x - 6)^2)")} * ${warm}`,
        collisions: rich({
          operator: pick("bgk", "dougherty"),
          frequency: pick(0.3, 1e4, "1 + sin(x + t)", `density(${name})/temperature(${name})^1.5*${speed ** 3}`),
        }),
        source: rich(pick(`0.1*${warm}`, "-0.3*f", `0.1*density(a)*sin(t)^2*${warm} - 0.01*phi^2*f`), 0.3),
        edges: {
          left: ends[0] === "open" ? maybe(pick(warm, `(t > 0.1)*${warm}`), 0.6) : undefined,
          right: ends[1] === "open" ? maybe(`(1 + sin(3*t))*${warm}`) : undefined,
        },
        limiter: maybe("positive", 0.2),
      };
    };
    const config = plasma({
      x: { n: size(9, 40), boundary },
      v: { n: size(leastRows, leastRows + 30) },
      species: Object.fromEntries(names.map((name, k) => [name, own(name, k)])),
      electric: {
        boltzmann,
        external: maybe(pick("0.2*sin(x/2 - 2*t)", "0.1*(t < 0.23)*cos(x)", 0.05)),
        coupling: boltzmann ? undefined : maybe(pick(-1, 0, 0.5)),
        background: boltzmann ? undefined : maybe("-1 + 0.1*cos(x/2)", 0.2),
        potential: ends.includes("open") ? maybe([0.3, "sin(t)"]) : undefined,
      },
      diagnostics: maybe({ work: "Ex*density(a)*velocityX(a)", heat: "v^3*a" }),
      scheme: isFlux
        ? { method: "flux" }
        : pick(
            {},
            { method: "split" },
            {
              method: "split",
              interpolation: "linear",
              order: pick(3, 5, 9),
              splitting: ends.includes("open") ? 2 : pick(2, 4),
            },
          ),
      time: { end: 0.5, dt: rich(pick(0.05, 0.4), 0.2) },
    });
    return JSON.parse(JSON.stringify(config));
  });
}

/** The size and phase of the longest wave in a profile. */
export function firstMode(profile) {
  const part = (wave) =>
    profile.reduce((sum, value, i) => sum + value * wave((2 * Math.PI * (i + 0.5)) / profile.length), 0);
  const [re, im] = [part(Math.cos), -part(Math.sin)];
  return { size: (2 * Math.hypot(re, im)) / profile.length, phase: Math.atan2(im, re) };
}

/** The signed frequency of that wave, from rows that hold its phase. */
export function frequencyOf(rows, [from, to]) {
  const within = rows.filter(({ time }) => time >= from && time <= to);
  const turns = within.slice(1).map(({ phase }, k) => Math.asin(Math.sin(within[k].phase - phase)));
  return turns.reduce((sum, turn) => sum + turn) / (within.at(-1).time - within[0].time);
}
