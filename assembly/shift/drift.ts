// Shifts along periodic rows, from a line of scratch.
import { all, DOUBLE, get, getSplat, independentTurns, PAIR, put, splat } from "../lanes/basic";
import { Scheme, Weights } from "../records";
import { cellsOf, pointsOf, Shifts } from "./plan";
import { contentAt, sixTerms } from "./stencils";

/** Adding this and taking it away makes zero of values under 1e-60, long before they turn subnormal. */
const FLUSH: f64 = 1e-44;

function flushed(value: v128): v128 {
  return value + all(FLUSH) - all(FLUSH);
}

/** `weights` is the first node's. @inline */
function linearStretch(out: usize, p: usize, bytes: i32, weights: usize, list: i32, points: i32): void {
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
  for (const end = out + bytes; out < end; out += PAIR, p += PAIR) {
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
    put(out, flushed(sum));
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
    put(out + o, flushed(get(moved + o) - (get(contents + o + DOUBLE) - get(contents + o))));
  }
}

/** Writes `line`, which has room for ghosts after it, to `row` with the shift of row `j`. WENO uses a `spare` line. */
export function driftRow(row: usize, line: usize, j: i32, shifts: Shifts, scheme: Scheme, spare: usize): void {
  const nx = shifts.length;
  const points = pointsOf(scheme);
  const weights = shifts.weights + j * DOUBLE;
  const isLinear = scheme.interpolation === Weights.Linear;
  for (let o = 0; o < points * DOUBLE; o += DOUBLE) store<f64>(line + nx * DOUBLE + o, load<f64>(line + o));
  if (scheme.interpolation === Weights.Weno)
    wenoContents(spare, line, (nx + 1) * DOUBLE, getSplat(weights), splat(scheme.epsilon), false);
  else if (!isLinear) wenoContents(spare, line, (nx + 1) * DOUBLE, getSplat(weights), splat(scheme.epsilon), true);
  // The row is made in two stretches: up to where its stencils wrap round, and then the rest.
  let start = -cellsOf(shifts, j) - (points >> 1);
  while (start < 0) start += nx;
  if (start >= nx) start -= nx;
  for (let done = 0, from = start * DOUBLE; done < nx * DOUBLE; done += nx * DOUBLE - from, from = 0) {
    const bytes = nx * DOUBLE - from - done;
    if (!isLinear) subtractContents(row + done, line + from + 3 * DOUBLE, spare + from, bytes);
    else if (points === 6) linearStretch(row + done, line + from, bytes, weights, shifts.listBytes, 6);
    else if (points === 8) linearStretch(row + done, line + from, bytes, weights, shifts.listBytes, 8);
    else linearStretch(row + done, line + from, bytes, weights, shifts.listBytes, 10);
  }
}
