// Shifts along periodic rows, from a line of scratch.
import { DOUBLE, get, getSplat, HAS_FOUR_LANES, independentTurns, PAIR, put, splat } from "../lanes/basic";
import { Scheme, Weights } from "../records";
import { cellsOf, pointsOf, Shifts } from "./plan";
import { contentAt, sixTerms } from "./stencils";

/** `weights` is the first node's. @inline */
function linearRow(out: usize, p: usize, bytes: i32, weights: usize, list: i32, points: i32): void {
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
  const o = outer * DOUBLE;
  const end = out + bytes;
  // Neighbouring pairs share most of their nodes, so four at a time need half of the loads.
  for (; outer === 0 && !HAS_FOUR_LANES && out + 3 * PAIR < end; out += 4 * PAIR, p += 4 * PAIR) {
    const f2 = get(p + 2 * DOUBLE);
    const f3 = get(p + 3 * DOUBLE);
    const f4 = get(p + 4 * DOUBLE);
    const f5 = get(p + 5 * DOUBLE);
    put(out, sixTerms(w0, w1, w2, w3, w4, w5, get(p), get(p + DOUBLE), f2, f3, f4, f5));
    const f6 = get(p + 6 * DOUBLE);
    const f7 = get(p + 7 * DOUBLE);
    put(out + PAIR, sixTerms(w0, w1, w2, w3, w4, w5, f2, f3, f4, f5, f6, f7));
    const f8 = get(p + 8 * DOUBLE);
    const f9 = get(p + 9 * DOUBLE);
    put(out + 2 * PAIR, sixTerms(w0, w1, w2, w3, w4, w5, f4, f5, f6, f7, f8, f9));
    put(out + 3 * PAIR, sixTerms(w0, w1, w2, w3, w4, w5, f6, f7, f8, f9, get(p + 10 * DOUBLE), get(p + 11 * DOUBLE)));
  }
  for (; out < end; out += PAIR, p += PAIR) {
    independentTurns();
    let sum = sixTerms(
      w0,
      w1,
      w2,
      w3,
      w4,
      w5,
      get(p + o),
      get(p + (o + DOUBLE)),
      get(p + (o + 2 * DOUBLE)),
      get(p + (o + 3 * DOUBLE)),
      get(p + (o + 4 * DOUBLE)),
      get(p + (o + 5 * DOUBLE)),
    );
    if (outer > 0) sum += before * get(p + (o - DOUBLE)) + after * get(p + (o + 6 * DOUBLE));
    if (outer > 1) sum += farBefore * get(p) + farAfter * get(p + 9 * DOUBLE);
    put(out, sum);
  }
}

function wenoContents(out: usize, p: usize, bytes: i32, share: v128, epsilon: v128, z: bool): void {
  for (const end = out + bytes; out < end; out += PAIR, p += PAIR) {
    independentTurns();
    put(out, contentAt(p, DOUBLE, share, epsilon, z));
  }
}

function subtractContents(out: usize, moved: usize, contents: usize, bytes: i32): void {
  for (let o = 0; o < bytes; o += PAIR) {
    independentTurns();
    put(out + o, get(moved + o) - (get(contents + o + DOUBLE) - get(contents + o)));
  }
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

/** Writes a line that has been wrapped to `row`, with the shift of row `j`. WENO uses a `spare` line. */
export function driftRow(row: usize, line: usize, j: i32, shifts: Shifts, scheme: Scheme, spare: usize): void {
  const bytes = shifts.length * DOUBLE;
  const points = pointsOf(scheme);
  const weights = shifts.weights + j * DOUBLE;
  const start = line + startOf(j, shifts, scheme) * DOUBLE;
  if (scheme.interpolation === Weights.Linear) {
    if (points === 6) linearRow(row, start, bytes, weights, shifts.listBytes, 6);
    else if (points === 8) linearRow(row, start, bytes, weights, shifts.listBytes, 8);
    else linearRow(row, start, bytes, weights, shifts.listBytes, 10);
    return;
  }
  const share = getSplat(weights);
  if (scheme.interpolation === Weights.Weno)
    wenoContents(spare, start, bytes + DOUBLE, share, splat(scheme.epsilon), false);
  else wenoContents(spare, start, bytes + DOUBLE, share, splat(scheme.epsilon), true);
  subtractContents(row, start + 3 * DOUBLE, spare, bytes);
}
