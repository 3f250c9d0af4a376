// Gives back the mass that interpolation has gained or lost. Each node moves the same share of the way to its highest
// neighbour, or its lowest, which shifts every contour a little, makes no new extreme and leaves flat parts alone.
import { flushToZero } from "../flux/update";
import { clearTallies, MagnitudeTally, measureRow, tallyOf, total } from "../grid/reduce";
import { all, DOUBLE, get, independentTurns, inRow, larger, PAIR, put, smaller, splat } from "../lanes/basic";
import { Grid } from "../records";

export enum BalanceTally {
  /** The old field's sum less the new one's. */
  Deficit = 0,
  RoomAbove = 1,
  RoomBelow = 2,
}

function roomAbove(p: usize, stride: i32): v128 {
  const neighbours = larger(larger(get(p - DOUBLE), get(p + DOUBLE)), larger(get(p - stride), get(p + stride)));
  return larger(all(0), neighbours - get(p));
}

function roomBelow(p: usize, stride: i32): v128 {
  const neighbours = smaller(smaller(get(p - DOUBLE), get(p + DOUBLE)), smaller(get(p - stride), get(p + stride)));
  return larger(all(0), get(p) - neighbours);
}

/** Compares the new `values`, which need one ghost, with the `field` that they come from. */
export function measureBalance(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  field: usize,
  values: usize,
  tallies: usize,
): void {
  const stride = grid.stride;
  const bytes = grid.nx * DOUBLE;
  for (let j = first; j < last; j++) {
    let deficit = all(0);
    let above = all(0);
    let below = all(0);
    for (let o = 0, p = values + j * stride, old = field + j * stride; o < bytes; o += PAIR, p += PAIR) {
      const inside = inRow(o, bytes);
      deficit += v128.and(get(old + o) - get(p), inside);
      above += v128.and(roomAbove(p, stride), inside);
      below += v128.and(roomBelow(p, stride), inside);
    }
    store<f64>(tallyOf(tallies, j, BalanceTally.Deficit), total(deficit));
    store<f64>(tallyOf(tallies, j, BalanceTally.RoomAbove), total(above));
    store<f64>(tallyOf(tallies, j, BalanceTally.RoomBelow), total(below));
  }
}

/** @inline */
function restoreRow(out: usize, p: usize, bytes: i32, stride: i32, share: f64, rest: f64, rises: bool): void {
  for (const end = out + bytes; out < end; out += PAIR, p += PAIR) {
    independentTurns();
    const room = rises ? roomAbove(p, stride) : roomBelow(p, stride);
    put(out, flushToZero(get(p) + (splat(share) * room + splat(rest))));
  }
}

/** field = values + share room + rest, with the room below if `share` is negative. Tallies the field's magnitudes. */
export function restoreMass(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  field: usize,
  values: usize,
  share: f64,
  rest: f64,
  tallies: usize,
): void {
  const stride = grid.stride;
  const bytes = grid.nx * DOUBLE;
  clearTallies(tallies, first, last);
  for (let j = first, o = j * stride; j < last; j++, o += stride) {
    if (share > 0) restoreRow(field + o, values + o, bytes, stride, share, rest, true);
    else restoreRow(field + o, values + o, bytes, stride, share, rest, false);
    measureRow(tallyOf(tallies, j, MagnitudeTally.Peak), field + o, bytes);
  }
}
