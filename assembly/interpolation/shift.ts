// Conservative shifts by a distance that is constant along each line: a whole number of cells, and then
// a share of a cell in flux form.

import { OutflowTally } from "../edges/sides";
import { flushToZero } from "../flux/update";
import { addToTally, clearTallies, MagnitudeTally, measureRow, tallyOf, total } from "../grid/reduce";
import { all, DOUBLE, get, high, highs, inRow, larger, low, lows, PAIR, put, smaller, splat } from "../lanes/basic";
import { allRows, Edge, Grid, isDivided, Scheme, Velocity, Weights } from "../records";
import { lagrangeWeights, MOST_NODES } from "./lagrange";
import { wenoContent } from "./weno";

/** Columns are shifted this many rows at a time, so that neighbouring columns find them in cache. */
const ROWS: i32 = 128;
const COLUMN_BYTES: i32 = (ROWS + MOST_NODES + 2) * PAIR;
const LINE: i32 = MOST_NODES * PAIR;

/** Each cell's weight in the content of the middle cell's last `share`, by interpolating their running sum. */
function contentWeights(weights: usize, share: v128, scheme: Scheme): void {
  const order = scheme.order;
  lagrangeWeights(weights, all(1) - share, order + 1, scheme.lagrangeScales);
  let before = all(0);
  for (let cell = 0; cell < order; cell++) {
    before += get(weights + cell * PAIR);
    put(weights + cell * PAIR, 2 * cell < order ? before : before - all(1));
  }
}

function wenoContents(out: usize, p: usize, step: i32, bytes: i32, share: v128, epsilon: v128, z: bool): void {
  const one = all(1);
  for (const end = out + bytes; out < end; out += PAIR, p += PAIR) {
    put(
      out,
      wenoContent(
        get(p),
        get(p + step),
        get(p + 2 * step),
        get(p + 3 * step),
        get(p + 4 * step),
        share,
        epsilon,
        z,
        one,
      ),
    );
  }
}

/** What the shift carries out of each cell, given the start `p` of the first one's stencil. */
function contents(out: usize, p: usize, step: i32, bytes: i32, share: v128, scheme: Scheme, weights: usize): void {
  if (scheme.interpolation === Weights.Weno) wenoContents(out, p, step, bytes, share, splat(scheme.epsilon), false);
  else if (scheme.interpolation === Weights.WenoZ)
    wenoContents(out, p, step, bytes, share, splat(scheme.epsilon), true);
  else {
    contentWeights(weights, share, scheme);
    const order = scheme.order;
    const w0 = get(weights);
    const w1 = get(weights + PAIR);
    const w2 = get(weights + 2 * PAIR);
    const w3 = get(weights + 3 * PAIR);
    const w4 = get(weights + 4 * PAIR);
    const end = out + bytes;
    for (; order === 5 && out < end; out += PAIR, p += PAIR) {
      put(
        out,
        w0 * get(p) + w4 * get(p + 4 * step) + (w1 * get(p + step) + w3 * get(p + 3 * step)) + w2 * get(p + 2 * step),
      );
    }
    for (; out < end; out += PAIR, p += PAIR) {
      let sum = all(0);
      for (let k = 0; k < order; k++) sum += get(weights + k * PAIR) * get(p + k * step);
      put(out, sum);
    }
  }
}

function wrapped(index: f64, count: i32): i32 {
  return min(count - 1, max(0, i32(index - count * Math.floor(index / count))));
}

/** Shifts each periodic row, in place, by `duration` times its u. The scratch holds two rows. */
export function shiftRows(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  scheme: Scheme,
  field: usize,
  velocity: Velocity,
  duration: f64,
): void {
  const nx = grid.nx;
  const behind = 1 + (scheme.order >> 1);
  const length = nx + scheme.order + 2;
  const line = scratch + LINE;
  const carried = line + ((length + 1) >> 1) * PAIR;
  for (let j = first; j < last; j++) {
    const row = field + j * grid.stride;
    const shift = duration * load<f64>(velocity.u + j * velocity.uStride);
    const cells = Math.floor(shift);
    for (let k = 0, from = wrapped(-cells - behind, nx); k < length; k += nx - from, from = 0) {
      memory.copy(line + k * DOUBLE, row + from * DOUBLE, min(nx - from, length - k) * DOUBLE);
    }
    contents(carried, line, DOUBLE, (nx + 1) * DOUBLE, splat(shift - cells), scheme, scratch);
    const moved = line + behind * DOUBLE;
    for (let o = 0; o < nx * DOUBLE; o += PAIR)
      put(row + o, get(moved + o) - (get(carried + o + DOUBLE) - get(carried + o)));
  }
}

/** The rows that can be read past one end of a divided grid, which has `beyond` more there. */
function ghostsPast(beyond: i32, grid: Grid): i32 {
  return grid.edgeY === Edge.Periodic && isDivided(grid) ? grid.reach : min(beyond, grid.reach);
}

/** Copies `count` rows of a pair of columns into a line. Past an open edge they hold the inflow. */
function gatherColumns(line: usize, columns: usize, from: i32, count: i32, grid: Grid, inflow: f64): void {
  const ny = grid.ny;
  const stride = grid.stride;
  const start = min(count, max(0, -ghostsPast(grid.rowsBefore, grid) - from));
  const end = max(start, min(count, ny + ghostsPast(grid.rowsAfter, grid) - from));
  for (
    let out = line + start * PAIR, p = columns + (from + start) * stride;
    out < line + end * PAIR;
    out += PAIR, p += stride
  )
    put(out, get(p));
  for (let k = start === 0 ? end : 0; k < count; k = k + 1 === start ? end : k + 1) {
    put(line + k * PAIR, grid.edgeY === Edge.Open ? splat(inflow) : get(columns + wrapped(from + k, ny) * stride));
  }
}

/** Past this many cells a shift changes nothing more, or goes round again. */
function usefulShift(shift: v128, grid: Grid): v128 {
  const ny = splat(allRows(grid));
  const kept = grid.edgeY === Edge.Periodic ? shift - ny * f64x2.trunc(shift / ny) : shift;
  return smaller(ny + all(8), larger(-ny - all(8), kept));
}

/** Leaves in the scratch the rows that land on `first` to `last`, and the contents that pass their faces. */
function moveColumns(
  first: i32,
  last: i32,
  columns: usize,
  cells: i32,
  shift: v128,
  grid: Grid,
  scheme: Scheme,
  inflow: f64,
  scratch: usize,
): void {
  gatherColumns(
    scratch + LINE,
    columns,
    first - cells - 1 - (scheme.order >> 1),
    last - first + scheme.order,
    grid,
    inflow,
  );
  contents(
    scratch + LINE + COLUMN_BYTES,
    scratch + LINE,
    PAIR,
    (last - first + 1) * PAIR,
    shift - f64x2.floor(shift),
    scheme,
    scratch,
  );
}

/** Shifts each column by `duration` times its v, from `field` into `out`, whose magnitudes it tallies if that `isMeasured`. */
export function shiftColumns(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  scheme: Scheme,
  field: usize,
  out: usize,
  velocity: Velocity,
  duration: f64,
  inflow: f64,
  isMeasured: bool,
  tallies: usize,
): void {
  const stride = grid.stride;
  const bytes = grid.nx * DOUBLE;
  for (let top = first; top < last; top += ROWS) {
    const bottom = min(top + ROWS, last);
    for (let o = 0; o < bytes; o += PAIR) {
      const shift = usefulShift(splat(duration) * get(velocity.v + o), grid);
      const second = i32(high(f64x2.floor(shift)));
      // Lanes that move by different whole numbers of cells take turns.
      for (let cells = i32(low(f64x2.floor(shift))), isFirst = true; ; cells = second, isFirst = false) {
        moveColumns(top, bottom, field + o, cells, shift, grid, scheme, inflow, scratch);
        let moved = scratch + LINE + (1 + (scheme.order >> 1)) * PAIR;
        let carried = scratch + LINE + COLUMN_BYTES;
        for (
          let p = out + top * stride + o, end = p + (bottom - top) * stride;
          p < end;
          p += stride, moved += PAIR, carried += PAIR
        ) {
          const value = flushToZero(get(moved) - (get(carried + PAIR) - get(carried)));
          put(p, isFirst ? value : lows(get(p), highs(value, value)));
        }
        if (cells === second) break;
      }
    }
    if (!isMeasured) continue;
    clearTallies(tallies, top, bottom);
    for (let j = top; j < bottom; j++) measureRow(tallyOf(tallies, j, MagnitudeTally.Peak), out + j * stride, bytes);
  }
}

/** What a shift carries through the face under row `face`: whole cells, and then a share of the next. */
function throughFace(
  face: i32,
  columns: usize,
  cells: i32,
  shift: v128,
  grid: Grid,
  scheme: Scheme,
  inflow: f64,
  scratch: usize,
): v128 {
  moveColumns(face, face, columns, cells, shift, grid, scheme, inflow, scratch);
  let sum = get(scratch + LINE + COLUMN_BYTES);
  for (let j = min(face, face - cells); j < max(face, face - cells); j++) {
    const isOutside = j < -ghostsPast(grid.rowsBefore, grid) || j >= grid.ny + ghostsPast(grid.rowsAfter, grid);
    const cell = isOutside ? splat(inflow) : get(columns + j * grid.stride);
    sum += cells < 0 ? -cell : cell;
  }
  return sum;
}

/** Adds to an end row's tally the sum that `shiftColumns` would carry out through the open edge beside it. */
export function shiftOutflow(
  scratch: usize,
  grid: Grid,
  scheme: Scheme,
  field: usize,
  velocity: Velocity,
  duration: f64,
  inflow: f64,
  isTop: bool,
  tallies: usize,
): void {
  let upward: f64 = 0;
  for (let o = 0; o < grid.nx * DOUBLE; o += PAIR) {
    const shift = usefulShift(splat(duration) * get(velocity.v + o), grid);
    const second = i32(high(f64x2.floor(shift)));
    let passed = all(0);
    for (let cells = i32(low(f64x2.floor(shift))), isFirst = true; ; cells = second, isFirst = false) {
      const both = throughFace(isTop ? grid.ny : 0, field + o, cells, shift, grid, scheme, inflow, scratch);
      passed = isFirst ? both : lows(passed, highs(both, both));
      if (cells === second) break;
    }
    upward += total(v128.and(passed, inRow(o, grid.nx * DOUBLE)));
  }
  addToTally(tallyOf(tallies, isTop ? grid.ny - 1 : 0, OutflowTally.Net), isTop ? upward : -upward);
}
