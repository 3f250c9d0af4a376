// The pieces of the methods advective, large-step, remap and split, and the limiter.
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

/** Holds a value near the range of the four nodes from (i, j), and near that of the data, from `low` to `high`. */
export function clipped(
  value: number,
  f: (i: number, j: number) => number,
  i: number,
  j: number,
  low: number,
  high: number,
) {
  const corners = [f(i, j), f(i + 1, j), f(i, j + 1), f(i + 1, j + 1)];
  const alongX = (a: number, b: number) => f(a - 1, b) - 2 * f(a, b) + f(a + 1, b);
  const alongY = (a: number, b: number) => f(a, b - 1) - 2 * f(a, b) + f(a, b + 1);
  // A smooth extreme may pass the corners, where two of them in line curve towards it.
  const beyond = (sign: number) => {
    const inX = [j, j + 1].map((b) => Math.min(sign * alongX(i, b), sign * alongX(i + 1, b)));
    const inY = [i, i + 1].map((a) => Math.min(sign * alongY(a, j), sign * alongY(a, j + 1)));
    return (Math.max(0, ...inX) + Math.max(0, ...inY)) / 4 + 1e-4 * (high - low);
  };
  const near = Math.max(Math.min(...corners) - beyond(1), Math.min(Math.max(...corners) + beyond(-1), value));
  return Math.max(low - 0.02 * (high - low), Math.min(high + 0.02 * (high - low), near));
}

/** Moves every node the same share of the way to its highest neighbour, or its lowest, until the sum is that of `old`. */
export function withMassOf(old: number[], values: number[], nx: number) {
  const deficit = sum(old) - sum(values);
  const extreme = deficit > 0 ? Math.max : Math.min;
  const rooms = values.map((value, k) => {
    const [i, row] = [k % nx, k - (k % nx)];
    const beside = [row + ((i + 1) % nx), row + ((i + nx - 1) % nx), (k + nx) % values.length, k - nx];
    return extreme(value, ...beside.map((node) => values.at(node))) - value;
  });
  const share = Math.min(1, deficit / sum(rooms));
  return values.map((value, k) => value + share * rooms[k] + (deficit - share * sum(rooms)) / values.length);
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

/** Damps the shortest waves of a line, by sixth differences that do not cross its ends unless it wraps. */
export function filtered(values: number[], strength: number, wraps: boolean) {
  const n = values.length;
  const weights = [1, -6, 15, -20, 15, -6, 1].map((weight) => weight / 64);
  const result = [...values];
  for (let first = 0; first < (wraps ? n : n - 6); first++) {
    const difference = sum(weights.map((weight, k) => weight * values[(first + k) % n]));
    for (const [k, weight] of weights.entries()) result[(first + k) % n] -= strength * weight * difference;
  }
  return result;
}

/** The mean over the nodes `spacing` to each side along both axes, with weights 1/4, 1/2, 1/4. */
function spread(values: number[], nx: number, spacing: number, wraps: boolean[]) {
  const counts = [nx, values.length / nx];
  const fold = (k: number, axis: number) => {
    const period = counts[axis] * (wraps[axis] ? 1 : 2);
    const turn = ((k % period) + period) % period;
    return turn < counts[axis] ? turn : period - 1 - turn;
  };
  const about = (line: Line, k: number) => (line(k - spacing) + 2 * line(k) + line(k + spacing)) / 4;
  return values.map((_, node) =>
    about((j) => about((i) => values[fold(j, 1) * nx + fold(i, 0)], node % nx), Math.floor(node / nx)),
  );
}

/** The share of each node's room that deficits use up, as both spread from `spacing` on. */
function usedRoom(slack: number[], nx: number, wraps: boolean[], spacing = 1): number[] {
  const [room, deficit] = [1, -1].map((sign) => slack.map((value) => Math.max(0, sign * value)));
  if (spacing >= 2 * Math.max(nx, slack.length / nx) || sum(deficit) <= (spacing > 1 ? 1e-13 * sum(room) : 0))
    return slack.map(() => Math.min(1, sum(deficit) / sum(room)));
  const [offered, wanted] = [spread(room, nx, spacing, wraps), spread(deficit, nx, spacing >> 1, wraps)];
  const later = usedRoom(
    offered.map((value, k) => value - wanted[k]),
    nx,
    wraps,
    2 * spacing,
  );
  const used = later.map((share, k) => (wanted[k] >= offered[k] ? 1 : 1 - (1 - wanted[k] / offered[k]) * (1 - share)));
  return spread(used, nx, spacing, wraps);
}

/** Clips the field, and makes up the difference from the nearest room. Edges that do not wrap are walls. */
export function limited(field: number[], nx: number, low: number, high: number, wraps: boolean[]) {
  const clip = (value: number) => Math.min(high, Math.max(low, value));
  const below = usedRoom(
    field.map((value) => Math.min(high, value) - low),
    nx,
    wraps,
  );
  const above = usedRoom(
    field.map((value) => high - Math.max(low, value)),
    nx,
    wraps,
  );
  return field.map(clip).map((value, k) => value - below[k] * (value - low) + above[k] * (high - value));
}
