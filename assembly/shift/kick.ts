// Shifts along the columns. Neighbours that move by the same number of whole cells make a run, whose stencils lie side
// by side. A run of odd length spills into the next, which is done after it.
import { OutflowTally } from "../edges/sides";
import { addToTally, tallyOf, total } from "../grid/reduce";
import { all, DOUBLE, get, independentTurns, inRow, PAIR, put, splat } from "../lanes/basic";
import { Edge, Grid, isDivided, Scheme, Weights } from "../records";
import { cellsOf, pointsOf, runEndOf, Shifts } from "./plan";
import { contentAt, sixTerms } from "./stencils";

/** Linear weights shift this many rows at a time, which share their loads. */
export const KICK_ROWS: i32 = 8;
/** The most rows that those come from. */
export const KICK_SOURCES: i32 = KICK_ROWS + 9;

/** The rows that can be read past one end of a divided grid, which has `beyond` more there. */
function ghostsPast(beyond: i32, grid: Grid): i32 {
  return grid.edgeY === Edge.Periodic && isDivided(grid) ? grid.reach : min(beyond, grid.reach);
}

/** @inline */
function canRead(first: i32, count: i32, grid: Grid): bool {
  if (first >= 0 && first + count <= grid.ny) return true;
  return first >= -ghostsPast(grid.rowsBefore, grid) && first + count <= grid.ny + ghostsPast(grid.rowsAfter, grid);
}

/** Copies part of some rows to `spare`, a stride apart. Past an open edge they hold the inflow. */
function gather(spare: usize, columns: usize, first: i32, count: i32, bytes: i32, grid: Grid, inflow: f64): usize {
  const ny = grid.ny;
  for (let j = first, out = spare; j < first + count; j++, out += grid.stride) {
    const isHere = canRead(j, 1, grid);
    if (!isHere && grid.edgeY === Edge.Open) for (let o = 0; o < bytes; o += PAIR) put(out + o, splat(inflow));
    else {
      const row = columns + (isHere ? j : ((j % ny) + ny) % ny) * grid.stride;
      for (let o = 0; o < bytes; o += PAIR) put(out + o, get(row + o));
    }
  }
  return spare;
}

/** Where to read `count` rows from `first`, wherever those lie. @inline */
function rowsFrom(spare: usize, columns: usize, first: i32, count: i32, bytes: i32, grid: Grid, inflow: f64): usize {
  return canRead(first, count, grid)
    ? columns + first * grid.stride
    : gather(spare, columns, first, count, bytes, grid, inflow);
}

/** KICK_ROWS rows of a run, from the six nodes nearest their feet. */
function nearTerms(out: usize, apart: i32, p: usize, stride: i32, weights: usize, list: i32, bytes: i32): void {
  for (const end = p + bytes; p < end; p += PAIR, out += PAIR, weights += PAIR) {
    independentTurns();
    const w0 = get(weights);
    const w1 = get(weights + list);
    const w2 = get(weights + list + list);
    const w3 = get(weights + list + list + list);
    const w4 = get(weights + list + list + list + list);
    const w5 = get(weights + list + list + list + list + list);
    let row = p;
    const f0 = get(row);
    row += stride;
    const f1 = get(row);
    row += stride;
    const f2 = get(row);
    row += stride;
    const f3 = get(row);
    row += stride;
    const f4 = get(row);
    let line = out;
    row += stride;
    const f5 = get(row);
    put(line, sixTerms(w0, w1, w2, w3, w4, w5, f0, f1, f2, f3, f4, f5));
    row += stride;
    line += apart;
    const f6 = get(row);
    put(line, sixTerms(w0, w1, w2, w3, w4, w5, f1, f2, f3, f4, f5, f6));
    row += stride;
    line += apart;
    const f7 = get(row);
    put(line, sixTerms(w0, w1, w2, w3, w4, w5, f2, f3, f4, f5, f6, f7));
    row += stride;
    line += apart;
    const f8 = get(row);
    put(line, sixTerms(w0, w1, w2, w3, w4, w5, f3, f4, f5, f6, f7, f8));
    row += stride;
    line += apart;
    const f9 = get(row);
    put(line, sixTerms(w0, w1, w2, w3, w4, w5, f4, f5, f6, f7, f8, f9));
    row += stride;
    line += apart;
    const f10 = get(row);
    put(line, sixTerms(w0, w1, w2, w3, w4, w5, f5, f6, f7, f8, f9, f10));
    row += stride;
    line += apart;
    const f11 = get(row);
    put(line, sixTerms(w0, w1, w2, w3, w4, w5, f6, f7, f8, f9, f10, f11));
    row += stride;
    line += apart;
    const f12 = get(row);
    put(line, sixTerms(w0, w1, w2, w3, w4, w5, f7, f8, f9, f10, f11, f12));
  }
}

function addTwoTerms(out: usize, before: v128, p: usize, after: v128, gap: i32): void {
  put(out, get(out) + (before * get(p) + after * get(p + gap)));
}

function addToFour(out: usize, apart: i32, before: v128, p: usize, stride: i32, after: v128, gap: i32): void {
  addTwoTerms(out, before, p, after, gap);
  addTwoTerms(out + apart, before, p + stride, after, gap);
  addTwoTerms(out + apart + apart, before, p + stride + stride, after, gap);
  addTwoTerms(out + apart + apart + apart, before, p + stride + stride + stride, after, gap);
}

/** Adds to them a node on each side, the second being `span` nodes after the first. */
function farTerms(
  out: usize,
  apart: i32,
  p: usize,
  stride: i32,
  weights: usize,
  list: i32,
  bytes: i32,
  span: i32,
): void {
  const gap = span * stride;
  const listGap = span * list;
  for (const end = p + bytes; p < end; p += PAIR, out += PAIR, weights += PAIR) {
    independentTurns();
    const before = get(weights);
    const after = get(weights + listGap);
    addToFour(out, apart, before, p, stride, after, gap);
    addToFour(out + 4 * apart, apart, before, p + 4 * stride, stride, after, gap);
  }
}

/** Writes KICK_ROWS rows from row `j` on, `apart` bytes apart, shifted with linear weights. */
export function kickLinear(
  out: usize,
  apart: i32,
  j: i32,
  field: usize,
  shifts: Shifts,
  points: i32,
  grid: Grid,
  inflow: f64,
  spare: usize,
): void {
  const stride = grid.stride;
  const list = shifts.listBytes;
  const outer = (points - 6) >> 1;
  for (let i = 0; i < grid.nx; i = runEndOf(shifts, i)) {
    const o = i * DOUBLE;
    const bytes = runEndOf(shifts, i) * DOUBLE - o;
    const first = j - cellsOf(shifts, i) - (points >> 1);
    const p = rowsFrom(spare, field + o, first, points + KICK_ROWS - 1, bytes, grid, inflow);
    const weights = shifts.weights + o;
    nearTerms(out + o, apart, p + outer * stride, stride, weights + outer * list, list, bytes);
    for (let k = 0; k < outer; k++)
      farTerms(out + o, apart, p + k * stride, stride, weights + k * list, list, bytes, points - 1 - 2 * k);
  }
}

function wenoRun(
  out: usize,
  below: usize,
  above: usize,
  p: usize,
  stride: i32,
  shares: usize,
  bytes: i32,
  epsilon: v128,
  z: bool,
): void {
  for (let o = 0; o < bytes; o += PAIR) {
    independentTurns();
    const content = contentAt(p + o, stride, get(shares + o), epsilon, z);
    const moved = get(p + o + 2 * stride) - (content - get(below + o));
    put(above + o, content);
    put(out + o, moved);
  }
}

/** Writes row `j`, shifted with WENO weights. Given what passes the faces `below` it, this finds what passes those `above`. */
export function kickWeno(
  out: usize,
  below: usize,
  above: usize,
  j: i32,
  field: usize,
  shifts: Shifts,
  scheme: Scheme,
  grid: Grid,
  inflow: f64,
  spare: usize,
): void {
  const stride = grid.stride;
  const epsilon = splat(scheme.epsilon);
  for (let i = 0; i < grid.nx; i = runEndOf(shifts, i)) {
    const o = i * DOUBLE;
    const bytes = runEndOf(shifts, i) * DOUBLE - o;
    const p = rowsFrom(spare, field + o, j - cellsOf(shifts, i) - 2, 5, bytes, grid, inflow);
    const shares = shifts.weights + o;
    if (scheme.interpolation === Weights.Weno)
      wenoRun(out + o, below + o, above + o, p, stride, shares, bytes, epsilon, false);
    else wenoRun(out + o, below + o, above + o, p, stride, shares, bytes, epsilon, true);
  }
}

/** The same content with linear weights. A cell's part in it is the running sum of the weights, from the nearer end. */
export function linearContent(p: usize, stride: i32, weights: usize, list: i32, points: i32): v128 {
  let content = all(0);
  let running = all(0);
  for (let k = 0; k < points - 1; k++, p += stride, weights += list) {
    running += get(weights);
    content += (2 * k + 1 < points ? running : running - all(1)) * get(p);
  }
  return content;
}

/** Adds to an end row's tally the sum that a kick carries out through the open edge beside it. */
export function kickOutflow(
  scratch: usize,
  grid: Grid,
  scheme: Scheme,
  field: usize,
  shifts: Shifts,
  inflow: f64,
  isTop: bool,
  tallies: usize,
): void {
  const stride = grid.stride;
  const points = pointsOf(scheme);
  const face = isTop ? grid.ny : 0;
  let upward = all(0);
  for (let i = 0; i < grid.nx; i = runEndOf(shifts, i)) {
    const bytes = (runEndOf(shifts, i) - i) * DOUBLE;
    const cells = cellsOf(shifts, i);
    const columns = field + i * DOUBLE;
    const weights = shifts.weights + i * DOUBLE;
    const p = rowsFrom(scratch, columns, face - cells - (points >> 1), points - 1, bytes, grid, inflow);
    for (let o = 0; o < bytes; o += PAIR) {
      const content =
        scheme.interpolation === Weights.Linear
          ? linearContent(p + o, stride, weights + o, shifts.listBytes, points)
          : contentAt(p + o, stride, get(weights + o), splat(scheme.epsilon), scheme.interpolation === Weights.WenoZ);
      upward += v128.and(content, inRow(o, bytes));
    }
    for (let j = min(face, face - cells); j < max(face, face - cells); j++) {
      const row = rowsFrom(scratch, columns, j, 1, bytes, grid, inflow);
      for (let o = 0; o < bytes; o += PAIR)
        upward += v128.and(cells < 0 ? -get(row + o) : get(row + o), inRow(o, bytes));
    }
  }
  addToTally(tallyOf(tallies, isTop ? grid.ny - 1 : 0, OutflowTally.Net), isTop ? total(upward) : -total(upward));
}
