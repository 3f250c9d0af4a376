// Fifth-order interpolation at feet within one cell of their nodes. The stencil is then the node's own
// 5 x 5, so there are no gathers, and what a row's data contributes along x is prepared once for the
// five rows of feet, in every stage, that use it.
import { all, DOUBLE, get, HAS_FOUR_LANES, independentTurns, PAIR, put, splat, square, twice } from "../lanes/basic";
import { BLOCK, Scheme, TILE_BYTES, Weights } from "../records";
import { centreRoughness, leftRoughness, rightRoughness, trust, wenoInterpolate } from "./weno";

// With its data fixed, `wenoInterpolate` is a rational function of s, and a prepared pair holds its coefficients:
//     value + s (slope + s halfCurve + (s^2 - 1) (pull0 + s pull1) / (1 + s total1 + s^2 total2))
// Two lanes do best with a pair's coefficients side by side. Four need each to have a line of its own.
const LINE: i32 = HAS_FOUR_LANES ? TILE_BYTES + 64 : PAIR;
const VALUE: i32 = 0;
const SLOPE: i32 = LINE;
const HALF_CURVE: i32 = 2 * LINE;
const PULL_0: i32 = 3 * LINE;
const PULL_1: i32 = 4 * LINE;
const TOTAL_1: i32 = 5 * LINE;
const TOTAL_2: i32 = 6 * LINE;
/** From one prepared pair to the next. For linear weights it has the five coefficients of a quartic. */
const WENO_STEP: i32 = HAS_FOUR_LANES ? PAIR : 7 * PAIR;
const LINEAR_STEP: i32 = HAS_FOUR_LANES ? PAIR : 5 * PAIR;
/** The padding keeps rows and lines out of each other's cache sets. */
const PREPARED_ROW: i32 = 7 * (TILE_BYTES + 64);
/** The five rows' values at a pair of feet, for one stage and then the other, are laid out in the same way. */
const ALONG: i32 = HAS_FOUR_LANES ? BLOCK + 64 : PAIR;
const COLUMN_STEP: i32 = HAS_FOUR_LANES ? PAIR : 10 * PAIR;
const COLUMNS_B: i32 = 5 * ALONG;
export const NEAR_SCRATCH: i32 = 5 * PREPARED_ROW + 10 * (BLOCK + 64);

function preparedRow(scratch: usize, row: i32): usize {
  return scratch + (u32(row + 5) % 5) * PREPARED_ROW;
}

function prepareWeno(out: usize, nodes: usize, bytes: i32, epsilon: v128, z: bool): void {
  for (let p = nodes - 2 * DOUBLE, end = p + bytes; p < end; p += PAIR, out += WENO_STEP) {
    independentTurns();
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
    const left = trust(leftRough, rough, rightRough, gap, z);
    const centre = twice(trust(rough, leftRough, rightRough, gap, z));
    const right = trust(rightRough, leftRough, rough, gap, z);
    // The linear weights are (s - 1) (s - 2), 2 (4 - s^2) and (s + 1) (s + 2).
    const unit = half / (left + right + twice(centre));
    const leftPull = left * (leftCurve - curve);
    const rightPull = right * (rightCurve - curve);
    put(out + PULL_0, unit * (rightPull - leftPull));
    put(out + PULL_1, unit * (half * (rightPull + leftPull)));
    put(out + TOTAL_1, unit * (all(3) * (right - left)));
    put(out + TOTAL_2, unit * (left + right - centre));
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
  for (let p = nodes - 2 * DOUBLE, end = p + bytes; p < end; p += PAIR, out += LINEAR_STEP) {
    independentTurns();
    const a = get(p);
    const b = get(p + DOUBLE);
    const c = get(p + 2 * DOUBLE);
    const d = get(p + 3 * DOUBLE);
    const e = get(p + 4 * DOUBLE);
    const curve = d + b - twice(c);
    const odd = oddTail(a, b, d, e);
    const even = evenTail(a, c, e, curve);
    put(out, c);
    put(out + LINE, all(0.5) * (d - b) - odd);
    put(out + 2 * LINE, all(0.5) * curve - even);
    put(out + 3 * LINE, odd);
    put(out + 4 * LINE, even);
  }
}

/** Prepares `row`, in the place of row - 5. */
export function prepareRow(scratch: usize, row: i32, nodes: usize, bytes: i32, scheme: Scheme): void {
  const out = preparedRow(scratch, row);
  if (scheme.interpolation === Weights.Linear) prepareLinear(out, nodes, bytes);
  else if (scheme.interpolation === Weights.Weno) prepareWeno(out, nodes, bytes, splat(scheme.epsilon), false);
  else prepareWeno(out, nodes, bytes, splat(scheme.epsilon), true);
}

function blendAt(
  s: v128,
  value: v128,
  slope: v128,
  halfCurve: v128,
  pull0: v128,
  pull1: v128,
  total1: v128,
  total2: v128,
  one: v128,
): v128 {
  const bump = square(s) - one;
  const correction = (bump * pull0 + bump * s * pull1) / (one + s * (total1 + s * total2));
  return value + s * (slope + s * halfCurve + correction);
}

/** A row's WENO value at the two stages' feet. */
function putBlends(out: usize, p: usize, a: v128, b: v128, one: v128): void {
  const value = get(p + VALUE);
  const slope = get(p + SLOPE);
  const halfCurve = get(p + HALF_CURVE);
  const pull0 = get(p + PULL_0);
  const pull1 = get(p + PULL_1);
  const total1 = get(p + TOTAL_1);
  const total2 = get(p + TOTAL_2);
  put(out, blendAt(a, value, slope, halfCurve, pull0, pull1, total1, total2, one));
  put(out + COLUMNS_B, blendAt(b, value, slope, halfCurve, pull0, pull1, total1, total2, one));
}

function blendColumns(out: usize, p: usize, feetY: usize, bytes: i32, epsilon: v128, z: bool): void {
  for (const end = out + bytes; out < end; out += PAIR, feetY += PAIR, p += COLUMN_STEP) {
    independentTurns();
    put(
      out,
      wenoInterpolate(
        get(p),
        get(p + ALONG),
        get(p + 2 * ALONG),
        get(p + 3 * ALONG),
        get(p + 4 * ALONG),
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
  const c1 = get(p + LINE);
  const c2 = get(p + 2 * LINE);
  const c3 = get(p + 3 * LINE);
  const c4 = get(p + 4 * LINE);
  put(out, c0 + a * (c1 + a * (c2 + a * (c3 + a * c4))));
  put(out + COLUMNS_B, c0 + b * (c1 + b * (c2 + b * (c3 + b * c4))));
}

function putRow(out: usize, p: usize, a: v128, b: v128, one: v128, isLinear: bool): void {
  if (isLinear) putQuartics(out, p, a, b);
  else putBlends(out, p, a, b, one);
}

/** The five rows about `row`, along x. @inline */
function interpolateRows(
  out: usize,
  feetA: usize,
  feetB: usize,
  from: i32,
  bytes: i32,
  row: i32,
  scratch: usize,
  isLinear: bool,
): void {
  const step = isLinear ? LINEAR_STEP : WENO_STEP;
  const start = scratch + (from >> 4) * step;
  let row0 = preparedRow(start, row - 2);
  let row1 = preparedRow(start, row - 1);
  let row2 = preparedRow(start, row);
  let row3 = preparedRow(start, row + 1);
  let row4 = preparedRow(start, row + 2);
  const one = all(1);
  for (const end = feetA + bytes; feetA < end; feetA += PAIR, feetB += PAIR, out += COLUMN_STEP) {
    independentTurns();
    const a = get(feetA);
    const b = get(feetB);
    putRow(out, row0, a, b, one, isLinear);
    putRow(out + ALONG, row1, a, b, one, isLinear);
    putRow(out + 2 * ALONG, row2, a, b, one, isLinear);
    putRow(out + 3 * ALONG, row3, a, b, one, isLinear);
    putRow(out + 4 * ALONG, row4, a, b, one, isLinear);
    row0 += step;
    row1 += step;
    row2 += step;
    row3 += step;
    row4 += step;
  }
}

function evaluateColumns(out: usize, p: usize, feetY: usize, bytes: i32): void {
  for (const end = out + bytes; out < end; out += PAIR, feetY += PAIR, p += COLUMN_STEP) {
    independentTurns();
    const a = get(p);
    const b = get(p + ALONG);
    const c = get(p + 2 * ALONG);
    const d = get(p + 3 * ALONG);
    const e = get(p + 4 * ALONG);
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
  const columns = scratch + 5 * PREPARED_ROW;
  if (scheme.interpolation === Weights.Linear)
    interpolateRows(columns, feetXA, feetXB, from, bytes, row, scratch, true);
  else interpolateRows(columns, feetXA, feetXB, from, bytes, row, scratch, false);
  interpolateColumns(outA, columns, feetYA, bytes, scheme);
  if (outB !== outA) interpolateColumns(outB, columns + COLUMNS_B, feetYB, bytes, scheme);
}
