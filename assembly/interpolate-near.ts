// Fifth-order interpolation at feet within one cell of their nodes. The stencil is then the node's own
// 5 x 5, so there are no gathers, and what a row's data contributes along x is prepared once for the
// five rows of feet, in every stage, that use it.
import { all, DOUBLE, get, PAIR, put, splat, square, twice } from "./lanes/basic";
import { BLOCK, Scheme, TILE, Weights } from "./records";
import { centreRoughness, leftRoughness, rightRoughness, trust, wenoInterpolate } from "./weno";

// A pair prepared for WENO: the centre parabola; the outer ones' trust, relative to the centre's; and
// their pull, which is that trust times half the difference of their curve from the centre's.
const VALUE: i32 = 0;
const SLOPE: i32 = PAIR;
const HALF_CURVE: i32 = 2 * PAIR;
const LEFT_TRUST: i32 = 3 * PAIR;
const RIGHT_TRUST: i32 = 4 * PAIR;
const LEFT_PULL: i32 = 5 * PAIR;
const RIGHT_PULL: i32 = 6 * PAIR;
const WENO_PAIR: i32 = 7 * PAIR;
/** A pair prepared for linear weights: the five coefficients of a quartic. */
const LINEAR_PAIR: i32 = 5 * PAIR;
/** The padding keeps the five rows out of each other's cache sets. */
const PREPARED_ROW: i32 = (TILE / 2) * WENO_PAIR + 192;
/** The five rows' values at a pair of feet, for one stage and then the other. */
const COLUMN: i32 = 10 * PAIR;
const COLUMNS_B: i32 = 5 * PAIR;
export const NEAR_SCRATCH: i32 = 5 * PREPARED_ROW + (BLOCK / PAIR) * COLUMN;

function preparedRow(scratch: usize, row: i32): usize {
  return scratch + (u32(row + 5) % 5) * PREPARED_ROW;
}

function prepareWeno(out: usize, nodes: usize, bytes: i32, epsilon: v128, z: bool): void {
  for (let p = nodes - 2 * DOUBLE, end = p + bytes; p < end; p += PAIR, out += WENO_PAIR) {
    const b = get(p + DOUBLE);
    const c = get(p + 2 * DOUBLE);
    const d = get(p + 3 * DOUBLE);
    const behind = c - b;
    const ahead = d - c;
    const leftCurve = behind - (b - get(p));
    const curve = ahead - behind;
    const rightCurve = get(p + 4 * DOUBLE) - d - ahead;
    const half = all(0.5);
    put(out + VALUE, c);
    put(out + SLOPE, half * (behind + ahead));
    put(out + HALF_CURVE, half * curve);
    const leftRough = leftRoughness(leftCurve, behind, epsilon);
    const rough = centreRoughness(curve, behind, ahead, epsilon);
    const rightRough = rightRoughness(rightCurve, ahead, epsilon);
    const gap = leftRough - rightRough;
    const unit = all(1) / trust(rough, leftRough, rightRough, gap, z);
    const left = unit * trust(leftRough, rough, rightRough, gap, z);
    const right = unit * trust(rightRough, leftRough, rough, gap, z);
    put(out + LEFT_TRUST, left);
    put(out + RIGHT_TRUST, right);
    put(out + LEFT_PULL, left * (half * (leftCurve - curve)));
    put(out + RIGHT_PULL, right * (half * (rightCurve - curve)));
  }
}

// Stirling's form of the quartic: c + s (d - b) / 2 + s^2 curve / 2 + s (s^2 - 1) (odd + s even).

function oddTail(a: v128, b: v128, d: v128, e: v128): v128 {
  return all(1 / 12) * (e - a - twice(d - b));
}

function evenTail(a: v128, c: v128, e: v128, curve: v128): v128 {
  return all(1 / 24) * (e + a - twice(c)) - all(1 / 6) * curve;
}

function prepareLinear(out: usize, nodes: usize, bytes: i32): void {
  for (let p = nodes - 2 * DOUBLE, end = p + bytes; p < end; p += PAIR, out += LINEAR_PAIR) {
    const a = get(p);
    const b = get(p + DOUBLE);
    const c = get(p + 2 * DOUBLE);
    const d = get(p + 3 * DOUBLE);
    const e = get(p + 4 * DOUBLE);
    const curve = d + b - twice(c);
    const odd = oddTail(a, b, d, e);
    const even = evenTail(a, c, e, curve);
    put(out, c);
    put(out + PAIR, all(0.5) * (d - b) - odd);
    put(out + 2 * PAIR, all(0.5) * curve - even);
    put(out + 3 * PAIR, odd);
    put(out + 4 * PAIR, even);
  }
}

/** Prepares `row`, in the place of row - 5. */
export function prepareRow(scratch: usize, row: i32, nodes: usize, bytes: i32, scheme: Scheme): void {
  const out = preparedRow(scratch, row);
  if (scheme.interpolation === Weights.Linear) prepareLinear(out, nodes, bytes);
  else if (scheme.interpolation === Weights.Weno) prepareWeno(out, nodes, bytes, splat(scheme.epsilon), false);
  else prepareWeno(out, nodes, bytes, splat(scheme.epsilon), true);
}

/** `wenoInterpolate` on a prepared pair, with the factors that depend on s alone passed in. */
function blendPrepared(
  p: usize,
  s: v128,
  left: v128,
  centre: v128,
  right: v128,
  leftPull: v128,
  rightPull: v128,
): v128 {
  const total = left * get(p + LEFT_TRUST) + centre + right * get(p + RIGHT_TRUST);
  const correction = (leftPull * get(p + LEFT_PULL) + rightPull * get(p + RIGHT_PULL)) / total;
  return get(p + VALUE) + s * (get(p + SLOPE) + s * get(p + HALF_CURVE) + correction);
}

function blendFiveRows(
  out: usize,
  feetX: usize,
  bytes: i32,
  row0: usize,
  row1: usize,
  row2: usize,
  row3: usize,
  row4: usize,
): void {
  for (const end = feetX + bytes; feetX < end; feetX += PAIR, out += COLUMN) {
    const s = get(feetX);
    const below = s - all(1);
    const above = s + all(1);
    const left = below * (s - all(2));
    const right = above * (s + all(2));
    const centre = all(12) - (left + right);
    const leftPull = left * above;
    const rightPull = right * below;
    put(out, blendPrepared(row0, s, left, centre, right, leftPull, rightPull));
    put(out + PAIR, blendPrepared(row1, s, left, centre, right, leftPull, rightPull));
    put(out + 2 * PAIR, blendPrepared(row2, s, left, centre, right, leftPull, rightPull));
    put(out + 3 * PAIR, blendPrepared(row3, s, left, centre, right, leftPull, rightPull));
    put(out + 4 * PAIR, blendPrepared(row4, s, left, centre, right, leftPull, rightPull));
    row0 += WENO_PAIR;
    row1 += WENO_PAIR;
    row2 += WENO_PAIR;
    row3 += WENO_PAIR;
    row4 += WENO_PAIR;
  }
}

function blendColumns(out: usize, p: usize, feetY: usize, bytes: i32, epsilon: v128, z: bool): void {
  for (const end = out + bytes; out < end; out += PAIR, feetY += PAIR, p += COLUMN) {
    put(
      out,
      wenoInterpolate(
        get(p),
        get(p + PAIR),
        get(p + 2 * PAIR),
        get(p + 3 * PAIR),
        get(p + 4 * PAIR),
        get(feetY),
        epsilon,
        z,
      ),
    );
  }
}

/** A row's quartic at the two stages' feet. */
function putQuartics(out: usize, p: usize, a: v128, b: v128): void {
  const c0 = get(p);
  const c1 = get(p + PAIR);
  const c2 = get(p + 2 * PAIR);
  const c3 = get(p + 3 * PAIR);
  const c4 = get(p + 4 * PAIR);
  put(out, c0 + a * (c1 + a * (c2 + a * (c3 + a * c4))));
  put(out + COLUMNS_B, c0 + b * (c1 + b * (c2 + b * (c3 + b * c4))));
}

function evaluateFiveRows(
  out: usize,
  feetA: usize,
  feetB: usize,
  bytes: i32,
  row0: usize,
  row1: usize,
  row2: usize,
  row3: usize,
  row4: usize,
): void {
  for (const end = feetA + bytes; feetA < end; feetA += PAIR, feetB += PAIR, out += COLUMN) {
    const a = get(feetA);
    const b = get(feetB);
    putQuartics(out, row0, a, b);
    putQuartics(out + PAIR, row1, a, b);
    putQuartics(out + 2 * PAIR, row2, a, b);
    putQuartics(out + 3 * PAIR, row3, a, b);
    putQuartics(out + 4 * PAIR, row4, a, b);
    row0 += LINEAR_PAIR;
    row1 += LINEAR_PAIR;
    row2 += LINEAR_PAIR;
    row3 += LINEAR_PAIR;
    row4 += LINEAR_PAIR;
  }
}

function evaluateColumns(out: usize, p: usize, feetY: usize, bytes: i32): void {
  for (const end = out + bytes; out < end; out += PAIR, feetY += PAIR, p += COLUMN) {
    const a = get(p);
    const b = get(p + PAIR);
    const c = get(p + 2 * PAIR);
    const d = get(p + 3 * PAIR);
    const e = get(p + 4 * PAIR);
    const s = get(feetY);
    const curve = d + b - twice(c);
    const tails = (square(s) - all(1)) * (oddTail(a, b, d, e) + s * evenTail(a, c, e, curve));
    put(out, c + s * (all(0.5) * (d - b + s * curve) + tails));
  }
}

function interpolateColumns(out: usize, columns: usize, feetY: usize, bytes: i32, scheme: Scheme): void {
  if (scheme.interpolation === Weights.Linear) evaluateColumns(out, columns, feetY, bytes);
  else if (scheme.interpolation === Weights.Weno)
    blendColumns(out, columns, feetY, bytes, splat(scheme.epsilon), false);
  else blendColumns(out, columns, feetY, bytes, splat(scheme.epsilon), true);
}

/**
 * Along x and then y, for two stages; `outB` is `outA` where there is only one. The block starts at
 * byte `from` of the tile, whose rows `row - 2` to `row + 2` must have been prepared.
 */
export function interpolateNear(
  outA: usize,
  feetXA: usize,
  feetYA: usize,
  outB: usize,
  feetXB: usize,
  feetYB: usize,
  from: i32,
  bytes: i32,
  row: i32,
  scheme: Scheme,
  scratch: usize,
): void {
  const isLinear = scheme.interpolation === Weights.Linear;
  const columns = scratch + 5 * PREPARED_ROW;
  const start = scratch + (from >> 4) * (isLinear ? LINEAR_PAIR : WENO_PAIR);
  const row0 = preparedRow(start, row - 2);
  const row1 = preparedRow(start, row - 1);
  const row2 = preparedRow(start, row);
  const row3 = preparedRow(start, row + 1);
  const row4 = preparedRow(start, row + 2);
  if (isLinear) evaluateFiveRows(columns, feetXA, feetXB, bytes, row0, row1, row2, row3, row4);
  else blendFiveRows(columns, feetXA, bytes, row0, row1, row2, row3, row4);
  if (!isLinear && outB !== outA) blendFiveRows(columns + COLUMNS_B, feetXB, bytes, row0, row1, row2, row3, row4);
  interpolateColumns(outA, columns, feetYA, bytes, scheme);
  if (outB !== outA) interpolateColumns(outB, columns + COLUMNS_B, feetYB, bytes, scheme);
}
