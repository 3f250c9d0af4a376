// Reductions. Each row has a tally of its own, which the host folds in row order, so that the
// result does not depend on how rows were shared out.
import {
  all,
  DOUBLE,
  get,
  high,
  inRow,
  larger,
  low,
  magnitude,
  PAIR,
  smaller,
  splat,
  square,
  where,
} from "../lanes/basic";
import { xLogX } from "../lanes/elementary";
import { Grid } from "../records";

const TALLY_BYTES: i32 = 8 * DOUBLE;

export function tallyOf(tallies: usize, row: i32, slot: i32): usize {
  return tallies + row * TALLY_BYTES + slot * DOUBLE;
}

export function clearTallies(tallies: usize, first: i32, last: i32): void {
  memory.fill(tallyOf(tallies, first, 0), 0, (last - first) * TALLY_BYTES);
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

export function addMeasures(tally: usize, peak: v128, sum: v128): void {
  store<f64>(tally, max(load<f64>(tally), max(low(peak), high(peak))));
  addToTally(tally + DOUBLE, total(sum));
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

/** `measureRow` on two arrays, into slots 0 to 3. */
export function measureBoth(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  u: usize,
  v: usize,
  tallies: usize,
): void {
  clearTallies(tallies, first, last);
  for (let j = first; j < last; j++) {
    measureRow(tallyOf(tallies, j, 0), u + j * grid.stride, grid.nx * DOUBLE);
    measureRow(tallyOf(tallies, j, 2), v + j * grid.stride, grid.nx * DOUBLE);
  }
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
    for (let o = 0; o < bytes; o += PAIR) {
      const inside = inRow(o, bytes);
      const f = v128.and(splat(offset) + splat(scale) * get(row + o), inside);
      sum += f;
      absolute += magnitude(f);
      squares += square(f);
      lowest = smaller(lowest, where(inside, f, lowest));
      highest = larger(highest, where(inside, f, highest));
    }
    store<f64>(tallyOf(tallies, j, 0), total(sum));
    store<f64>(tallyOf(tallies, j, 1), total(absolute));
    store<f64>(tallyOf(tallies, j, 2), total(squares));
    store<f64>(tallyOf(tallies, j, 3), min(low(lowest), high(lowest)));
    store<f64>(tallyOf(tallies, j, 4), max(low(highest), high(highest)));
  }
}

/** With f = scale * array, tallies each row's sums of f log f (where f > 0) and of f. */
export function sumEntropy(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  array: usize,
  scale: f64,
  tallies: usize,
): void {
  const bytes = grid.nx * DOUBLE;
  for (let j = first; j < last; j++) {
    const row = array + j * grid.stride;
    let entropy = all(0);
    for (let o = 0; o < bytes; o += PAIR) entropy += xLogX(v128.and(splat(scale) * get(row + o), inRow(o, bytes)));
    store<f64>(tallyOf(tallies, j, 0), total(entropy));
    store<f64>(tallyOf(tallies, j, 1), scale * sumRow(row, bytes));
  }
}
