// Interpolation, reconstruction and differences along one line of nodes.
import { type Axis, type Line, lagrange, lineThrough, type Plane, range, sum } from "./grid.js";

export interface Weights {
  kind: string;
  order: number;
  epsilon: number;
}

/** Blends three candidates on nodes -2..0, -1..1 and 0..2 by their smoothness (Jiang and Shu). */
function weno(f: Line, linearWeights: number[], candidates: number[], { kind, epsilon }: Weights) {
  const indicators = [
    (13 / 12) * (f(-2) - 2 * f(-1) + f(0)) ** 2 + (f(-2) - 4 * f(-1) + 3 * f(0)) ** 2 / 4,
    (13 / 12) * (f(-1) - 2 * f(0) + f(1)) ** 2 + (f(-1) - f(1)) ** 2 / 4,
    (13 / 12) * (f(0) - 2 * f(1) + f(2)) ** 2 + (3 * f(0) - 4 * f(1) + f(2)) ** 2 / 4,
  ];
  const gap = indicators[0] - indicators[2];
  const weights = indicators.map(
    (beta, k) => linearWeights[k] * (kind === "weno-z" ? 1 + (gap / (epsilon + beta)) ** 2 : 1 / (epsilon + beta) ** 2),
  );
  return sum(weights.map((weight, k) => weight * candidates[k])) / sum(weights);
}

/** Odd orders are symmetric about node 0, and even ones about the point 1/2. */
export function stencil(order: number) {
  return range(1 - Math.ceil(order / 2), Math.floor(order / 2));
}

export function interpolate(line: Line, shift: number, weights: Weights) {
  const centre = weights.order % 2 === 1 ? Math.trunc(shift) : Math.floor(shift);
  const s = shift - centre;
  const values = new Map(stencil(weights.order).map((k) => [k, line(centre + k)]));
  const f: Line = (k) => values.get(k) as number;
  if (weights.kind === "linear") return lagrange(stencil(weights.order), f, s);
  const parabolas = [-2, -1, 0].map((first) => lagrange(range(first, first + 2), f, s));
  return weno(f, [((s - 1) * (s - 2)) / 12, (4 - s * s) / 6, ((s + 1) * (s + 2)) / 12], parabolas, weights);
}

/** Along x, and then along y. */
export function interpolatePlane(f: Plane, i: number, j: number, foot: number[], weights: Weights) {
  return interpolate((row) => interpolate(lineThrough(f, 0, i, j + row), foot[0], weights), foot[1], weights);
}

/** The textbook weights of the flux through a face, with their common denominator last. */
const FACE_WEIGHTS = [
  [1, 1],
  [1, 1, 2],
  [-1, 5, 2, 6],
  [-1, 7, 7, -1, 12],
  [2, -13, 47, 27, -3, 60],
  [1, -8, 37, 37, -8, 1, 60],
  [-3, 25, -101, 319, 214, -38, 4, 420],
  [-3, 29, -139, 533, 533, -139, 29, -3, 840],
  [4, -41, 199, -641, 1879, 1375, -305, 55, -5, 2520],
  [2, -23, 127, -473, 1627, 1627, -473, 127, -23, 2, 2520],
];

/** The flux through the face between nodes 0 and 1, with the wind blowing from 0 to 1. */
export function reconstruct(f: Line, weights: Weights) {
  const row = FACE_WEIGHTS[weights.order - 1];
  if (weights.kind === "linear")
    return sum(stencil(weights.order).map((node, k) => row[k] * f(node))) / row[weights.order];
  const candidates = [
    (2 * f(-2) - 7 * f(-1) + 11 * f(0)) / 6,
    (-f(-1) + 5 * f(0) + 2 * f(1)) / 6,
    (2 * f(0) + 5 * f(1) - f(2)) / 6,
  ];
  return weno(f, [0.1, 0.6, 0.3], candidates, weights);
}

const CENTRAL: Record<number, number[]> = { 2: [1 / 2], 4: [2 / 3, -1 / 12], 6: [3 / 4, -3 / 20, 1 / 60] };

/** A central difference of the given order, per cell. */
export function derivative(f: Plane, axis: Axis, order: number): Plane {
  return (i, j) => {
    const line = lineThrough(f, axis, i, j);
    return sum(CENTRAL[order].map((weight, k) => weight * (line(k + 1) - line(-k - 1))));
  };
}
