// Dougherty's operator on a tile of columns. The flux up through a face is nu (T / m) M(face) times the fall in f / M, so M is
// at rest exactly. That is rising * f(below) - falling * f(above), which makes each implicit stage a tridiagonal solve.
import { all, get, larger, PAIR, put, smaller, splat } from "../lanes/basic";
import { exponentiate, FIT_CURVE, FIT_MEAN, FIT_SLOPE, FIT_VARIANCE, runLength } from "./maxwellian";

/** A cache line of columns. Their four pairs are solved side by side, as each row of one has to wait for the row before. */
export const COLLISION_TILE: i32 = 8;
/** A row of the work holds these four, each for a whole tile. */
const RISING: i32 = 0;
const FALLING: i32 = 4 * PAIR;
const PIVOT: i32 = 8 * PAIR;
export const DOUGHERTY_RESULT: i32 = 12 * PAIR;
export const DOUGHERTY_ROW: i32 = 16 * PAIR;

/** The share of the step in each stage of the L-stable rule of second order, SDIRK2 (Alexander, 1977). */
const STAGE: f64 = 1 - Math.SQRT1_2;
/** Past this many collision times nothing more changes. */
const LONGEST: f64 = 1e12;
/** Far out in a cold tail the exponents are held to this, which is still as good as infinite. */
const STEEPEST: f64 = 200;

/** Writes one pair's rates for the face above each row. `collisions` holds the frequency times the duration. */
export function fillRates(work: usize, rows: i32, fit: usize, collisions: usize, table: usize): void {
  const run = runLength(fit);
  const curve = get(fit + FIT_CURVE);
  let entry = table + 2 * PAIR;
  put(table, curve);
  put(table + PAIR, -curve);
  for (let j = 0; j < rows; j += run, entry += 2 * PAIR) {
    const rise = all(0.5) * get(fit + FIT_SLOPE) + curve * (splat(j + 0.25) - get(fit + FIT_MEAN));
    const held = larger(smaller(rise, all(STEEPEST)), all(-STEEPEST));
    put(entry, held);
    put(entry + PAIR, all(-0.5) * curve - held);
  }
  exponentiate(table, entry);
  const size = all(STAGE) * smaller(get(collisions), all(LONGEST)) * get(fit + FIT_VARIANCE);
  const risingRatio = get(table);
  const fallingRatio = get(table + PAIR);
  entry = table + 2 * PAIR;
  for (let j = 0; j < rows; j += run, entry += 2 * PAIR) {
    let rising = size * get(entry);
    let falling = size * get(entry + PAIR);
    for (const end = work + min(run, rows - j) * DOUGHERTY_ROW; work < end; work += DOUGHERTY_ROW) {
      put(work + RISING, rising);
      put(work + FALLING, falling);
      rising *= risingRatio;
      falling *= fallingRatio;
    }
  }
  put(work - DOUGHERTY_ROW + RISING, all(0));
}

/** Divides a row by its pivot. That is `excess` plus the rising rate, which has no difference in it to lose digits by. */
function eliminate(work: usize, excess: v128): v128 {
  const inverse = all(1) / (excess + get(work + RISING));
  const falling = get(work + FALLING) * inverse;
  put(work + RISING, get(work + RISING) * inverse);
  put(work + FALLING, falling);
  put(work + PIVOT, inverse);
  return all(1) + falling * excess;
}

function factorize(work: usize, end: usize): void {
  for (let a = all(1), b = a, c = a, d = a; work < end; work += DOUGHERTY_ROW) {
    a = eliminate(work, a);
    b = eliminate(work + PAIR, b);
    c = eliminate(work + 2 * PAIR, c);
    d = eliminate(work + 3 * PAIR, d);
  }
}

function sweepUp(work: usize, source: usize, carried: v128): v128 {
  const value = get(source) + carried;
  put(work + DOUGHERTY_RESULT, value * get(work + PIVOT));
  return value * get(work + RISING);
}

function sweepDown(work: usize, above: v128): v128 {
  const value = get(work + DOUGHERTY_RESULT) + get(work + FALLING) * above;
  put(work + DOUGHERTY_RESULT, value);
  return value;
}

/** One implicit stage from the tile at `source`, which may be the result of the last. */
function solve(work: usize, end: usize, source: usize, stride: i32): void {
  for (let row = work, a = all(0), b = a, c = a, d = a; row < end; row += DOUGHERTY_ROW, source += stride) {
    a = sweepUp(row, source, a);
    b = sweepUp(row + PAIR, source + PAIR, b);
    c = sweepUp(row + 2 * PAIR, source + 2 * PAIR, c);
    d = sweepUp(row + 3 * PAIR, source + 3 * PAIR, d);
  }
  for (let a = all(0), b = a, c = a, d = a; end > work; ) {
    end -= DOUGHERTY_ROW;
    a = sweepDown(end, a);
    b = sweepDown(end + PAIR, b);
    c = sweepDown(end + 2 * PAIR, c);
    d = sweepDown(end + 3 * PAIR, d);
  }
}

function extrapolate(result: usize, start: usize): void {
  put(result, get(start) + all(1 / STAGE - 1) * (get(result) - get(start)));
}

/** Steps a tile whose rates are filled in, and leaves it at DOUGHERTY_RESULT. */
export function diffuseTile(work: usize, rows: i32, tile: usize, stride: i32): void {
  const end = work + rows * DOUGHERTY_ROW;
  factorize(work, end);
  solve(work, end, tile, stride);
  for (let row = work + DOUGHERTY_RESULT; row < end; row += DOUGHERTY_ROW, tile += stride) {
    extrapolate(row, tile);
    extrapolate(row + PAIR, tile + PAIR);
    extrapolate(row + 2 * PAIR, tile + 2 * PAIR);
    extrapolate(row + 3 * PAIR, tile + 3 * PAIR);
  }
  solve(work, end, work + DOUGHERTY_RESULT, DOUGHERTY_ROW);
}
