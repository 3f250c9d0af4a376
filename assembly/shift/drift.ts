// Shifts along periodic rows, from a line of scratch. Each new value is also added to the sum down its column.
import {
  all,
  DOUBLE,
  get,
  getSplat,
  HAS_FOUR_LANES,
  high,
  independentTurns,
  larger,
  low,
  magnitude,
  PAIR,
  put,
  splat,
} from "../lanes/basic";
import { Scheme, Weights } from "../records";
import { cellsOf, pointsOf, Shifts } from "./plan";
import { contentAt, sixTerms } from "./stencils";

/** Returns the new peak. The lane past an odd row's end holds its first node again. */
function putAndSum(out: usize, sums: usize, value: v128, peak: v128): v128 {
  put(out, value);
  put(sums, get(sums) + value);
  return larger(peak, magnitude(value));
}

function node(p: usize, k: i32): v128 {
  return get(p + k * DOUBLE);
}

/** Returns the peak. `weights` is the first node's. */
function linearRow(out: usize, sums: usize, p: usize, bytes: i32, weights: usize, list: i32, points: i32): v128 {
  const outer = (points - 6) >> 1;
  const near = weights + outer * list;
  const w0 = getSplat(near);
  const w1 = getSplat(near + list);
  const w2 = getSplat(near + 2 * list);
  const w3 = getSplat(near + 3 * list);
  const w4 = getSplat(near + 4 * list);
  const w5 = getSplat(near + 5 * list);
  const before = outer > 0 ? getSplat(near - list) : w0;
  const after = outer > 0 ? getSplat(near + 6 * list) : w0;
  const farBefore = outer > 1 ? getSplat(weights) : w0;
  const farAfter = outer > 1 ? getSplat(near + 7 * list) : w0;
  const end = out + bytes;
  let peak = all(0);
  // Neighbouring pairs share most of their nodes, so four at a time need half of the loads.
  for (; outer === 0 && !HAS_FOUR_LANES && out + 3 * PAIR < end; out += 4 * PAIR, sums += 4 * PAIR, p += 4 * PAIR) {
    const f2 = node(p, 2);
    const f3 = node(p, 3);
    const f4 = node(p, 4);
    const f5 = node(p, 5);
    peak = putAndSum(out, sums, sixTerms(w0, w1, w2, w3, w4, w5, node(p, 0), node(p, 1), f2, f3, f4, f5), peak);
    const f6 = node(p, 6);
    const f7 = node(p, 7);
    peak = putAndSum(out + PAIR, sums + PAIR, sixTerms(w0, w1, w2, w3, w4, w5, f2, f3, f4, f5, f6, f7), peak);
    const f8 = node(p, 8);
    const f9 = node(p, 9);
    peak = putAndSum(out + 2 * PAIR, sums + 2 * PAIR, sixTerms(w0, w1, w2, w3, w4, w5, f4, f5, f6, f7, f8, f9), peak);
    const last = sixTerms(w0, w1, w2, w3, w4, w5, f6, f7, f8, f9, node(p, 10), node(p, 11));
    peak = putAndSum(out + 3 * PAIR, sums + 3 * PAIR, last, peak);
  }
  for (; out < end; out += PAIR, sums += PAIR, p += PAIR) {
    independentTurns();
    const q = p + outer * DOUBLE;
    let sum = sixTerms(w0, w1, w2, w3, w4, w5, node(q, 0), node(q, 1), node(q, 2), node(q, 3), node(q, 4), node(q, 5));
    if (outer > 0) sum += before * node(p, outer - 1) + after * node(q, 6);
    if (outer > 1) sum += farBefore * node(p, 0) + farAfter * node(q, 7);
    peak = putAndSum(out, sums, sum, peak);
  }
  return peak;
}

function wenoContents(out: usize, p: usize, bytes: i32, share: v128, epsilon: v128, z: bool): void {
  for (const end = out + bytes; out < end; out += PAIR, p += PAIR) {
    independentTurns();
    put(out, contentAt(p, DOUBLE, share, epsilon, z));
  }
}

function subtractContents(out: usize, sums: usize, moved: usize, contents: usize, bytes: i32): v128 {
  let peak = all(0);
  for (let o = 0; o < bytes; o += PAIR) {
    independentTurns();
    peak = putAndSum(out + o, sums + o, get(moved + o) - (get(contents + o + DOUBLE) - get(contents + o)), peak);
  }
  return peak;
}

/** The bytes that a line needs on each side for its ghosts. */
export function ghostRoom(nx: i32): i32 {
  return 64 * ((nx >> 4) + 2);
}

/** Where the stencil of the first node of row `j` starts, which is within half a line of that node. @inline */
function startOf(j: i32, shifts: Shifts, scheme: Scheme): i32 {
  const nx = shifts.length;
  const cells = cellsOf(shifts, j);
  return (2 * cells > nx ? nx - cells : 2 * cells < -nx ? -nx - cells : -cells) - (pointsOf(scheme) >> 1);
}

/** Gives the line of row `j` the ghosts that its drift reads. Those of a short line are copies of each other. @inline */
export function wrapLine(line: usize, j: i32, shifts: Shifts, scheme: Scheme): void {
  const bytes = shifts.length * DOUBLE;
  const start = line + startOf(j, shifts, scheme) * DOUBLE;
  for (let p = line, end = start + pointsOf(scheme) * DOUBLE; p < end; p += DOUBLE) store<f64>(p + bytes, load<f64>(p));
  for (let p = line - DOUBLE; p >= start; p -= DOUBLE) store<f64>(p, load<f64>(p + bytes));
}

/** Writes a line that has been wrapped to `row`, with the shift of row `j`, and tallies its peak. WENO uses a `spare` line. */
export function driftRow(
  row: usize,
  sums: usize,
  line: usize,
  j: i32,
  shifts: Shifts,
  scheme: Scheme,
  spare: usize,
  tally: usize,
): void {
  const bytes = shifts.length * DOUBLE;
  const points = pointsOf(scheme);
  const weights = shifts.weights + j * DOUBLE;
  const start = line + startOf(j, shifts, scheme) * DOUBLE;
  const list = shifts.listBytes;
  let peak: v128;
  if (scheme.interpolation !== Weights.Linear) {
    const faces = bytes + DOUBLE + (bytes % PAIR);
    const epsilon = splat(scheme.epsilon);
    if (scheme.interpolation === Weights.Weno) wenoContents(spare, start, faces, getSplat(weights), epsilon, false);
    else wenoContents(spare, start, faces, getSplat(weights), epsilon, true);
    peak = subtractContents(row, sums, start + 3 * DOUBLE, spare, bytes);
  } else if (points === 6) peak = linearRow(row, sums, start, bytes, weights, list, 6);
  else if (points === 8) peak = linearRow(row, sums, start, bytes, weights, list, 8);
  else peak = linearRow(row, sums, start, bytes, weights, list, 10);
  store<f64>(tally, max(low(peak), high(peak)));
}
