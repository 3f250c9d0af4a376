// The stability of a quadrature rule alone, with space taken as exact (the paper's section 3).
import { legendre } from "./legendre.js";
import type { QuadratureRule } from "./quadrature.js";

export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** The growth in a step that the paper puts down to round-off. */
export const GROWTH_ALLOWED = 1e-11;
const SEARCH_STRIDE = 1 / 64;

/** R(y) = 1 + y sum b exp(c y), eq. 3.2. */
export function stabilityFunctionOf({ nodes, weights }: QuadratureRule, y: Complex): Complex {
  let [re, im] = [0, 0];
  for (let k = 0; k < nodes.length; k++) {
    const size = weights[k] * Math.exp(nodes[k] * y.re);
    re += size * Math.cos(nodes[k] * y.im);
    im += size * Math.sin(nodes[k] * y.im);
  }
  return { re: 1 + y.re * re - y.im * im, im: y.re * im + y.im * re };
}

/**
 * Whether |R(iy)| > 1 for small y, where it is far too close to 1 to evaluate. In terms of the rule's
 * errors m_n on the Legendre polynomials, R(iy) = exp(iy) + iy exp(iy/2) T, where T is the sum of
 * (iy/2)^n m_n / (2n - 1)!! to leading order.
 */
function growsNearZero({ nodes, weights }: QuadratureRule): boolean {
  const y = 0.01;
  let [re, im] = [0, 0];
  let power: Complex = { re: 1, im: 0 };
  for (let n = 1; n <= 2 * nodes.length + 1; n++) {
    const factor = y / 2 / (2 * n - 1);
    power = { re: -factor * power.im, im: factor * power.re };
    const error = nodes.reduce(
      (sum: number, c: number, k: number): number => sum + weights[k] * legendre(n, 2 * c - 1)[0],
      0,
    );
    if (Math.abs(error) < 1e-9) continue;
    re += error * power.re;
    im += error * power.im;
  }
  return 2 * (re * Math.sin(y / 2) - im * Math.cos(y / 2)) + y * (re * re + im * im) > 0;
}

/** Where `height` is greatest between `low` and `high`, if it has one hump there. */
function crest(height: (y: number) => number, low: number, high: number): number {
  while (high - low > 1e-9) {
    const third = (high - low) / 3;
    if (height(low + third) < height(high - third)) low += third;
    else high -= third;
  }
  return low;
}

/** The largest y* with |R(iy)| <= 1 all along [0, y*], allowing for round-off. */
export function imaginaryIntervalOf(rule: QuadratureRule): number {
  if (growsNearZero(rule)) return 0;
  const excess = (y: number): number => {
    const { re, im } = stabilityFunctionOf(rule, { re: 0, im: y });
    return Math.hypot(re, im) - 1 - GROWTH_ALLOWED;
  };
  let stable = 0;
  let unstable = SEARCH_STRIDE;
  // Gauss rules first go unstable on a sliver, which shows only as a crest between the samples.
  for (; excess(unstable) <= 0; unstable += SEARCH_STRIDE) {
    stable = unstable - SEARCH_STRIDE;
    const next = unstable + SEARCH_STRIDE;
    const top = excess(unstable) > Math.max(excess(stable), excess(next)) ? crest(excess, stable, next) : stable;
    if (excess(top) <= 0) continue;
    unstable = top;
    break;
  }
  for (let halvings = 0; halvings < 60; halvings++) {
    const middle = (stable + unstable) / 2;
    if (excess(middle) <= 0) stable = middle;
    else unstable = middle;
  }
  return stable;
}
