// Interpolation of any kind and order, at feet any distance away (the paper's section 4).

import {
  all,
  any,
  DOUBLE,
  get,
  highs,
  larger,
  lows,
  magnitude,
  PAIR,
  put,
  smaller,
  splat,
  where,
} from "../lanes/basic";
import { NEAR, REACH, Scheme, Weights } from "../records";
import { lagrangeWeights, MOST_NODES, nodesBehind, weightedSum } from "./lagrange";
import { wenoInterpolate } from "./weno";

export const ANYWHERE_SCRATCH: i32 = 2 * MOST_NODES * PAIR;

function wenoAlong(p: usize, step: i32, s: v128, epsilon: v128, z: bool): v128 {
  return wenoInterpolate(get(p - 2 * step), get(p - step), get(p), get(p + step), get(p + 2 * step), s, epsilon, z);
}

/** Both lanes' values, from stencils about `centre`. Linear weights are already in the scratch. */
function valueAbout(centre: usize, stride: i32, s: v128, r: v128, scheme: Scheme, scratch: usize): v128 {
  if (scheme.interpolation === Weights.Linear) {
    const order = scheme.order;
    const corner = centre - nodesBehind(order) * (DOUBLE + stride);
    if (stride === 0) return weightedSum(corner, scratch, order);
    let sum = all(0);
    for (let k = 0; k < order; k++) {
      sum += get(scratch + (MOST_NODES + k) * PAIR) * weightedSum(corner + k * stride, scratch, order);
    }
    return sum;
  }
  const epsilon = f64x2.splat(scheme.epsilon);
  const z = scheme.interpolation === Weights.WenoZ;
  const rows = stride === 0 ? 1 : 5;
  for (let k = 0; k < rows; k++) put(scratch + k * PAIR, wenoAlong(centre + (k - 2) * stride, DOUBLE, s, epsilon, z));
  return stride === 0 ? get(scratch) : wenoAlong(scratch + 2 * PAIR, PAIR, r, epsilon, z);
}

/** Keeps every read inside the halo, whatever the feet hold. NaN becomes -REACH. */
function withinReach(shift: v128): v128 {
  return smaller(all(REACH), larger(all(-REACH), shift));
}

/** Odd orders centre on node + trunc(shift); even ones straddle the interval that holds the foot. */
function stencilCentre(shift: v128, order: i32): v128 {
  return order & 1 ? f64x2.trunc(shift) : f64x2.floor(shift);
}

/** Interpolates a row, or with `farOnly` just the nodes whose feet are not NEAR. */
export function interpolateAnywhere(
  out: usize,
  nodes: usize,
  stride: i32,
  feetX: usize,
  feetY: usize,
  bytes: i32,
  scheme: Scheme,
  scratch: usize,
  farOnly: bool,
): void {
  const order = scheme.order;
  for (let o = 0; o < bytes; o += PAIR) {
    const shiftX = withinReach(get(feetX + o));
    const shiftY = withinReach(get(feetY + o));
    const far = f64x2.ge(larger(magnitude(shiftX), magnitude(shiftY)), splat(NEAR));
    if (farOnly && !any(far)) continue;
    const cellsX = stencilCentre(shiftX, order);
    const cellsY = stencilCentre(shiftY, order);
    const s = shiftX - cellsX;
    const r = shiftY - cellsY;
    if (scheme.interpolation === Weights.Linear) {
      lagrangeWeights(scratch, s, order, scheme.lagrangeScales);
      if (stride !== 0) lagrangeWeights(scratch + MOST_NODES * PAIR, r, order, scheme.lagrangeScales);
    }
    // Neighbours nearly always share a stencil offset. When they don't, each lane takes a turn.
    const offsets = i32x4.trunc_sat_f64x2_s_zero(cellsX * all(8) + cellsY * f64x2.splat(stride));
    const first = i32x4.extract_lane(offsets, 0);
    const second = i32x4.extract_lane(offsets, 1);
    let value = valueAbout(nodes + o + first, stride, s, r, scheme, scratch);
    if (second !== first) {
      const other = valueAbout(nodes + o + second, stride, s, r, scheme, scratch);
      value = lows(value, highs(other, other));
    }
    put(out + o, farOnly ? where(far, value, get(out + o)) : value);
  }
}
