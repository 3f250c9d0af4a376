// Brings the field within bounds by moving mass inside aligned square blocks.
import { all, any, DOUBLE, get, inRow, larger, PAIR, put, smaller, splat } from "./lanes/basic";
import { Grid } from "./records";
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

/**
 * Clips a block, and gives the difference to its cells in proportion to their room. Tallies what was
 * clipped in slot 0. A block that lacks the room is left alone and counted in slot 1, unless it is
 * the last resort, when what cannot be placed goes in slot 2.
 */
function limitBlock(
  corner: usize,
  bytes: i32,
  rows: i32,
  stride: i32,
  lowest: v128,
  highest: v128,
  isLast: bool,
  tally: usize,
): void {
  let over = all(0);
  let under = all(0);
  let roomAbove = all(0);
  let roomBelow = all(0);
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
  const surplus = total(over) - total(under);
  const room = total(surplus > 0 ? roomAbove : roomBelow);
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

/** Limits the rows of blocks `first` to `last`, each `size` nodes wide and high, with a tally for each such row. */
export function limitBlocks(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  field: usize,
  size: i32,
  lowBound: f64,
  highBound: f64,
  tallies: usize,
): void {
  const stride = grid.stride;
  const lowest = splat(lowBound);
  const highest = splat(highBound);
  const isLast = size >= max(grid.nx, grid.ny);
  clearTallies(tallies, first, last);
  for (let band = first; band < last; band++) {
    const rows = min(size, grid.ny - band * size);
    for (let i = 0; i < grid.nx; i += size) {
      const corner = field + band * size * stride + i * DOUBLE;
      const bytes = min(size, grid.nx - i) * DOUBLE;
      if (breaksBounds(corner, bytes, rows, stride, lowest, highest))
        limitBlock(corner, bytes, rows, stride, lowest, highest, isLast, tallyOf(tallies, band, 0));
    }
  }
}
