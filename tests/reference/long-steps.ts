// The pieces of the methods advective, large-step and split, and the limiter.
import { type Line, lagrange, range, sum } from "./grid.js";
import { stencil, type Weights } from "./stencils.js";

/** Interpolates on order + 1 points about the foot. WENO blends the three cubics that hold it. */
export function interpolateBetween(line: Line, position: number, { kind, order, epsilon }: Weights) {
  const s = position - Math.floor(position);
  const f: Line = (k) => line(Math.floor(position) + k);
  if (kind === "linear") return lagrange(stencil(order + 1), f, s);
  const cubics = [-2, -1, 0].map((first) => (at: number) => lagrange(range(first, first + 3), f, at));
  // The integrals over [0, 1] of the squared second and third derivatives.
  const indicators = cubics.map((p) => {
    const [start, end] = [0, 1].map((at) => p(at + 1) - 2 * p(at) + p(at - 1));
    return (start ** 2 + start * end + end ** 2) / 3 + (end - start) ** 2;
  });
  const gap = indicators[0] - indicators[2];
  const linearWeights = [((s - 2) * (s - 3)) / 20, ((s + 2) * (3 - s)) / 10, ((s + 1) * (s + 2)) / 20];
  const weights = indicators.map(
    (beta, k) => linearWeights[k] * (kind === "weno-z" ? 1 + (gap / (epsilon + beta)) ** 2 : 1 / (epsilon + beta) ** 2),
  );
  return sum(weights.map((weight, k) => weight * cubics[k](s))) / sum(weights);
}

/** A conservative shift: interpolate the running sum at the faces' feet, and take differences again. */
export function shifted(line: Line, count: number, cells: number, weights: Weights) {
  const runningSum: Line = (face) => (face >= 0 ? sum(range(0, face - 1).map(line)) : -sum(range(face, -1).map(line)));
  const atFaces = range(0, count).map((face) => interpolateBetween(runningSum, face - cells, weights));
  return range(0, count - 1).map((k) => atFaces[k + 1] - atFaces[k]);
}

/** A Gaussian smoothing of a line that wraps, or else is mirrored at its ends. */
export function smoothed(values: number[], deviation: number, wraps: boolean) {
  const n = values.length;
  const offsets = range(-Math.ceil(12 * deviation), Math.ceil(12 * deviation));
  const weights = offsets.map((k) => Math.exp(-0.5 * (k / deviation) ** 2));
  const twice = [...values, ...(wraps ? values : values.toReversed())];
  return values.map((_, i) => sum(offsets.map((k, m) => weights[m] * twice.at((i + k) % (2 * n)))) / sum(weights));
}

/** Clips each block, and shares the difference out by room. A block without the room waits for a larger one. */
export function limited(field: number[], nx: number, low: number, high: number) {
  const values = [...field];
  const clip = (value: number) => Math.min(high, Math.max(low, value));
  for (let size = 2; size < 2 * Math.max(nx, values.length / nx); size *= 2) {
    const blockOf = (node: number) => Math.floor(node / nx / size) * nx + Math.floor((node % nx) / size);
    for (const block of new Set(values.map((_, node) => blockOf(node)))) {
      const nodes = [...values.keys()].filter((node) => blockOf(node) === block);
      const surplus = sum(nodes.map((node) => values[node] - clip(values[node])));
      const rooms = nodes.map((node) => (surplus > 0 ? high : low) - clip(values[node]));
      if (Math.abs(surplus) > Math.abs(sum(rooms))) continue;
      for (const [k, node] of nodes.entries())
        values[node] = clip(values[node]) + (surplus === 0 ? 0 : (surplus * rooms[k]) / sum(rooms));
    }
  }
  return values;
}
