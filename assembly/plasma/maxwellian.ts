// The Maxwellian M = amplitude exp(height + slope s + curve s^2) whose sums of 1, s and s^2 over the nodes are those of a column of f.
// s is a row's distance from the mean, in cells. Two columns are fitted at once, and one that has no fit is masked.
import { all, any, get, high, larger, low, PAIR, put, smaller, splat, square, twice, where } from "../lanes/basic";
import { exp } from "../lanes/elementary";

// What is known of a fit: a pair at each of these offsets.
export const FIT_MEAN: i32 = 0;
export const FIT_VARIANCE: i32 = PAIR;
export const FIT_SLOPE: i32 = 2 * PAIR;
export const FIT_CURVE: i32 = 3 * PAIR;
/** A mask. */
export const FIT_EXISTS: i32 = 4 * PAIR;
/** Three each: the sums that are wanted; those that an array has; and the quadratic in s that, times M, makes up the gap. */
const WANTED: i32 = 5 * PAIR;
export const FIT_FOUND: i32 = 8 * PAIR;
export const FIT_REMAINDER: i32 = 11 * PAIR;
/** The five sums of M s^k. */
const GRAM: i32 = 14 * PAIR;
/** The square of the remainder's size, as a share of M. */
const MISFIT: i32 = 19 * PAIR;
const AMPLITUDE: i32 = 20 * PAIR;
const HEIGHT: i32 = 21 * PAIR;
/** Room for three exponentials. */
const POWERS: i32 = 22 * PAIR;
export const FIT_BYTES: i32 = 28 * PAIR;

/** The remainder is applied, so what is left of the misfit is this, and not its root. */
const MOST_MISFIT: f64 = 1e-14;
const MOST_ITERATIONS: i32 = 24;
/** Stored values peak near 1, so a column under this sum holds only round-off. */
const EMPTY: f64 = 1e-14;
/** M follows from two products a row. It starts afresh after so many deviations, or it could not come back from under the least double. */
const WIDEST_RUN: f64 = 24;
/** Tails that start past this many deviations are too faint to matter to the first guess. */
const FAINT_TAIL: f64 = 6;

export function exponentiate(pairs: usize, end: usize): void {
  for (; pairs < end; pairs += PAIR) put(pairs, exp(smaller(get(pairs), all(700))));
}

/** Of the columns that have a fit. */
export function leastVariance(fit: usize): f64 {
  const variance = where(get(fit + FIT_EXISTS), get(fit + FIT_VARIANCE), all(1e12));
  return min(low(variance), high(variance));
}

/** Writes FIT_FOUND: the sums of a column times 1, s and s^2. */
export function sumColumn(fit: usize, column: usize, stride: i32, rows: i32): void {
  const one = all(1);
  const two = all(2);
  let s = -get(fit + FIT_MEAN);
  let sum0 = rows & 1 ? get(column) : all(0);
  let sum1 = sum0 * s;
  let sum2 = sum1 * s;
  // Two rows at a time, as each addition has to wait for the one before.
  s += splat(rows & 1);
  for (let row = column + (rows & 1) * stride, end = column + rows * stride; row < end; row += 2 * stride, s += two) {
    const next = s + one;
    const lower = get(row);
    const upper = get(row + stride);
    sum0 += lower + upper;
    sum1 += lower * s + upper * next;
    sum2 += lower * s * s + upper * next * next;
  }
  put(fit + FIT_FOUND, sum0);
  put(fit + FIT_FOUND + PAIR, sum1);
  put(fit + FIT_FOUND + 2 * PAIR, sum2);
}

/** Writes FIT_REMAINDER for an array with the sums at `found`, by Gaussian elimination. */
export function findRemainder(fit: usize, found: usize): void {
  const m0 = get(fit + GRAM);
  const m1 = get(fit + GRAM + PAIR);
  const m2 = get(fit + GRAM + 2 * PAIR);
  const gap0 = get(fit + WANTED) - get(found);
  const gap1 = get(fit + WANTED + PAIR) - get(found + PAIR);
  const gap2 = get(fit + WANTED + 2 * PAIR) - get(found + 2 * PAIR);
  const centre = m1 / m0;
  const spread = m2 / m0;
  const pivot = m2 - centre * m1;
  const skew = get(fit + GRAM + 3 * PAIR) - spread * m1;
  const lean = skew / pivot;
  const rest = gap1 - centre * gap0;
  const quadratic = (gap2 - spread * gap0 - lean * rest) / (get(fit + GRAM + 4 * PAIR) - spread * m2 - lean * skew);
  const linear = rest / pivot - lean * quadratic;
  const constant = gap0 / m0 - centre * linear - spread * quadratic;
  put(fit + FIT_REMAINDER, constant);
  put(fit + FIT_REMAINDER + PAIR, linear);
  put(fit + FIT_REMAINDER + 2 * PAIR, quadratic);
  put(fit + MISFIT, f64x2.abs(constant * gap0 + linear * gap1 + quadratic * gap2) / get(fit + WANTED));
}

/** Writes M to `out`, a pair for each row, and its sums to GRAM. */
function sampleMaxwellian(fit: usize, out: usize, rows: i32): void {
  const run = i32(WIDEST_RUN * Math.sqrt(leastVariance(fit)));
  const mean = get(fit + FIT_MEAN);
  // Round-off only bends a run a little, which the remainder undoes. It would leave a step between two, so the peak is in mid-run.
  const firstEnd = (i32(low(get(fit + FIT_EXISTS)) === 0 ? high(mean) : low(mean)) + (run >> 1)) % run;
  const last = out + rows * PAIR;
  const one = all(1);
  let s = -mean;
  let sum0 = all(0);
  let sum1 = all(0);
  let sum2 = all(0);
  let sum3 = all(0);
  let sum4 = all(0);
  for (let end = out + min(rows, firstEnd + 1) * PAIR; out < last; end = min(last, end + min(rows, run) * PAIR)) {
    const tangent = get(fit + FIT_SLOPE) + get(fit + FIT_CURVE) * s;
    put(fit + POWERS, get(fit + HEIGHT) + tangent * s);
    put(fit + POWERS + PAIR, tangent + get(fit + FIT_CURVE) * (s + all(1)));
    put(fit + POWERS + 2 * PAIR, twice(get(fit + FIT_CURVE)));
    exponentiate(fit + POWERS, fit + POWERS + 3 * PAIR);
    const bend = get(fit + POWERS + 2 * PAIR);
    let value = get(fit + AMPLITUDE) * get(fit + POWERS);
    let ratio = get(fit + POWERS + PAIR);
    for (; out < end; out += PAIR, s += one) {
      put(out, value);
      const first = value * s;
      const second = first * s;
      const third = second * s;
      sum0 += value;
      sum1 += first;
      sum2 += second;
      sum3 += third;
      sum4 += third * s;
      value *= ratio;
      ratio *= bend;
    }
  }
  put(fit + GRAM, sum0);
  put(fit + GRAM + PAIR, sum1);
  put(fit + GRAM + 2 * PAIR, sum2);
  put(fit + GRAM + 3 * PAIR, sum3);
  put(fit + GRAM + 4 * PAIR, sum4);
}

/** A masked lane may hold anything, and must not change what is done to the other. */
function isAnyUnder(fit: usize, values: v128, bound: f64): bool {
  return any(v128.and(get(fit + FIT_EXISTS), f64x2.lt(values, splat(bound))));
}

/** A Gaussian's density so many deviations out, less the share that nodes at the centres of cells miss of the tail there. */
function endDensity(z: v128, variance: v128, exponential: v128): v128 {
  return (all(0.3989422804014327) * exponential) / (all(1) + square(z) / (all(24) * variance));
}

/** Its tail over that density, by Laplace's continued fraction. */
function millsRatio(z: v128): v128 {
  return (square(z) + all(2)) / (z * (square(z) + all(3)));
}

/**
 * Writes to GRAM the sums of the first guess, as whole Gaussian integrals less their tails past the axis. Returns false where that
 * would be of no use. A step of Newton's method from these saves one from the nodes.
 */
function estimateSums(fit: usize, rows: i32): bool {
  const variance = get(fit + FIT_VARIANCE);
  const deviation = f64x2.sqrt(variance);
  const below = (get(fit + FIT_MEAN) + all(0.5)) / deviation;
  const above = splat(rows) / deviation - below;
  const nearer = smaller(below, above);
  if (!isAnyUnder(fit, nearer, FAINT_TAIL) || isAnyUnder(fit, smaller(nearer, deviation), 3)) return false;
  put(fit + POWERS, all(-0.5) * square(below));
  put(fit + POWERS + PAIR, all(-0.5) * square(above));
  exponentiate(fit + POWERS, fit + POWERS + 2 * PAIR);
  // The integral of z^k times the Gaussian is k - 1 times that of z^(k - 2), and what the ends add.
  const atBelow = endDensity(below, variance, get(fit + POWERS));
  const atAbove = endDensity(above, variance, get(fit + POWERS + PAIR));
  let sum = all(1) - atBelow * millsRatio(below) - atAbove * millsRatio(above);
  let before = all(0);
  for (let k = 0, unit = get(fit + WANTED), left = atBelow, right = atAbove; k < 5; k++) {
    put(fit + GRAM + k * PAIR, unit * sum);
    const next = splat(k) * before + left - right;
    before = sum;
    sum = next;
    unit *= deviation;
    left *= -below;
    right *= above;
  }
  return true;
}

/**
 * Fits the columns that FIT_EXISTS marks, by Newton's method, and returns whether either has a fit. `out` gets the last M but
 * one: the last is that times 1 plus the remainder.
 */
export function fitMaxwellian(fit: usize, out: usize, column: usize, stride: i32, rows: i32): bool {
  const middle = splat(0.5 * (rows - 1));
  let density = middle;
  let energy = middle;
  let variance = middle;
  put(fit + FIT_MEAN, middle);
  // The spread of a cold beam far from the middle is lost in round-off, so that is measured again from its own mean.
  for (let pass = 0, isFar = true; pass < 2 && isFar; pass++) {
    sumColumn(fit, column, stride, rows);
    density = get(fit + FIT_FOUND);
    const drift = get(fit + FIT_FOUND + PAIR) / density;
    energy = get(fit + FIT_FOUND + 2 * PAIR) - drift * get(fit + FIT_FOUND + PAIR);
    variance = energy / density;
    put(fit + FIT_MEAN, get(fit + FIT_MEAN) + drift);
    isFar = isAnyUnder(fit, variance - all(1 / 16) * square(drift), 0);
  }
  // No positive values have a variance past that of two spikes at the ends.
  const spread = variance + square(get(fit + FIT_MEAN) - middle);
  const isPossible = v128.and(f64x2.gt(variance, all(0.01)), f64x2.lt(spread, square(middle)));
  const exists = v128.and(get(fit + FIT_EXISTS), v128.and(isPossible, f64x2.gt(density, all(EMPTY))));
  put(fit + FIT_EXISTS, exists);
  if (!any(exists)) return false;
  put(fit + FIT_VARIANCE, variance);
  put(fit + FIT_SLOPE, all(0));
  put(fit + FIT_CURVE, all(-0.5) / variance);
  put(fit + WANTED, density);
  put(fit + WANTED + PAIR, all(0));
  put(fit + WANTED + 2 * PAIR, energy);
  put(fit + AMPLITUDE, density / f64x2.sqrt(all(2 * Math.PI) * variance));
  put(fit + HEIGHT, all(0));
  for (let iteration = estimateSums(fit, rows) ? 0 : 1; iteration <= MOST_ITERATIONS; iteration++) {
    if (iteration > 0) sampleMaxwellian(fit, out, rows);
    findRemainder(fit, fit + GRAM);
    const share = all(1) / larger(all(1), twice(f64x2.sqrt(get(fit + MISFIT))));
    put(fit + HEIGHT, get(fit + HEIGHT) + share * get(fit + FIT_REMAINDER));
    put(fit + FIT_SLOPE, get(fit + FIT_SLOPE) + share * get(fit + FIT_REMAINDER + PAIR));
    put(fit + FIT_CURVE, get(fit + FIT_CURVE) + share * get(fit + FIT_REMAINDER + 2 * PAIR));
    if (iteration > 0 && !isAnyUnder(fit, -get(fit + MISFIT), -MOST_MISFIT)) break;
  }
  put(fit + FIT_EXISTS, v128.and(get(fit + FIT_EXISTS), f64x2.le(get(fit + MISFIT), all(MOST_MISFIT))));
  return any(get(fit + FIT_EXISTS));
}
