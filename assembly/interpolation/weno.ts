// Fifth-order WENO on the values a, b, c, d, e at five consecutive nodes (Jiang and Shu, 1996).
// Its three parabolas are named left (a, b, c), centre (b, c, d) and right (c, d, e). All is written
// in differences: `behind` is c - b, `ahead` is d - c, and a `curve` is a parabola's second difference.
import { all, square, twice } from "../lanes/basic";

/** Epsilon plus an outer parabola's smoothness indicator, 13/12 curve^2 + (curve / 2 + slope)^2, multiplied out. */
export function leftRoughness(curve: v128, behind: v128, epsilon: v128): v128 {
  return curve * (all(4 / 3) * curve + behind) + (square(behind) + epsilon);
}

export function rightRoughness(curve: v128, ahead: v128, epsilon: v128): v128 {
  return curve * (all(4 / 3) * curve - ahead) + (square(ahead) + epsilon);
}

/** The same for 13/12 curve^2 + (behind + ahead)^2 / 4. */
export function centreRoughness(curve: v128, behind: v128, ahead: v128, epsilon: v128): v128 {
  return all(4 / 3) * square(curve) + (behind * ahead + epsilon);
}

/**
 * What multiplies a parabola's linear weight: 1 / own^2, or for WENO-Z 1 + (gap / own)^2 where
 * gap = left - right. It is multiplied through by all three squares, leaving one division a blend.
 */
export function trust(own: v128, other: v128, third: v128, gap: v128, z: bool): v128 {
  const others = square(other) * square(third);
  return z ? others * (square(own) + square(gap)) : others;
}

/**
 * The value `s` cells from c. The outer parabolas differ from the centre one by s (s +- 1) / 2 times
 * the difference of their curves, so the blend is the centre parabola plus a correction.
 */
export function wenoInterpolate(a: v128, b: v128, c: v128, d: v128, e: v128, s: v128, epsilon: v128, z: bool): v128 {
  const behind = c - b;
  const ahead = d - c;
  const leftCurve = behind - (b - a);
  const curve = ahead - behind;
  const rightCurve = e - d - ahead;
  const leftRough = leftRoughness(leftCurve, behind, epsilon);
  const rough = centreRoughness(curve, behind, ahead, epsilon);
  const rightRough = rightRoughness(rightCurve, ahead, epsilon);
  const gap = leftRough - rightRough;
  const below = s - all(1);
  const above = s + all(1);
  // Twelve times the linear weights.
  const leftWeight = below * (s - all(2));
  const rightWeight = above * (s + all(2));
  const left = leftWeight * trust(leftRough, rough, rightRough, gap, z);
  const centre = (all(12) - (leftWeight + rightWeight)) * trust(rough, leftRough, rightRough, gap, z);
  const right = rightWeight * trust(rightRough, leftRough, rough, gap, z);
  const pull = left * (above * (leftCurve - curve)) + right * (below * (rightCurve - curve));
  return c + all(0.5) * s * (behind + ahead + s * curve + pull / (left + centre + right));
}

/** The flux through the face between c and d, where a is the farthest node upwind. */
export function wenoReconstruct(a: v128, b: v128, c: v128, d: v128, e: v128, epsilon: v128, z: bool): v128 {
  const behind = c - b;
  const ahead = d - c;
  const leftCurve = behind - (b - a);
  const curve = ahead - behind;
  const rightCurve = e - d - ahead;
  const leftRough = leftRoughness(leftCurve, behind, epsilon);
  const rough = centreRoughness(curve, behind, ahead, epsilon);
  const rightRough = rightRoughness(rightCurve, ahead, epsilon);
  const gap = leftRough - rightRough;
  // The linear weights are in the ratio 1 : 6 : 3.
  const left = trust(leftRough, rough, rightRough, gap, z);
  const centre = all(6) * trust(rough, leftRough, rightRough, gap, z);
  const right = all(3) * trust(rightRough, leftRough, rough, gap, z);
  const pull = left * twice(leftCurve - curve) + right * (curve - rightCurve);
  return c + all(1 / 6) * (behind + ahead + ahead + pull / (left + centre + right));
}

/**
 * With a to e as cell means, the content of the last `share` of cell c: what a shift by that share of
 * a cell carries through the face between c and d.
 */
export function wenoContent(
  a: v128,
  b: v128,
  c: v128,
  d: v128,
  e: v128,
  share: v128,
  epsilon: v128,
  z: bool,
  one: v128,
): v128 {
  const behind = c - b;
  const ahead = d - c;
  const leftCurve = behind - (b - a);
  const curve = ahead - behind;
  const rightCurve = e - d - ahead;
  const leftRough = leftRoughness(leftCurve, behind, epsilon);
  const rough = centreRoughness(curve, behind, ahead, epsilon);
  const rightRough = rightRoughness(rightCurve, ahead, epsilon);
  const gap = leftRough - rightRough;
  const rest = one - share;
  const toAhead = rest + one;
  const toBehind = share + one;
  // Twenty times the linear weights.
  const left = toBehind * (toBehind + one) * trust(leftRough, rough, rightRough, gap, z);
  const centre = twice((toBehind + one) * (toAhead + one)) * trust(rough, leftRough, rightRough, gap, z);
  const right = toAhead * (toAhead + one) * trust(rightRough, leftRough, rough, gap, z);
  const pull = left * (toAhead * (leftCurve - curve)) + right * (toBehind * (curve - rightCurve));
  return share * (c + all(1 / 6) * rest * (toAhead * ahead + toBehind * behind + pull / (left + centre + right)));
}

/**
 * Six-point WENO, `s` of the way from c to d. Values are the running sum of their differences, so this
 * is `wenoContent` on those. Each of its three cubics holds the foot, which keeps it stable at any step.
 */
export function wenoBetween(
  a: v128,
  b: v128,
  c: v128,
  d: v128,
  e: v128,
  f: v128,
  s: v128,
  epsilon: v128,
  z: bool,
  one: v128,
): v128 {
  return d - wenoContent(b - a, c - b, d - c, e - d, f - e, one - s, epsilon, z, one);
}
