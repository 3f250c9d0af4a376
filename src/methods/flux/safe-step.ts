// Which CFL numbers a scheme can take. docs/schemes.md has the measurements behind these.

import { maxStableCflOf } from "../../numerics/amplification.js";
import { integratesParabolas } from "../../numerics/quadrature.js";
import type { Scheme } from "../../problem/scheme.js";

type Choice = Pick<Scheme, "interpolation" | "reconstruction" | "order" | "quadrature" | "rule">;

export const DEFAULT_SCHEME_LIMIT = 1.19;
/** The default scheme's 0.8, over that limit. */
const SHARE_OF_LIMIT = 0.675;

/** Limits that the 1D Fourier analysis cannot see. The first that applies is the lowest. */
function ceiling({ interpolation, reconstruction, order, rule }: Choice, isPlane: boolean): number {
  // One-sided stage values undo the damping that a linear flux relies on.
  if (interpolation !== "linear" && reconstruction === "linear") return 0.25;
  // In an oblique flow, even orders let short waves grow by about CFL^3 / 50 a step.
  if (order % 2 === 0 && isPlane) return 0.4;
  // These two ring at jumps.
  if (reconstruction !== "linear" && !integratesParabolas(rule)) return 0.5;
  if (interpolation === "weno" && reconstruction === "weno-z") return 0.7;
  return 0.8;
}

/** The linear limit, or at least `enough` if it is higher. */
export function linearLimit({ quadrature, rule, order }: Choice, enough?: number): number {
  // At the start of a run, the default scheme's search is resumed from its known result, which saves 10 ms.
  const isKnown = enough !== undefined && quadrature === "gl2" && order === 5;
  return maxStableCflOf(rule, order, enough, isKnown ? DEFAULT_SCHEME_LIMIT : 0);
}

/** Zero for a scheme with no stable step. */
export function safeCfl(scheme: Choice, isPlane: boolean): number {
  const most = ceiling(scheme, isPlane);
  const limit = linearLimit(scheme, most / SHARE_OF_LIMIT);
  return Math.min(most, Math.floor(1000 * SHARE_OF_LIMIT * limit) / 1000);
}
