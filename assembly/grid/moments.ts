// Velocity moments of a distribution function, and the electric field's time derivatives.

import { DOUBLE, get, getSplat, independentTurns, PAIR, put, splat } from "../lanes/basic";
import { Grid } from "../records";
import { derivative } from "./calculus";
import { sumRow } from "./reduce";

/** Rows are summed in blocks of a fixed size, so the sums don't depend on how blocks are shared out. */
export const MOMENT_BLOCK: i32 = 16;

/** For each block, writes `count` rows: the sums of f, u f and u^2 f down its columns. */
export function sumMomentBlocks(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  field: usize,
  speeds: usize,
  count: i32,
  blocks: usize,
): void {
  const stride = grid.stride;
  const bytes = grid.nx * DOUBLE;
  for (let block = first; block < last; block++) {
    const sums = blocks + block * count * stride;
    for (let k = 0; k < count; k++) memory.fill(sums + k * stride, 0, bytes + DOUBLE);
    for (let j = block * MOMENT_BLOCK; j < min((block + 1) * MOMENT_BLOCK, grid.ny); j++) {
      const row = field + j * stride;
      let power = splat(1);
      for (let k = 0, sum = sums; k < count; k++, sum += stride) {
        for (let o = 0; o < bytes; o += PAIR) {
          independentTurns();
          put(sum + o, get(sum + o) + power * get(row + o));
        }
        power *= getSplat(speeds + j * stride);
      }
    }
  }
}

/** Adds the blocks, in order, into `count` rows at `moments`. */
export function foldMomentBlocks(grid: Grid, count: i32, blocks: usize, moments: usize): void {
  const stride = grid.stride;
  const bytes = grid.nx * DOUBLE;
  for (let k = 0; k < count; k++) {
    const sum = moments + k * stride;
    memory.fill(sum, 0, bytes + DOUBLE);
    for (let block = 0; block * MOMENT_BLOCK < grid.ny; block++) {
      const part = blocks + (block * count + k) * stride;
      for (let o = 0; o < bytes; o += PAIR) put(sum + o, get(sum + o) + get(part + o));
    }
  }
}

function removeMean(row: usize, nx: i32, scale: f64): void {
  const mean = splat(sumRow(row, nx * DOUBLE) / nx);
  for (let o = 0; o < nx * DOUBLE; o += PAIR) put(row + o, splat(scale) * (get(row + o) - mean));
}

/**
 * Ampere's law, E_t = mean J - J, and its derivative, in which J_t = E rho - K_x. The rows of
 * `moments` hold rho, J and K (with its halo); `shear` is the change in u from row to row.
 */
export function fieldRates(
  grid: Grid,
  moments: usize,
  field: usize,
  shear: f64,
  scale: f64,
  rate: usize,
  acceleration: usize,
): void {
  const current = moments + grid.stride;
  const pressure = current + grid.stride;
  for (let o = 0; o < grid.nx * DOUBLE; o += PAIR) {
    put(rate + o, get(current + o));
    put(acceleration + o, splat(shear) * get(field + o) * get(moments + o) - derivative(pressure + o, DOUBLE));
  }
  removeMean(rate, grid.nx, -scale);
  removeMean(acceleration, grid.nx, -scale);
}
