// A Gaussian smoothing that keeps the sum. Periodic lines wrap, and other lines are mirrored at their ends.

import { flushToZero } from "../flux/update";
import { addMeasures, clearTallies, MagnitudeTally, measureRow, tallyOf } from "../grid/reduce";
import { all, DOUBLE, get, getSplat, inRow, larger, magnitude, PAIR, put, smaller, splat, twice } from "../lanes/basic";
import { allRows, Edge, Grid, isDivided } from "../records";

/** Cutting the Gaussian off here leaves side lobes under 1e-13. */
export const DEVIATIONS: f64 = 7.5;
/** Four pairs, a cache line, are smoothed together. */
const GROUP: i32 = 4 * PAIR;

export function periodOf(count: i32, edge: Edge): i32 {
  return edge === Edge.Periodic ? count : 2 * count;
}

export function nodeAt(k: i32, count: i32, edge: Edge): i32 {
  const period = periodOf(count, edge);
  const folded = ((k % period) + period) % period;
  return folded < count ? folded : period - 1 - folded;
}

/** A divided grid's periodic images are among its ghosts. */
function rowAt(j: i32, grid: Grid): i32 {
  if (grid.edgeY === Edge.Periodic && isDivided(grid)) return j;
  return nodeAt(j + grid.rowsBefore, allRows(grid), grid.edgeY) - grid.rowsBefore;
}

/** Gives a copy of a row `width` ghosts at each end: at most as many as it has nodes. */
export function extendLine(line: usize, grid: Grid, width: i32): void {
  const nx = grid.nx;
  const wraps = grid.edgeX === Edge.Periodic;
  for (let k = 1; k <= width; k++) {
    store<f64>(line - k * DOUBLE, load<f64>(line + (wraps ? nx - k : k - 1) * DOUBLE));
    store<f64>(line + (nx - 1 + k) * DOUBLE, load<f64>(line + (wraps ? k - 1 : nx - k) * DOUBLE));
  }
}

/** Writes the weights at distances 0 to the radius, which it returns. Those past half a period are folded in. */
export function gaussianWeights(weights: usize, deviation: f64, count: i32, edge: Edge): i32 {
  const period = periodOf(count, edge);
  // Any wider is flat to round-off.
  const width = min(deviation, 2.0 * period);
  const reach = i32(Math.ceil(DEVIATIONS * width));
  const radius = min(reach, period >> 1);
  memory.fill(weights, 0, (radius + 1) * DOUBLE);
  let total: f64 = 0;
  for (let k = -reach; k <= reach; k++) {
    const turn = abs(k) % period;
    const place = weights + min(turn, period - turn) * DOUBLE;
    const weight = Math.exp(-0.5 * (k / width) * (k / width));
    store<f64>(place, load<f64>(place) + weight);
    total += weight;
  }
  // Every weight is used on both sides, the central one too.
  for (let k = 0; k <= radius; k++) store<f64>(weights + k * DOUBLE, load<f64>(weights + k * DOUBLE) / (2 * total));
  return radius;
}

/** Smooths a group about `centre`. Its neighbours lie a node apart or, with `rows`, at the offsets listed about that. @inline */
function smoothGroup(out: usize, centre: usize, rows: usize, hasRows: bool, weights: usize, radius: i32): void {
  let a = f64x2(0, 0);
  let b = a;
  let c = a;
  let d = a;
  for (let k = radius; k >= 0; k--) {
    const behind = centre + (hasRows ? load<i32>(rows - 4 * k) : -k * DOUBLE);
    const ahead = centre + (hasRows ? load<i32>(rows + 4 * k) : k * DOUBLE);
    const weight = getSplat(weights + k * DOUBLE);
    a += weight * (get(behind) + get(ahead));
    b += weight * (get(behind + PAIR) + get(ahead + PAIR));
    c += weight * (get(behind + 2 * PAIR) + get(ahead + 2 * PAIR));
    d += weight * (get(behind + 3 * PAIR) + get(ahead + 3 * PAIR));
  }
  put(out, a);
  put(out + PAIR, b);
  put(out + 2 * PAIR, c);
  put(out + 3 * PAIR, d);
}

/** out = (field - base), smoothed along x. The base may be zero. The scratch holds a row and the radius at each end. */
export function smoothRows(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  out: usize,
  field: usize,
  base: usize,
  weights: usize,
  radius: i32,
): void {
  const nx = grid.nx;
  const line = scratch + radius * DOUBLE;
  for (let j = first; j < last; j++) {
    const row = j * grid.stride;
    for (let o = 0; o < nx * DOUBLE; o += PAIR)
      put(line + o, base === 0 ? get(field + row + o) : get(field + row + o) - get(base + row + o));
    extendLine(line, grid, radius);
    for (let o = 0; o < nx * DOUBLE; o += GROUP) smoothGroup(out + row + o, line + o, 0, false, weights, radius);
  }
}

/** out = source, smoothed along y. The scratch holds the rows' offsets. */
export function smoothColumns(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  out: usize,
  source: usize,
  weights: usize,
  radius: i32,
): void {
  const stride = grid.stride;
  const bytes = grid.nx * DOUBLE;
  const rows = scratch + 4 * (radius - first);
  for (let j = first - radius; j < last + radius; j++) store<i32>(rows + 4 * j, rowAt(j, grid) * stride);
  for (let o = 0; o < bytes; o += GROUP) {
    for (let j = first; j < last; j++)
      smoothGroup(out + j * stride + o, source + o, rows + 4 * j, true, weights, radius);
  }
}

/** Follows the field's MagnitudeTally. */
export enum CorrectionTally {
  /** The largest correction that was kept. */
  Peak = 2,
  /** The sum of what was dropped. */
  Dropped = 3,
}

/**
 * field = base + correction, where a correction under `margin` times `uncertainty` is dropped, and one of twice that is kept
 * whole. Either array may be zero. Tallies the field's magnitudes too.
 */
export function correctField(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  field: usize,
  base: usize,
  correction: usize,
  uncertainty: usize,
  margin: f64,
  tallies: usize,
): void {
  const bytes = grid.nx * DOUBLE;
  clearTallies(tallies, first, last);
  for (let j = first; j < last; j++) {
    let largest = all(0);
    let lost = all(0);
    for (let o = 0, p = j * grid.stride; o < bytes; o += PAIR, p += PAIR) {
      const whole = correction === 0 ? all(0) : v128.and(get(correction + p), inRow(o, bytes));
      const most = uncertainty === 0 ? all(0) : splat(margin) * get(uncertainty + p);
      const allowed = larger(all(0), twice(most) - magnitude(whole));
      const dropped = v128.and(smaller(larger(whole, -allowed), allowed), inRow(o, bytes));
      put(field + p, flushToZero(get(base + p) + (whole - dropped)));
      largest = larger(largest, magnitude(whole - dropped));
      lost += dropped;
    }
    measureRow(tallyOf(tallies, j, MagnitudeTally.Peak), field + j * grid.stride, bytes);
    addMeasures(tallyOf(tallies, j, CorrectionTally.Peak), largest, lost);
  }
}
