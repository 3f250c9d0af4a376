// The feet of the characteristics, as Taylor series in the share s of the step that has passed.
//
// With W = dt (u, v) = W0 + W1 s + W2 s^2, the distance b by which a node's foot lags behind it obeys
// b_s + W . grad b = W. Matching powers of s in b = b1 s + b2 s^2 + ... gives
//
//     k b_k = W_(k-1) - sum over m < k of W_(k-1-m) . grad b_m
//
// which needs central differences only: no interpolation, and one series for all the stages. The
// integral of div W along the path obeys the same equation, and is a third component.
//
// Rows pass through a ring. Each term is worked out as many rows ahead as the later terms' stencils need.

import { clearTallies, measureRow, tallyOf } from "../grid/reduce";
import { all, DOUBLE, get, independentTurns, PAIR, put, splat } from "../lanes/basic";
import { exp } from "../lanes/elementary";
import { Grid, hasOpenEnd, Motion, TILE_BYTES, Velocity } from "../records";

const MARGIN: i32 = 12 * DOUBLE;
const ROW: i32 = TILE_BYTES + 2 * MARGIN;
// The rows of one component. W0 is b1 too.
const W0: i32 = 0;
const W1: i32 = ROW;
const W2: i32 = 2 * ROW;
const B2: i32 = 3 * ROW;
const B3: i32 = 4 * ROW;
const B4: i32 = 5 * ROW;
/** By how much the spare sample differs from the parabola through the other three. */
const MISFIT: i32 = 6 * ROW;
export const X: i32 = 0;
export const Y: i32 = 7 * ROW;
const DIVERGENCE: i32 = 14 * ROW;
const SLOT: i32 = 21 * ROW;
export const TRACE_SCRATCH: i32 = 16 * SLOT;

/** Where the ring keeps row `j`. In 1D all rows are one. */
export function slotOf(ring: usize, j: i32, grid: Grid, motion: Motion): usize {
  const mask = grid.stride === 0 ? 0 : motion.divergent ? 15 : 7;
  return ring + MARGIN + (j & mask) * SLOT;
}

/** How many rows ahead term `k` is made. Term 0 is the velocity. */
function lead(k: i32, motion: Motion): i32 {
  // Second-order differences keep the feet's order for all but b1. The divergence needs fourth order throughout.
  if (motion.divergent) return 2 * (motion.order - k);
  return k < 2 && motion.order > 1 ? motion.order : motion.order - max(k, 1);
}

/** The rows before the first that `advanceTrace` must be called for. */
export function traceRunUp(grid: Grid, motion: Motion): i32 {
  return grid.stride === 0 ? 0 : 2 * lead(0, motion);
}

/** Twice the derivative from the values one and two nodes to each side. */
function doubleSlope(far: usize, near: usize, next: usize, beyond: usize, wide: bool): v128 {
  const inner = get(next) - get(near);
  return wide ? all(4 / 3) * inner - all(1 / 6) * (get(beyond) - get(far)) : inner;
}

function doubleSlopeAlong(p: usize, wide: bool): v128 {
  return doubleSlope(p - 2 * DOUBLE, p - DOUBLE, p + DOUBLE, p + 2 * DOUBLE, wide);
}

/** Twice W . grad b, for the term at `b` in five slots, of which `here` is the middle one. */
function carried(
  u: v128,
  v: v128,
  b: i32,
  far: usize,
  near: usize,
  here: usize,
  next: usize,
  beyond: usize,
  wide: bool,
): v128 {
  return u * doubleSlopeAlong(here + b, wide) + v * doubleSlope(far + b, near + b, next + b, beyond + b, wide);
}

/** b_k for one component, at one pair. */
function term(k: i32, c: i32, far: usize, near: usize, here: usize, next: usize, beyond: usize, wide: bool): v128 {
  const u0 = get(here + X + W0);
  const v0 = get(here + Y + W0);
  if (k === 2)
    return all(1 / 2) * get(here + c + W1) - all(1 / 4) * carried(u0, v0, c + W0, far, near, here, next, beyond, true);
  const u1 = get(here + X + W1);
  const v1 = get(here + Y + W1);
  const first = carried(u0, v0, c + (k === 3 ? B2 : B3), far, near, here, next, beyond, wide);
  const second = carried(u1, v1, c + (k === 3 ? W0 : B2), far, near, here, next, beyond, wide);
  if (k === 3) return all(1 / 3) * get(here + c + W2) - all(1 / 6) * (first + second);
  const third = carried(get(here + X + W2), get(here + Y + W2), c + W0, far, near, here, next, beyond, wide);
  return all(-1 / 8) * (first + second + third);
}

/** @inline */
function putDivergence(far: usize, near: usize, here: usize, next: usize, beyond: usize): void {
  for (let w = W0; w <= W2; w += ROW) {
    const alongY = doubleSlope(far + Y + w, near + Y + w, next + Y + w, beyond + Y + w, true);
    put(here + DIVERGENCE + w, all(0.5) * (doubleSlopeAlong(here + X + w, true) + alongY));
  }
}

/** Term `k` along a row; term 1 is the divergence of the velocity. @inline */
function termRow(k: i32, j: i32, bytes: i32, ring: usize, grid: Grid, motion: Motion, divergent: bool): void {
  const margin = ((lead(k, motion) + 1) >> 1) * PAIR;
  const out = k === 2 ? B2 : k === 3 ? B3 : B4;
  let far = slotOf(ring, j - 2, grid, motion) - margin;
  let near = slotOf(ring, j - 1, grid, motion) - margin;
  let here = slotOf(ring, j, grid, motion) - margin;
  let next = slotOf(ring, j + 1, grid, motion) - margin;
  let beyond = slotOf(ring, j + 2, grid, motion) - margin;
  for (
    const end = here + bytes + 2 * margin;
    here < end;
    far += PAIR, near += PAIR, here += PAIR, next += PAIR, beyond += PAIR
  ) {
    if (!divergent) independentTurns();
    if (k === 1) putDivergence(far, near, here, next, beyond);
    else {
      put(here + X + out, term(k, X, far, near, here, next, beyond, divergent));
      put(here + Y + out, term(k, Y, far, near, here, next, beyond, divergent));
      if (divergent) put(here + DIVERGENCE + out, term(k, DIVERGENCE, far, near, here, next, beyond, true));
    }
  }
}

function rowOf(velocity: usize, component: i32, j: i32): usize {
  const record = changetype<Velocity>(velocity);
  return component === X ? record.u + j * record.uStride : record.v + j * record.vStride;
}

/** W0, W1 and W2 for one component, from the three arrays that describe the motion. */
function velocityRow(component: i32, j: i32, column: i32, bytes: i32, slot: usize, motion: Motion): void {
  const margin = ((lead(0, motion) + 1) >> 1) * PAIR;
  const first = rowOf(motion.first, component, j) + column - margin;
  const second = rowOf(motion.second, component, j) + column - margin;
  const third = rowOf(motion.third, component, j) + column - margin;
  const out = slot + component - margin;
  const dt = splat(motion.dt);
  const shared = splat(motion.sharedPart);
  const slopeBySecond = splat(motion.slopeBySecond);
  const slopeByThird = splat(motion.slopeByThird);
  const curveBySecond = splat(motion.curveBySecond);
  const curveByThird = splat(motion.curveByThird);
  for (let o = 0; o < bytes + 2 * margin; o += PAIR) {
    independentTurns();
    const a = get(first + o);
    const b = get(second + o) - shared * a;
    const c = get(third + o) - shared * a;
    put(out + o + W0, dt * a);
    put(out + o + W1, slopeBySecond * b + slopeByThird * c);
    put(out + o + W2, curveBySecond * b + curveByThird * c);
  }
}

/** Whether term `k` is wanted yet, at the call for row `j` of a range that starts at `first`. */
function isDue(k: i32, j: i32, first: i32, motion: Motion): bool {
  return k <= motion.order && j + 2 * lead(k, motion) >= first;
}

/** Moves the ring on, so that from row `first` it holds the series of row `j`. */
export function advanceTrace(
  ring: usize,
  j: i32,
  first: i32,
  column: i32,
  bytes: i32,
  grid: Grid,
  motion: Motion,
): void {
  const ahead = j + lead(0, motion);
  velocityRow(X, ahead, column, bytes, slotOf(ring, ahead, grid, motion), motion);
  velocityRow(Y, ahead, column, bytes, slotOf(ring, ahead, grid, motion), motion);
  if (motion.divergent) {
    for (let k = 1; isDue(k, j, first, motion); k++) termRow(k, j + lead(k, motion), bytes, ring, grid, motion, true);
  } else {
    if (isDue(2, j, first, motion)) termRow(2, j + lead(2, motion), bytes, ring, grid, motion, false);
    if (isDue(3, j, first, motion)) termRow(3, j + lead(3, motion), bytes, ring, grid, motion, false);
    if (isDue(4, j, first, motion)) termRow(4, j, bytes, ring, grid, motion, false);
  }
}

/** The misfit's share of the velocity at `s`. */
export function cubicAt(s: f64, motion: Motion): f64 {
  return s * (motion.cubic1 + s * (motion.cubic2 + s * motion.cubic3));
}

function cubicIntegral(s: f64, motion: Motion): f64 {
  return s * s * (motion.cubic1 / 2 + s * (motion.cubic2 / 3 + (s * motion.cubic3) / 4));
}

/** Sums the series at `p` for two instants. @inline */
function seriesRows(
  outA: usize,
  outB: usize,
  p: usize,
  spare: usize,
  bytes: i32,
  nodeA: f64,
  nodeB: f64,
  motion: Motion,
  order: i32,
  hasMisfit: bool,
  isFirst: bool,
  isUsual: bool,
): void {
  const a = splat(nodeA);
  const b = splat(nodeB);
  const backA = splat(-nodeA);
  const backB = splat(-nodeB);
  const cubicA = splat(cubicIntegral(nodeA, motion));
  const cubicB = splat(cubicIntegral(nodeB, motion));
  const dt = splat(motion.dt);
  const spareAt = splat(motion.spareAt);
  for (let o = 0; o < bytes; o += PAIR, p += PAIR) {
    if (isUsual) independentTurns();
    const b1 = get(p + W0);
    const b2 = order < 2 ? all(0) : get(p + B2);
    const b3 = order < 3 ? all(0) : get(p + B3);
    const b4 = order < 4 ? all(0) : get(p + B4);
    const footA = backA * (b1 + a * (b2 + a * (order < 4 ? b3 : b3 + a * b4)));
    const footB = backB * (b1 + b * (b2 + b * (order < 4 ? b3 : b3 + b * b4)));
    if (hasMisfit && isFirst)
      put(p + MISFIT, dt * get(spare + o) - (b1 + spareAt * (get(p + W1) + spareAt * get(p + W2))));
    const misfit = hasMisfit ? get(p + MISFIT) : b1;
    put(outA + o, hasMisfit ? footA - cubicA * misfit : footA);
    put(outB + o, hasMisfit ? footB - cubicB * misfit : footB);
  }
}

/** One component of -b at two instants: the feet's offsets from their nodes, in cells. A row's first call also finds its misfit. */
export function feetRows(
  outA: usize,
  outB: usize,
  slot: usize,
  component: i32,
  j: i32,
  column: i32,
  bytes: i32,
  nodeA: f64,
  nodeB: f64,
  motion: Motion,
  isFirst: bool,
): void {
  const p = slot + component;
  const order = motion.order;
  const hasMisfit = motion.spare !== 0 && component !== DIVERGENCE;
  const spare = hasMisfit ? rowOf(motion.spare, component, j) + column : 0;
  // The usual kinds of motion get loops of their own.
  if (order === 4 && hasMisfit && isFirst)
    seriesRows(outA, outB, p, spare, bytes, nodeA, nodeB, motion, 4, true, true, true);
  else if (order === 4 && !hasMisfit)
    seriesRows(outA, outB, p, spare, bytes, nodeA, nodeB, motion, 4, false, false, true);
  else if (order === 3 && !hasMisfit)
    seriesRows(outA, outB, p, spare, bytes, nodeA, nodeB, motion, 3, false, false, true);
  else seriesRows(outA, outB, p, spare, bytes, nodeA, nodeB, motion, order, hasMisfit, isFirst, false);
}

/** exp(-integral of div) at two instants: the factors by which the field has grown along the paths. */
export function gainRows(
  outA: usize,
  outB: usize,
  slot: usize,
  bytes: i32,
  nodeA: f64,
  nodeB: f64,
  motion: Motion,
): void {
  feetRows(outA, outB, slot, DIVERGENCE, 0, 0, bytes, nodeA, nodeB, motion, false);
  for (let o = 0; o < bytes; o += PAIR) {
    const gainA = exp(get(outA + o));
    const gainB = exp(get(outB + o));
    put(outA + o, gainA);
    put(outB + o, gainB);
  }
}

/** One component of the sum of b W f over stages, from the sums of b f, b s f, b s^2 f and b cubic(s) f. */
export function carriedFlux(p: usize, sum: v128, first: v128, second: v128, cubic: v128, hasMisfit: bool): v128 {
  const parabola = sum * get(p + W0) + first * get(p + W1) + second * get(p + W2);
  return hasMisfit ? parabola + cubic * get(p + MISFIT) : parabola;
}

/** Largest magnitudes, each followed by the sum that `measureRow` keeps with it. */
export enum FeetTally {
  PeakX = 0,
  PeakY = 2,
  /** The series' last term, which tells whether the step is too long for it. */
  LastTerm = 4,
  /** The term that bends the paths. It is measured only on a grid with an open edge. */
  SecondTerm = 6,
}

/** Traces whole rows into the arrays of `feet`, at the share `node` of the step. */
export function traceFeet(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  motion: Motion,
  node: f64,
  feet: Velocity,
  tallies: usize,
): void {
  const rowBytes = grid.nx * DOUBLE;
  const lastTerm = motion.order === 1 ? W0 : B2 + (motion.order - 2) * ROW;
  const hasOpenEdge = hasOpenEnd(grid.edgeX) || hasOpenEnd(grid.edgeY);
  clearTallies(tallies, first, last);
  for (let column = 0; column < rowBytes; column += TILE_BYTES) {
    const bytes = min(TILE_BYTES, rowBytes - column);
    for (let j = first - traceRunUp(grid, motion); j < last; j++) {
      advanceTrace(scratch, j, first, column, bytes, grid, motion);
      const slot = slotOf(scratch, j, grid, motion);
      for (let axis = 0; axis < 2 && j >= first; axis++) {
        const out = (axis === 0 ? feet.u : feet.v) + j * grid.stride + column;
        feetRows(out, out, slot, axis * Y, j, column, bytes, node, node, motion, true);
        measureRow(tallyOf(tallies, j, axis === 0 ? FeetTally.PeakX : FeetTally.PeakY), out, bytes);
        measureRow(tallyOf(tallies, j, FeetTally.LastTerm), slot + axis * Y + lastTerm, bytes);
        if (hasOpenEdge && motion.order > 1)
          measureRow(tallyOf(tallies, j, FeetTally.SecondTerm), slot + axis * Y + B2, bytes);
      }
    }
  }
}
