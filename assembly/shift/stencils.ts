// The sums that shifts along both axes share. `p` is a stencil's first node, and its nodes are `step` bytes apart.
import { wenoContent } from "../interpolation/weno";
import { all, get } from "../lanes/basic";

export function sixTerms(
  w0: v128,
  w1: v128,
  w2: v128,
  w3: v128,
  w4: v128,
  w5: v128,
  a: v128,
  b: v128,
  c: v128,
  d: v128,
  e: v128,
  f: v128,
): v128 {
  // As one chain it needs the fewest registers.
  return w0 * a + w5 * f + w1 * b + w4 * e + w2 * c + w3 * d;
}

/** What a shift by `share` of a cell carries out of the middle one of five cells. */
export function contentAt(p: usize, step: i32, share: v128, epsilon: v128, z: bool): v128 {
  const c = p + 2 * step;
  return wenoContent(get(p), get(p + step), get(c), get(c + step), get(c + 2 * step), share, epsilon, z, all(1));
}
