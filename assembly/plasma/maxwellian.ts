// The Maxwellian M = amplitude exp(slope s + curve s^2) whose sums of 1, s and s^2 over the nodes are those of a column of f.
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
export const FIT_BYTES: i32 = 20 * PAIR;

/** The remainder is applied, so what is left of the misfit is this, and not its root. */
const MOST_MISFIT: f64 = 1e-14;
const MOST_ITERATIONS: i32 = 24;
/** Stored values peak near 1, so a column under this sum holds only round-off. */
const EMPTY: f64 = 1e-14;
/** Exponentials of a quadratic follow from two products a row. They start afresh after so many, before round-off builds up. */
const LONGEST_RUN: f64 = 32;
/** Nor may a run span more deviations than this, or M could come back from under the least double. */
const WIDEST_RUN: f64 = 24;

export function exponentiate(pairs: usize, end: usize): void {
  for (; pairs < end; pairs += PAIR) put(pairs, exp(smaller(get(pairs), all(700))));
}

export function runLength(fit: usize): i32 {
  const variance = where(get(fit + FIT_EXISTS), get(fit + FIT_VARIANCE), all(100));
  return i32(max(1, min(LONGEST_RUN, WIDEST_RUN * Math.sqrt(min(low(variance), high(variance))))));
}

/** Writes FIT_FOUND: the sums of a column times 1, s and s^2. */
export function sumColumn(fit: usize, column: usize, stride: i32, rows: i32): void {
  let s = -get(fit + FIT_MEAN);
  let sum0 = all(0);
  let sum1 = all(0);
  let sum2 = all(0);
  for (const end = column + rows * stride; column < end; column += stride, s += all(1)) {
    const f = get(column);
    const moment = f * s;
    sum0 += f;
    sum1 += moment;
    sum2 += moment * s;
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

/** Writes M to `out`, a pair for each row, and its sums to GRAM. `table` starts with its amplitude. */
function sampleMaxwellian(fit: usize, out: usize, rows: i32, table: usize): void {
  const run = runLength(fit);
  let entry = table + 2 * PAIR;
  put(table + PAIR, twice(get(fit + FIT_CURVE)));
  for (let j = 0; j < rows; j += run, entry += 2 * PAIR) {
    const s = splat(j) - get(fit + FIT_MEAN);
    const tangent = get(fit + FIT_SLOPE) + get(fit + FIT_CURVE) * s;
    put(entry, tangent * s);
    put(entry + PAIR, tangent + get(fit + FIT_CURVE) * (s + all(1)));
  }
  exponentiate(table + PAIR, entry);
  const bend = get(table + PAIR);
  let s = -get(fit + FIT_MEAN);
  let sum0 = all(0);
  let sum1 = all(0);
  let sum2 = all(0);
  let sum3 = all(0);
  let sum4 = all(0);
  entry = table + 2 * PAIR;
  for (let j = 0; j < rows; j += run, entry += 2 * PAIR) {
    let value = get(table) * get(entry);
    let ratio = get(entry + PAIR);
    for (const end = out + min(run, rows - j) * PAIR; out < end; out += PAIR, s += all(1)) {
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

/**
 * Fits the columns that FIT_EXISTS marks, by Newton's method, and returns whether either has a fit. `out` gets the last M but
 * one: the last is that times 1 plus the remainder. `table` has room for two pairs a row, and two more.
 */
export function fitMaxwellian(fit: usize, out: usize, column: usize, stride: i32, rows: i32, table: usize): bool {
  const middle = splat(0.5 * (rows - 1));
  put(fit + FIT_MEAN, middle);
  sumColumn(fit, column, stride, rows);
  const density = get(fit + FIT_FOUND);
  const drift = get(fit + FIT_FOUND + PAIR) / density;
  const energy = get(fit + FIT_FOUND + 2 * PAIR) - drift * get(fit + FIT_FOUND + PAIR);
  const variance = energy / density;
  // No positive values have a variance past that of two spikes at the ends.
  const isPossible = v128.and(f64x2.gt(variance, all(0.01)), f64x2.lt(variance + square(drift), square(middle)));
  const exists = v128.and(get(fit + FIT_EXISTS), v128.and(isPossible, f64x2.gt(density, all(EMPTY))));
  put(fit + FIT_EXISTS, exists);
  if (!any(exists)) return false;
  put(fit + FIT_MEAN, middle + drift);
  put(fit + FIT_VARIANCE, variance);
  put(fit + FIT_SLOPE, all(0));
  put(fit + FIT_CURVE, all(-0.5) / variance);
  put(fit + WANTED, density);
  put(fit + WANTED + PAIR, all(0));
  put(fit + WANTED + 2 * PAIR, energy);
  put(table, density / f64x2.sqrt(all(2 * Math.PI) * variance));
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    sampleMaxwellian(fit, out, rows, table);
    findRemainder(fit, fit + GRAM);
    const share = all(1) / larger(all(1), twice(f64x2.sqrt(get(fit + MISFIT))));
    put(fit + FIT_SLOPE, get(fit + FIT_SLOPE) + share * get(fit + FIT_REMAINDER + PAIR));
    put(fit + FIT_CURVE, get(fit + FIT_CURVE) + share * get(fit + FIT_REMAINDER + 2 * PAIR));
    if (!any(v128.and(get(fit + FIT_EXISTS), f64x2.gt(get(fit + MISFIT), all(MOST_MISFIT))))) break;
    put(table + PAIR, share * get(fit + FIT_REMAINDER));
    exponentiate(table + PAIR, table + 2 * PAIR);
    put(table, get(table) * get(table + PAIR));
  }
  put(fit + FIT_EXISTS, v128.and(get(fit + FIT_EXISTS), f64x2.le(get(fit + MISFIT), all(MOST_MISFIT))));
  return any(get(fit + FIT_EXISTS));
}
