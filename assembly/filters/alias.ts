// Damps the shortest waves: f - strength D'D f, where D is a scaled sixth difference along one axis. On a periodic
// line that multiplies a mode by 1 - strength sin^12(xi / 2). Differences that would cross an edge are left out, so
// on any line the sum is kept, the l2 norm cannot grow, and polynomials up to the fifth degree are untouched.

import { addMeasures, clearTallies, tallyOf } from "../grid/reduce";
import { Clip, holdRow } from "../interpolation/clip";
import {
  all,
  DOUBLE,
  get,
  getSplat,
  independentTurns,
  inRow,
  larger,
  low,
  PAIR,
  put,
  splat,
  square,
  twice,
} from "../lanes/basic";
import { AddressOf, allRows, Edge, Grid, Velocity } from "../records";

const SPAN: i32 = 6;
/** The ghosts that `filterAlong` reads. */
export const FILTER_HALO: i32 = SPAN;
const DIFFERENCE = memory.data<f64>([1 / 64, -6 / 64, 15 / 64, -20 / 64, 15 / 64, -6 / 64, 1 / 64]);

/** Writes what node `k` of a line takes from the nodes `k - SPAN` to `k + SPAN`. */
function filterWeights(weights: usize, k: i32, count: i32, edge: Edge, strength: f64): void {
  memory.fill(weights, 0, (2 * SPAN + 1) * DOUBLE);
  for (let own = 0; own <= SPAN; own++) {
    const isInside = edge === Edge.Periodic || (k - own >= 0 && k - own + SPAN < count);
    for (let other = 0; isInside && other <= SPAN; other++) {
      const place = weights + (SPAN + other - own) * DOUBLE;
      const product = load<f64>(DIFFERENCE + own * DOUBLE) * load<f64>(DIFFERENCE + other * DOUBLE);
      store<f64>(place, load<f64>(place) - strength * product);
    }
  }
}

/** The weights sum to zero, so they may act on departures from the node, which keeps a flat field exactly flat. */
function filtered(node: usize, step: i32, weights: usize): v128 {
  const own = get(node);
  let change = all(0);
  for (let k = SPAN; k > 0; k--) {
    const behind = getSplat(weights + (SPAN - k) * DOUBLE) * (get(node - k * step) - own);
    change += behind + getSplat(weights + (SPAN + k) * DOUBLE) * (get(node + k * step) - own);
  }
  return own + change;
}

/** The same where no difference crosses an edge. The weights are those of the twelfth difference. @inline */
function filterRow(out: usize, node: usize, bytes: i32, step: i32, strength: f64): void {
  const share = splat(strength / 4096);
  for (const end = out + bytes; out < end; out += PAIR, node += PAIR) {
    independentTurns();
    const own = twice(get(node));
    const near =
      all(792) * bend(node, step, own) - all(495) * bend(node, 2 * step, own) + all(220) * bend(node, 3 * step, own);
    const far = all(12) * bend(node, 5 * step, own) - all(66) * bend(node, 4 * step, own) - bend(node, 6 * step, own);
    put(out, get(node) + share * (near + far));
  }
}

function bend(node: usize, step: i32, twiceOwn: v128): v128 {
  return get(node - step) + get(node + step) - twiceOwn;
}

/** Filters `source`, which needs SPAN ghosts along the axis, into `out`. Along y, a `clip` keeps the result in its bounds. */
export function filterAlong(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  out: usize,
  source: usize,
  strength: f64,
  alongX: bool,
  clip: AddressOf<Clip>,
): void {
  const nx = grid.nx;
  const stride = grid.stride;
  const bytes = nx * DOUBLE;
  for (let j = first, o = j * stride; j < last; j++, o += stride) {
    const inWhole = j + grid.rowsBefore;
    if (alongX) filterRow(out + o, source + o, bytes, DOUBLE, strength);
    else if (grid.edgeY === Edge.Periodic || (inWhole >= SPAN && inWhole < allRows(grid) - SPAN))
      filterRow(out + o, source + o, bytes, stride, strength);
    else {
      filterWeights(scratch, inWhole, allRows(grid), grid.edgeY, strength);
      for (let k = o; k < o + bytes; k += PAIR) put(out + k, filtered(source + k, stride, scratch));
    }
    if (clip !== 0) holdRow(out + o, bytes, changetype<Clip>(clip));
  }
  if (!alongX || grid.edgeX === Edge.Periodic) return;
  for (let i = 0; i < nx; i = i === SPAN - 1 ? max(SPAN, nx - SPAN) : i + 1) {
    filterWeights(scratch, i, nx, grid.edgeX, strength);
    for (let j = first, o = j * stride + i * DOUBLE; j < last; j++, o += stride)
      store<f64>(out + o, low(filtered(source + o, DOUBLE, scratch)));
  }
}

export enum StretchTally {
  PeakSquared = 0,
}

/** Tallies the square of the fastest exponential stretching: Okubo and Weiss's strain squared less vorticity squared, over 4. */
export function measureStretch(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  velocity: Velocity,
  tallies: usize,
): void {
  const bytes = grid.nx * DOUBLE;
  const uStride = velocity.uStride;
  const vStride = velocity.vStride;
  clearTallies(tallies, first, last);
  for (let j = first; j < last; j++) {
    let peak = all(0);
    for (let o = 0, u = velocity.u + j * uStride, v = velocity.v + j * vStride; o < bytes; o += PAIR) {
      const stretch = get(u + o + DOUBLE) - get(u + o - DOUBLE) - (get(v + o + vStride) - get(v + o - vStride));
      const shears = (get(u + o + uStride) - get(u + o - uStride)) * (get(v + o + DOUBLE) - get(v + o - DOUBLE));
      peak = larger(peak, v128.and(all(1 / 16) * square(stretch) + all(1 / 4) * shears, inRow(o, bytes)));
    }
    addMeasures(tallyOf(tallies, j, StretchTally.PeakSquared), peak, peak);
  }
}
