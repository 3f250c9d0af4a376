// Collisions of a species with itself, in place, at each node of space. Both operators keep the sums of f, v f and v^2 f.
import { all, any, DOUBLE, get, inRow, PAIR, put, splat } from "../lanes/basic";
import { COLLISION_TILE, DOUGHERTY_RESULT, DOUGHERTY_ROW, diffuseTile, fillRates } from "./dougherty";
import {
  exponentiate,
  FIT_BYTES,
  FIT_EXISTS,
  FIT_FOUND,
  FIT_MEAN,
  FIT_REMAINDER,
  findRemainder,
  fitMaxwellian,
  sumColumn,
} from "./maxwellian";

export enum Collision {
  Dougherty = 0,
  Bgk = 1,
}

const PAIRS: i32 = COLLISION_TILE / 2;
/** The scratch holds a tile's fits and a few pairs, and then for each row its Maxwellians, a table and Dougherty's work. */
export const COLLISION_SCRATCH: i32 = PAIRS * FIT_BYTES + 16 * PAIR;
export const COLLISION_ROW_SCRATCH: i32 = (PAIRS + 2) * PAIR + DOUGHERTY_ROW;

/** Where there is a fit, f becomes `kept` times the column at `source`, plus M times the quadratic at FIT_REMAINDER. */
function settle(
  column: usize,
  stride: i32,
  rows: i32,
  source: usize,
  sourceStride: i32,
  kept: usize,
  fit: usize,
  maxwellian: usize,
): void {
  const exists = get(fit + FIT_EXISTS);
  const share = get(kept);
  const constant = get(fit + FIT_REMAINDER);
  const linear = get(fit + FIT_REMAINDER + PAIR);
  const quadratic = get(fit + FIT_REMAINDER + 2 * PAIR);
  let s = -get(fit + FIT_MEAN);
  for (const end = maxwellian + rows * PAIR; maxwellian < end; maxwellian += PAIR, s += all(1)) {
    const settled = share * get(source) + get(maxwellian) * (constant + s * (linear + s * quadratic));
    put(column, v128.bitselect(settled, get(column), exists));
    column += stride;
    source += sourceStride;
  }
}

/** BGK's exact solution is M + (f - M) exp(-nu t). `collisions` holds nu t, and is left with that exponential. */
function relax(column: usize, stride: i32, rows: i32, collisions: usize, fit: usize, maxwellian: usize): void {
  put(collisions, -get(collisions));
  exponentiate(collisions, collisions + PAIR);
  const gain = all(1) - get(collisions);
  const remainder = fit + FIT_REMAINDER;
  put(remainder, all(1) + get(remainder));
  for (let o = 0; o < 3 * PAIR; o += PAIR) put(remainder + o, gain * get(remainder + o));
  settle(column, stride, rows, column, stride, collisions, fit, maxwellian);
}

/** Over a range of tiles of an array that has whole columns. Each of those has its frequency in the row `frequencies`. */
export function collide(
  first: i32,
  last: i32,
  scratch: usize,
  operator: Collision,
  field: usize,
  stride: i32,
  columns: i32,
  rows: i32,
  frequencies: usize,
  duration: f64,
): void {
  const collisions = scratch + PAIRS * FIT_BYTES;
  const work = scratch + COLLISION_SCRATCH - 4 * PAIR;
  const maxwellians = work + rows * DOUGHERTY_ROW;
  const table = maxwellians + PAIRS * rows * PAIR;
  const isBgk = operator === Collision.Bgk;
  for (let start = first * PAIRS * PAIR; start < last * PAIRS * PAIR; start += PAIRS * PAIR) {
    let needsSolving = false;
    for (let k = 0; k < PAIRS; k++) {
      const o = start + k * PAIR;
      const fit = scratch + k * FIT_BYTES;
      const maxwellian = maxwellians + (isBgk ? 0 : k * rows * PAIR);
      put(collisions, splat(duration) * get(frequencies + o));
      put(fit + FIT_EXISTS, v128.and(inRow(o, columns * DOUBLE), f64x2.gt(get(collisions), all(0))));
      if (any(get(fit + FIT_EXISTS)) && fitMaxwellian(fit, maxwellian, field + o, stride, rows, table)) {
        if (isBgk) relax(field + o, stride, rows, collisions, fit, maxwellian);
        else fillRates(work + k * PAIR, rows, fit, collisions, table);
        needsSolving = !isBgk;
      }
    }
    if (needsSolving) diffuseTile(work, rows, field + start, stride);
    put(collisions, all(1));
    for (let k = 0; k < PAIRS && needsSolving; k++) {
      const fit = scratch + k * FIT_BYTES;
      const result = work + DOUGHERTY_RESULT + k * PAIR;
      if (any(get(fit + FIT_EXISTS))) {
        sumColumn(fit, result, DOUGHERTY_ROW, rows);
        findRemainder(fit, fit + FIT_FOUND);
        const maxwellian = maxwellians + k * rows * PAIR;
        settle(field + start + k * PAIR, stride, rows, result, DOUGHERTY_ROW, collisions, fit, maxwellian);
      }
    }
  }
}
