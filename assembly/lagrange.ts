// Polynomial interpolation: the scheme's "linear weights".
import { all, DOUBLE, get, getSplat, PAIR, put, square } from "./lanes/basic";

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

/** The five-point weight of the node one cell ahead; the one behind has `nearWeight(-s)`. */
export function nearWeight(s: v128): v128 {
  const s2 = square(s);
  return (s2 + s) * (all(2 / 3) - all(1 / 6) * s2);
}

/** The five-point weight of the node two cells ahead. */
export function farWeight(s: v128): v128 {
  const s2 = square(s);
  return (s2 + s + s) * (all(1 / 24) * s2 - all(1 / 24));
}
