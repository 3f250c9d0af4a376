// Brings the field within a bound. A node's "slack" is its distance inside the bound: room if positive, and a deficit
// if negative. Both spread, over distances that double, and cancel where they meet. The share of room that was
// used up is then traced back to the nodes that it came from. docs/limiters.md has the formulas.

import { tallyOf, total } from "../grid/reduce";
import { all, DOUBLE, get, inRow, larger, magnitude, PAIR, put, smaller, splat, twice } from "../lanes/basic";
import { allRows, Grid } from "../records";
import { extendLine, nodeAt, periodOf } from "./smooth";

function roomOf(slack: v128): v128 {
  return larger(all(0), slack);
}

function clipped(value: v128, lowest: v128, highest: v128): v128 {
  return smaller(larger(value, lowest), highest);
}

export enum SlackTally {
  Deficit = 0,
  Room = 1,
}

function tallySlack(tallies: usize, j: i32, row: usize, bytes: i32): void {
  let deficit = all(0);
  let room = all(0);
  for (let o = 0; o < bytes; o += PAIR) {
    const slack = v128.and(get(row + o), inRow(o, bytes));
    room += roomOf(slack);
    deficit += roomOf(slack) - slack;
  }
  store<f64>(tallyOf(tallies, j, SlackTally.Deficit), total(deficit));
  store<f64>(tallyOf(tallies, j, SlackTally.Room), total(room));
}

/** The slack to `bound`. What lies past the `opposite` bound is no room, as it will be clipped. */
export function measureSlack(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  out: usize,
  field: usize,
  bound: f64,
  opposite: f64,
  sign: f64,
  tallies: usize,
): void {
  const bytes = grid.nx * DOUBLE;
  for (let j = first; j < last; j++) {
    const row = j * grid.stride;
    for (let o = row; o < row + bytes; o += PAIR)
      put(out + o, smaller(splat(sign) * (get(field + o) - splat(bound)), splat(abs(opposite - bound))));
    tallySlack(tallies, j, out + row, bytes);
  }
}

/**
 * Writes row `j` of the mean with weights 1/4, 1/2, 1/4 at `spacing` nodes along each axis: of the positive parts of
 * `sign` times `source`. On a divided grid `below` and `above` hold the rows at that spacing, and otherwise are zero.
 */
function spreadRow(
  out: usize,
  source: usize,
  below: usize,
  above: usize,
  sign: f64,
  j: i32,
  spacing: i32,
  grid: Grid,
  scratch: usize,
): void {
  const stride = grid.stride;
  const bytes = grid.nx * DOUBLE;
  const here = source + j * stride;
  const lower = below === 0 ? source + nodeAt(j - spacing, allRows(grid), grid.edgeY) * stride : below + j * stride;
  const upper = above === 0 ? source + nodeAt(j + spacing, allRows(grid), grid.edgeY) * stride : above + j * stride;
  const period = periodOf(grid.nx, grid.edgeX);
  const reach = min(spacing % period, period - (spacing % period));
  const line = scratch + reach * DOUBLE;
  const signs = splat(sign);
  for (let o = 0; o < bytes; o += PAIR)
    put(
      line + o,
      roomOf(signs * get(lower + o)) + roomOf(signs * get(upper + o)) + twice(roomOf(signs * get(here + o))),
    );
  extendLine(line, grid, reach);
  for (let o = 0; o < bytes; o += PAIR)
    put(out + o, all(1 / 16) * (get(scratch + o) + get(line + reach * DOUBLE + o) + twice(get(line + o))));
}

export function spreadRoom(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  out: usize,
  slack: usize,
  below: usize,
  above: usize,
  spacing: i32,
): void {
  for (let j = first; j < last; j++)
    spreadRow(out + j * grid.stride, slack, below, above, 1, j, spacing, grid, scratch);
}

/** Spreads the slack's deficits, takes them from the room in `out` and tallies that. `used` is the share of it taken. */
export function spreadDeficit(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  out: usize,
  used: usize,
  slack: usize,
  below: usize,
  above: usize,
  spacing: i32,
  tallies: usize,
): void {
  const bytes = grid.nx * DOUBLE;
  for (let j = first; j < last; j++) {
    const row = j * grid.stride;
    spreadRow(used + row, slack, below, above, -1, j, spacing, grid, scratch);
    for (let o = row; o < row + bytes; o += PAIR) {
      const room = get(out + o);
      const deficit = get(used + o);
      put(out + o, room - deficit);
      put(used + o, deficit / larger(larger(room, deficit), all(1e-300)));
    }
    tallySlack(tallies, j, out + row, bytes);
  }
}

/** Adds to the shares `used` what was used of the rest `later`, after it had spread by `spacing`. */
export function traceUsedRoom(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  used: usize,
  later: usize,
  below: usize,
  above: usize,
  spacing: i32,
): void {
  const bytes = grid.nx * DOUBLE;
  for (let j = first; j < last; j++) {
    const row = used + j * grid.stride;
    spreadRow(scratch, later, below, above, 1, j, spacing, grid, scratch + bytes + PAIR);
    for (let o = 0; o < bytes; o += PAIR) put(row + o, get(row + o) + (all(1) - get(row + o)) * get(scratch + o));
  }
}

export enum SettleTally {
  /** The sum of the magnitudes that were clipped. */
  Clipped = 0,
  /** What the row lost in all. */
  Lost = 1,
}

/**
 * Clips the field, and takes from each node the shares of its room that were used. Either array of shares may be zero.
 */
export function settleLimits(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  field: usize,
  usedBelow: usize,
  usedAbove: usize,
  lowBound: f64,
  highBound: f64,
  tallies: usize,
): void {
  const bytes = grid.nx * DOUBLE;
  const lowest = splat(lowBound);
  const highest = splat(highBound);
  for (let j = first; j < last; j++) {
    let cut = all(0);
    let lost = all(0);
    for (let o = 0, p = j * grid.stride; o < bytes; o += PAIR, p += PAIR) {
      const value = get(field + p);
      const kept = clipped(value, lowest, highest);
      const given = usedBelow === 0 ? all(0) : get(usedBelow + p) * (kept - lowest);
      const taken = usedAbove === 0 ? all(0) : get(usedAbove + p) * (highest - kept);
      const settled = clipped(kept + (taken - given), lowest, highest);
      put(field + p, settled);
      cut += v128.and(magnitude(value - kept), inRow(o, bytes));
      lost += v128.and(value - settled, inRow(o, bytes));
    }
    store<f64>(tallyOf(tallies, j, SettleTally.Clipped), total(cut));
    store<f64>(tallyOf(tallies, j, SettleTally.Lost), total(lost));
  }
}
