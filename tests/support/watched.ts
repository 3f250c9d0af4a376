import { createSimulation } from "../../src/index.js";

/** Solves a problem, and gives its warnings and its diagnostics after every step beside the usual results. */
export async function watched(config) {
  const warnings = [];
  const sim = await createSimulation({ threads: 1, ...config }, { onWarning: (message) => warnings.push(message) });
  try {
    const row = () => ({ time: sim.time, step: sim.steps, ...sim.diagnostics() });
    const rows = [row()];
    await sim.run({ onProgress: () => rows.push(row()) });
    return { warnings, rows, initial: rows[0], final: rows.at(-1), field: sim.field(), settings: sim.settings };
  } finally {
    sim.dispose();
  }
}

/** The most that l2 ever rose above its least so far, as a share of its start. */
export function l2Rise({ rows }) {
  let [least, rise] = [Infinity, 0];
  for (const { l2 } of rows) [least, rise] = [Math.min(least, l2), Math.max(rise, l2 - least)];
  return rise / rows[0].l2;
}

export const WAYS = ["right", "left", "up", "down"];

/**
 * A problem on [0, 1] in the variable s, laid along either axis in either direction. Across it lie three periodic
 * nodes, or none for "right". `along` reads one line of a field in the order of s.
 */
export function laid(way, { n, edge, background = 0, speed, initial, exact, ...rest }) {
  const isY = way === "up" || way === "down";
  const isBack = way === "left" || way === "down";
  const s = isBack ? `(1 - ${isY ? "y" : "x"})` : isY ? "y" : "x";
  const inS = (text) => text && String(text).replace(/\bs\b/g, s);
  const across = way === "right" ? 1 : 3;
  const grid = isY ? { nx: across, ny: n, boundaryY: edge } : { nx: n, ny: across, boundaryX: edge };
  const config = {
    model: "transport",
    grid: { ...grid, x: [0, 1], y: [0, 1], background },
    velocity: { [isY ? "v" : "u"]: `${isBack ? -1 : 1}*(${inS(speed)})` },
    initial: inS(initial),
    exact: inS(exact),
    ...rest,
  };
  const along = (field) => Array.from({ length: n }, (_, k) => field[(isBack ? n - 1 - k : k) * (isY ? across : 1)]);
  return { config, along };
}
