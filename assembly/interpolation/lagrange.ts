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
