// Polynomial interpolation: the scheme's "linear weights".
import { all, DOUBLE, get, getSplat, PAIR, put } from "../lanes/basic";

/** The longest stencil. */
export const MOST_NODES: i32 = 10;

/** Nodes in a stencil before its centre (odd orders), or before the foot's interval (even). */
export function nodesBehind(order: i32): i32 {
  return (order - 1) >> 1;
}

/** Writes each node's weight for the offset `s`: its scale times the distances to the other nodes. */
export function lagrangeWeights(weights: usize, s: v128, order: i32, scales: usize): void {
  let product = all(1);
  for (let k = 0; k < order; k++) {
    put(weights + k * PAIR, product * getSplat(scales + k * DOUBLE));
    product *= s - f64x2.splat(k - nodesBehind(order));
  }
  product = all(1);
  for (let k = order - 1; k >= 0; k--) {
    put(weights + k * PAIR, product * get(weights + k * PAIR));
    product *= s - f64x2.splat(k - nodesBehind(order));
  }
}

export function weightedSum(first: usize, weights: usize, order: i32): v128 {
  let sum = get(weights) * get(first);
  for (let k = 1; k < order; k++) sum += get(weights + k * PAIR) * get(first + k * DOUBLE);
  return sum;
}

/** For 2, 4, 6, 8 and 10 nodes in turn: the scales of those after the middle interval. */
const EVEN_SCALES = memory.data<f64>([
  1,
  -1 / 2.0,
  1 / 6.0,
  1 / 12.0,
  -1 / 24.0,
  1 / 120.0,
  -1 / 144.0,
  1 / 240.0,
  -1 / 720.0,
  1 / 5040.0,
  1 / 2880.0,
  -1 / 4320.0,
  1 / 10080.0,
  -1 / 40320.0,
  1 / 362880.0,
]);

/** The weights of the nodes -m and 1 + m, given the product of the distances to all the others. */
function putMirrored(middle: usize, step: i32, half: i32, m: i32, before: v128, after: v128, others: v128): void {
  const shared = others * getSplat(EVEN_SCALES + (((half * (half - 1)) >> 1) + m) * DOUBLE);
  put(middle - m * step, shared * after);
  put(middle + (m + 1) * step, shared * before);
}

/**
 * Lagrange's weights on `half` nodes to each side of a foot, which is `s` past the node whose weight goes to `middle`.
 * The distances to the nodes -m and 1 + m multiply to s (s - 1) - m (m + 1), so the nodes are taken in such twos.
 */
export function evenWeights(middle: usize, step: i32, s: v128, half: i32): void {
  const one = all(1);
  const rest = one - s;
  const q0 = -(s * rest);
  const q1 = half > 1 ? q0 - all(2) : one;
  const q2 = half > 2 ? q0 - all(6) : one;
  const q3 = q0 - all(12);
  const q4 = q0 - all(20);
  const past2 = half > 4 ? q3 * q4 : q3;
  const past1 = half > 3 ? q2 * past2 : q2;
  const before2 = q0 * q1;
  const before3 = before2 * q2;
  putMirrored(middle, step, half, 0, s, rest, q1 * past1);
  if (half > 1) putMirrored(middle, step, half, 1, s + one, rest + one, q0 * past1);
  if (half > 2) putMirrored(middle, step, half, 2, s + all(2), rest + all(2), half > 3 ? before2 * past2 : before2);
  if (half > 3) putMirrored(middle, step, half, 3, s + all(3), rest + all(3), half > 4 ? before3 * q4 : before3);
  if (half > 4) putMirrored(middle, step, half, 4, s + all(4), rest + all(4), before3 * q3);
}
