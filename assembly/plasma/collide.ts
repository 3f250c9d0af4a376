// Collisions of a species with itself, in place, at each node of space. Both operators keep the sums of f, v f and v^2 f.
import { all, any, DOUBLE, get, inRow, PAIR, put, splat } from "../lanes/basic";
import { COLLISION_TILE, diffuseTile, FACTOR_ROW, RATES_BYTES, TILE_ROW } from "./dougherty";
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
/** The scratch holds a tile's fits, frequencies and rates; and for each row its Maxwellians, and Dougherty's result and factors. */
export const COLLISION_SCRATCH: i32 = PAIRS * FIT_BYTES + TILE_ROW + RATES_BYTES;
export const COLLISION_ROW_SCRATCH: i32 = 2 * TILE_ROW + FACTOR_ROW;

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
  const maxwellians = scratch + COLLISION_SCRATCH;
  const result = maxwellians + rows * TILE_ROW;
  const isBgk = operator === Collision.Bgk;
  for (let start = first * TILE_ROW; start < last * TILE_ROW; start += TILE_ROW) {
    const tile = field + start;
    let needsSolving = false;
    for (let o = 0, fit = scratch; o < TILE_ROW; o += PAIR, fit += FIT_BYTES) {
      const maxwellian = maxwellians + (isBgk ? 0 : o * rows);
      const count = splat(duration) * get(frequencies + start + o);
      put(collisions + o, count);
      put(fit + FIT_EXISTS, v128.and(inRow(start + o, columns * DOUBLE), f64x2.gt(count, all(0))));
      if (any(get(fit + FIT_EXISTS)) && fitMaxwellian(fit, maxwellian, tile + o, stride, rows)) {
        if (isBgk) relax(tile + o, stride, rows, collisions + o, fit, maxwellian);
        needsSolving = !isBgk;
      }
    }
    if (needsSolving)
      diffuseTile(result, result + rows * TILE_ROW, tile, stride, rows, collisions + TILE_ROW, scratch, collisions);
    put(collisions, all(1));
    for (let o = 0, fit = scratch; o < TILE_ROW && needsSolving; o += PAIR, fit += FIT_BYTES) {
      if (any(get(fit + FIT_EXISTS))) {
        sumColumn(fit, result + o, TILE_ROW, rows);
        findRemainder(fit, fit + FIT_FOUND);
        settle(tile + o, stride, rows, result + o, TILE_ROW, collisions, fit, maxwellians + o * rows);
      }
    }
  }
}
