// Reductions. Each row has a tally of its own, which the host folds in row order, so that the
// result does not depend on how rows were shared out.
import {
  all,
  DOUBLE,
  get,
  high,
  independentTurns,
  inRow,
  larger,
  low,
  magnitude,
  PAIR,
  put,
  smaller,
  splat,
  square,
} from "../lanes/basic";
import { logFrom, reduceForLog } from "../lanes/elementary";
import { Grid, TILE_BYTES } from "../records";

/** The doubles in a row's tally. An enum whose name ends in Tally says what a kernel leaves in them. */
export const TALLY_SLOTS: i32 = 8;
const TALLY_BYTES: i32 = TALLY_SLOTS * DOUBLE;

export function tallyOf(tallies: usize, row: i32, slot: i32): usize {
  return tallies + row * TALLY_BYTES + slot * DOUBLE;
}

export function clearTallies(tallies: usize, first: i32, last: i32): void {
  memory.fill(tallies + first * TALLY_BYTES, 0, (last - first) * TALLY_BYTES);
}

export function addToTally(tally: usize, value: f64): void {
  store<f64>(tally, load<f64>(tally) + value);
}

export function total(pair: v128): f64 {
  return low(pair) + high(pair);
}

export function sumRow(row: usize, bytes: i32): f64 {
  let sum = all(0);
  for (let o = 0; o < bytes; o += PAIR) sum += v128.and(get(row + o), inRow(o, bytes));
  return total(sum);
}

/** The same sum in another order, which does not wait on each addition. */
function sumInFours(row: usize, bytes: i32): f64 {
  let sum = all(0);
  const whole = bytes & (-4 * PAIR);
  for (let p = row; p < row + whole; p += 4 * PAIR)
    sum += get(p) + get(p + PAIR) + (get(p + 2 * PAIR) + get(p + 3 * PAIR));
  return total(sum) + sumRow(row + whole, bytes - whole);
}

/** The two slots that `measureRow` updates. A kernel that ends a step leaves the field's here. */
export enum MagnitudeTally {
  Peak = 0,
  Sum = 1,
}

export function addMeasures(tally: usize, peak: v128, sum: v128): void {
  store<f64>(tally, max(load<f64>(tally), max(low(peak), high(peak))));
  addToTally(tally + MagnitudeTally.Sum * DOUBLE, total(sum));
}

/** Updates two slots: the largest magnitude, and the sum of magnitudes, which keeps any NaN. */
export function measureRow(tally: usize, row: usize, bytes: i32): void {
  let peak = all(0);
  let sum = all(0);
  let o = 0;
  for (; o + 2 * PAIR <= bytes; o += 2 * PAIR) {
    const a = magnitude(get(row + o));
    const b = magnitude(get(row + o + PAIR));
    peak = larger(peak, larger(a, b));
    sum += a + b;
  }
  for (; o < bytes; o += PAIR) {
    const a = v128.and(magnitude(get(row + o)), inRow(o, bytes));
    peak = larger(peak, a);
    sum += a;
  }
  addMeasures(tally, peak, sum);
}

/** The magnitudes of two arrays. */
export enum BothTally {
  FirstPeak = 0,
  FirstSum = 1,
  SecondPeak = 2,
  SecondSum = 3,
}

/** `measureRow` on two arrays. */
export function measureBoth(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  a: usize,
  b: usize,
  tallies: usize,
): void {
  clearTallies(tallies, first, last);
  for (let j = first; j < last; j++) {
    measureRow(tallyOf(tallies, j, BothTally.FirstPeak), a + j * grid.stride, grid.nx * DOUBLE);
    measureRow(tallyOf(tallies, j, BothTally.SecondPeak), b + j * grid.stride, grid.nx * DOUBLE);
  }
}

export enum SummaryTally {
  Sum = 0,
  Absolute = 1,
  Squares = 2,
  Min = 3,
  Max = 4,
}

/** With f = offset + scale * array, tallies each row's sums of f, |f| and f^2, then min f and max f. */
export function summarize(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  array: usize,
  offset: f64,
  scale: f64,
  tallies: usize,
): void {
  const bytes = grid.nx * DOUBLE;
  for (let j = first; j < last; j++) {
    const row = array + j * grid.stride;
    let sum = all(0);
    let absolute = all(0);
    let squares = all(0);
    let lowest = all(Number.POSITIVE_INFINITY);
    let highest = all(Number.NEGATIVE_INFINITY);
    for (let p = row, end = row + (bytes & -PAIR); p < end; p += PAIR) {
      const f = splat(offset) + splat(scale) * get(p);
      sum += f;
      absolute += magnitude(f);
      squares += square(f);
      lowest = smaller(lowest, f);
      highest = larger(highest, f);
    }
    if (bytes % PAIR !== 0) {
      const f = splat(offset + scale * load<f64>(row + bytes - DOUBLE));
      const once = v128.and(f, inRow(0, DOUBLE));
      sum += once;
      absolute += magnitude(once);
      squares += square(once);
      lowest = smaller(lowest, f);
      highest = larger(highest, f);
    }
    store<f64>(tallyOf(tallies, j, SummaryTally.Sum), total(sum));
    store<f64>(tallyOf(tallies, j, SummaryTally.Absolute), total(absolute));
    store<f64>(tallyOf(tallies, j, SummaryTally.Squares), total(squares));
    store<f64>(tallyOf(tallies, j, SummaryTally.Min), min(low(lowest), high(lowest)));
    store<f64>(tallyOf(tallies, j, SummaryTally.Max), max(low(highest), high(highest)));
  }
}

const REDUCED: i32 = TILE_BYTES + 64;

export enum EntropyTally {
  Entropy = 0,
  Sum = 1,
}

/** With f = scale * array, tallies each row's sums of f log f (where f > 0) and of f. */
export function sumEntropy(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  array: usize,
  scale: f64,
  tallies: usize,
): void {
  const bytes = grid.nx * DOUBLE;
  for (let j = first; j < last; j++) {
    const row = array + j * grid.stride;
    let entropy: f64 = 0;
    for (let column = 0; column < bytes; column += TILE_BYTES) {
      const count = min(TILE_BYTES, bytes - column);
      for (let o = 0; o < count; o += PAIR) {
        independentTurns();
        reduceForLog(scratch + o, scratch + REDUCED + o, larger(splat(scale) * get(row + column + o), all(0)));
      }
      for (let o = 0; o < count; o += PAIR) {
        independentTurns();
        const f = larger(splat(scale) * get(row + column + o), all(0));
        put(scratch + o, f * logFrom(get(scratch + o), get(scratch + REDUCED + o)));
      }
      entropy += sumInFours(scratch, count);
    }
    store<f64>(tallyOf(tallies, j, EntropyTally.Entropy), entropy);
    store<f64>(tallyOf(tallies, j, EntropyTally.Sum), scale * sumInFours(row, bytes));
  }
}
