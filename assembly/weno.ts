// Fifth-order WENO on the values a, b, c, d, e at five consecutive nodes (Jiang and Shu, 1996).
// Sub-stencils are named left (a, b, c), centre (b, c, d) and right (c, d, e).
import { all, square, twice } from "./lanes/basic";

/** Four times (epsilon + a parabola's smoothness indicator); `floor` is four times epsilon. */
export function roughness(curvature: v128, doubleSlope: v128, floor: v128): v128 {
  return all(13 / 3) * square(curvature) + square(doubleSlope) + floor;
}

/**
 * What multiplies a sub-stencil's linear weight: 1 / own^2, or for WENO-Z 1 + (gap / own)^2 where
 * gap = left - right. It is multiplied through by all three squares, leaving one division a blend.
 */
export function trust(own: v128, other: v128, third: v128, gap: v128, z: bool): v128 {
  const others = square(other) * square(third);
  return z ? others * (square(own) + square(gap)) : others;
}

/**
 * The value at `s` cells from c. The outer parabolas differ from the centre one by a third
 * difference (a `jump`) times s (s +- 1) / 2, so the blend is the centre parabola plus a correction.
 * `leftPull` and `rightPull` are each side's trust times its jump.
 */
export function blendAt(
  s: v128,
  c: v128,
  doubleSlope: v128,
  curvature: v128,
  left: v128,
  centre: v128,
  right: v128,
  leftPull: v128,
  rightPull: v128,
): v128 {
  const below = s - all(1);
  const above = s + all(1);
  // Twelve times the linear weights.
  const leftWeight = below * (s - all(2));
  const centreWeight = twice(all(4) - square(s));
  const rightWeight = above * (s + all(2));
  const total = leftWeight * left + centreWeight * centre + rightWeight * right;
  const correction = (leftWeight * above * leftPull + rightWeight * below * rightPull) / total;
  return c + all(0.5) * s * (doubleSlope + s * curvature + correction);
}

export function wenoInterpolate(a: v128, b: v128, c: v128, d: v128, e: v128, s: v128, floor: v128, z: bool): v128 {
  const behind = c - b;
  const ahead = d - c;
  const leftCurve = behind - (b - a);
  const curve = ahead - behind;
  const rightCurve = e - d - ahead;
  const leftRough = roughness(leftCurve, leftCurve + twice(behind), floor);
  const rough = roughness(curve, behind + ahead, floor);
  const rightRough = roughness(rightCurve, rightCurve - twice(ahead), floor);
  const gap = leftRough - rightRough;
  const left = trust(leftRough, rough, rightRough, gap, z);
  const centre = trust(rough, leftRough, rightRough, gap, z);
  const right = trust(rightRough, leftRough, rough, gap, z);
  const leftPull = left * (leftCurve - curve);
  const rightPull = right * (rightCurve - curve);
  return blendAt(s, c, behind + ahead, curve, left, centre, right, leftPull, rightPull);
}

/** The flux through the face between c and d, with the wind blowing from a to e. */
export function wenoReconstruct(a: v128, b: v128, c: v128, d: v128, e: v128, floor: v128, z: bool): v128 {
  const behind = c - b;
  const ahead = d - c;
  const leftCurve = behind - (b - a);
  const curve = ahead - behind;
  const rightCurve = e - d - ahead;
  const leftRough = roughness(leftCurve, leftCurve + twice(behind), floor);
  const rough = roughness(curve, behind + ahead, floor);
  const rightRough = roughness(rightCurve, rightCurve - twice(ahead), floor);
  const gap = leftRough - rightRough;
  // The linear weights are in the ratio 1 : 6 : 3.
  const left = trust(leftRough, rough, rightRough, gap, z);
  const centre = all(6) * trust(rough, leftRough, rightRough, gap, z);
  const right = all(3) * trust(rightRough, leftRough, rough, gap, z);
  const pull = twice(left) * (leftCurve - curve) + right * (curve - rightCurve);
  return c + all(1 / 6) * (behind + ahead + ahead + pull / (left + centre + right));
}
