// Brings the field within bounds by moving mass inside aligned square blocks.
import { all, any, DOUBLE, get, inRow, larger, PAIR, put, smaller, splat } from "./lanes/basic";
import { allRows, Grid } from "./records";
import { addToTally, clearTallies, tallyOf, total } from "./reduce";

function breaksBounds(corner: usize, bytes: i32, rows: i32, stride: i32, lowest: v128, highest: v128): bool {
  let broken = all(0);
  for (let j = 0, row = corner; j < rows; j++, row += stride) {
    for (let o = 0; o < bytes; o += PAIR) {
      const value = get(row + o);
      broken = v128.or(broken, v128.and(v128.or(f64x2.lt(value, lowest), f64x2.gt(value, highest)), inRow(o, bytes)));
    }
  }
  return any(broken);
}

function clipped(value: v128, lowest: v128, highest: v128): v128 {
  return smaller(larger(value, lowest), highest);
}

/** A block's sums: how far its cells are over and under the bounds, and their room above and below. */
const SUMS_BYTES: i32 = 4 * PAIR;

function addToSums(sums: usize, corner: usize, bytes: i32, rows: i32, stride: i32, lowest: v128, highest: v128): void {
  let over = get(sums);
  let under = get(sums + PAIR);
  let roomAbove = get(sums + 2 * PAIR);
  let roomBelow = get(sums + 3 * PAIR);
  for (let j = 0, row = corner; j < rows; j++, row += stride) {
    for (let o = 0; o < bytes; o += PAIR) {
      const inside = inRow(o, bytes);
      const value = get(row + o);
      const kept = clipped(value, lowest, highest);
      over += v128.and(larger(value - kept, all(0)), inside);
      under += v128.and(larger(kept - value, all(0)), inside);
      roomAbove += v128.and(highest - kept, inside);
      roomBelow += v128.and(kept - lowest, inside);
    }
  }
  put(sums, over);
  put(sums + PAIR, under);
  put(sums + 2 * PAIR, roomAbove);
  put(sums + 3 * PAIR, roomBelow);
}

/**
 * Clips a block, and gives the difference to its cells in proportion to their room. Tallies what was
 * clipped in slot 0. A block that lacks the room is left alone and counted in slot 1, unless it is
 * the last resort, when what cannot be placed goes in slot 2.
 */
function settleBlock(
  sums: usize,
  corner: usize,
  bytes: i32,
  rows: i32,
  stride: i32,
  lowest: v128,
  highest: v128,
  isLast: bool,
  tally: usize,
): void {
  const over = get(sums);
  const under = get(sums + PAIR);
  const surplus = total(over) - total(under);
  const room = total(get(sums + (surplus > 0 ? 2 : 3) * PAIR));
  if (abs(surplus) > room) {
    addToTally(tally + (isLast ? 2 : 1) * DOUBLE, isLast ? surplus - copysign(room, surplus) : 1);
    if (!isLast) return;
  }
  addToTally(tally, total(over + under));
  const share = splat(abs(surplus) < room ? abs(surplus) / room : 1);
  const target = surplus > 0 ? highest : lowest;
  for (let j = 0, row = corner; j < rows; j++, row += stride) {
    for (let o = 0; o < bytes; o += PAIR) {
      const kept = clipped(get(row + o), lowest, highest);
      put(row + o, clipped(kept + share * (target - kept), lowest, highest));
    }
  }
}

/** Limits the bands of blocks `first` to `last`, counted from row `from`. A band's tally is that of its first row. */
export function limitBlocks(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  field: usize,
  from: i32,
  size: i32,
  lowBound: f64,
  highBound: f64,
  tallies: usize,
): void {
  const stride = grid.stride;
  const lowest = splat(lowBound);
  const highest = splat(highBound);
  const isLast = size >= max(grid.nx, allRows(grid));
  for (let j = from + first * size; j < from + last * size; j += size) {
    const rows = min(size, grid.ny - j);
    clearTallies(tallies, j, j + rows);
    for (let i = 0; i < grid.nx; i += size) {
      const corner = field + j * stride + i * DOUBLE;
      const bytes = min(size, grid.nx - i) * DOUBLE;
      if (!breaksBounds(corner, bytes, rows, stride, lowest, highest)) continue;
      for (let o = 0; o < SUMS_BYTES; o += PAIR) put(scratch + o, all(0));
      addToSums(scratch, corner, bytes, rows, stride, lowest, highest);
      settleBlock(scratch, corner, bytes, rows, stride, lowest, highest, isLast, tallyOf(tallies, j, 0));
    }
  }
}

/** For a band that other processes have rows of: adds these rows to its blocks' sums or, once all have, settles them. */
export function limitPartOfBand(
  grid: Grid,
  field: usize,
  j: i32,
  rows: i32,
  size: i32,
  lowBound: f64,
  highBound: f64,
  sums: usize,
  settles: bool,
  tallies: usize,
): void {
  const lowest = splat(lowBound);
  const highest = splat(highBound);
  const isLast = size >= max(grid.nx, allRows(grid));
  clearTallies(tallies, j, j + rows);
  for (let i = 0; i < grid.nx; i += size, sums += SUMS_BYTES) {
    const corner = field + j * grid.stride + i * DOUBLE;
    const bytes = min(size, grid.nx - i) * DOUBLE;
    if (!settles) addToSums(sums, corner, bytes, rows, grid.stride, lowest, highest);
    else if (total(get(sums) + get(sums + PAIR)) > 0)
      settleBlock(sums, corner, bytes, rows, grid.stride, lowest, highest, isLast, tallyOf(tallies, j, 0));
  }
  // The band is tallied once, where it starts.
  if ((j + grid.rowsBefore) % size !== 0) clearTallies(tallies, j, j + 1);
}
