// Whole-array arithmetic and central differences.
import { difference } from "../edges/sides";
import {
  all,
  DOUBLE,
  get,
  high,
  independentTurns,
  inRow,
  larger,
  low,
  lows,
  magnitude,
  PAIR,
  put,
  splat,
} from "../lanes/basic";
import { allRows, Edge, endOf, Grid, Velocity } from "../records";
import { tallyOf } from "./reduce";

/** out = offset + scaleA a + scaleB b + scaleC c. */
export function combine(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  out: usize,
  offset: f64,
  scaleA: f64,
  a: usize,
  scaleB: f64,
  b: usize,
  scaleC: f64,
  c: usize,
): void {
  const bytes = grid.nx * DOUBLE;
  for (let j = first; j < last; j++) {
    for (let o = j * grid.stride, end = o + bytes; o < end; o += PAIR) {
      independentTurns();
      const rest = splat(scaleB) * get(b + o) + splat(scaleC) * get(c + o);
      put(out + o, splat(offset) + splat(scaleA) * get(a + o) + rest);
    }
  }
}

function bendAt(start: usize, end: usize, between: usize, share: v128): v128 {
  return magnitude(get(between) - get(start) - share * (get(end) - get(start)));
}

export enum BendTally {
  Peak = 0,
}

/** Tallies how far a velocity at `share` of a span of time lies from the straight line between those at its ends. */
export function measureBend(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  start: Velocity,
  end: Velocity,
  between: Velocity,
  share: f64,
  tallies: usize,
): void {
  const bytes = grid.nx * DOUBLE;
  const shares = splat(share);
  for (let j = first; j < last; j++) {
    let bend = all(0);
    for (let axis = 0; axis < 2; axis++) {
      const a = (axis ? start.v : start.u) + j * grid.stride;
      const b = (axis ? end.v : end.u) + j * grid.stride;
      const c = (axis ? between.v : between.u) + j * grid.stride;
      let o = 0;
      for (; o + 2 * PAIR <= bytes; o += 2 * PAIR)
        bend = larger(
          bend,
          larger(bendAt(a + o, b + o, c + o, shares), bendAt(a + o + PAIR, b + o + PAIR, c + o + PAIR, shares)),
        );
      for (; o < bytes; o += PAIR) bend = larger(bend, v128.and(bendAt(a + o, b + o, c + o, shares), inRow(o, bytes)));
    }
    store<f64>(tallyOf(tallies, j, BendTally.Peak), max(low(bend), high(bend)));
  }
}

function spread(p: usize, step: i32): v128 {
  return get(p + step) - get(p - step);
}

/** The sixth-order derivative, per cell. */
export function derivative(p: usize, step: i32): v128 {
  return all(3 / 4) * spread(p, step) - all(3 / 20) * spread(p, 2 * step) + all(1 / 60) * spread(p, 3 * step);
}

function eighthOrder(one: v128, two: v128, three: v128, four: v128): v128 {
  return all(4 / 5) * one - all(1 / 5) * two + all(4 / 105) * three - all(1 / 280) * four;
}

/** 280 times the gap between the derivatives of orders eight and six: a generous estimate of the error. */
function uncertaintyOf(one: v128, two: v128, three: v128, four: v128): v128 {
  return magnitude(all(14) * (one - two) + all(6) * three - four);
}

/** u = scale psi_y and v = -scale psi_x, with derivatives per cell. */
export function curl(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  psi: usize,
  scale: f64,
  velocity: Velocity,
): void {
  const stride = grid.stride;
  const back = splat(-scale);
  for (let j = first; j < last; j++) {
    for (let o = j * stride, end = o + grid.nx * DOUBLE; o < end; o += PAIR) {
      independentTurns();
      put(velocity.u + o, splat(scale) * derivative(psi + o, stride));
      put(velocity.v + o, back * derivative(psi + o, DOUBLE));
    }
  }
}

function carried(field: usize, u: usize, v: usize, o: i32, stride: i32): v128 {
  return get(u + o) * derivative(field + o, DOUBLE) + get(v + o) * derivative(field + o, stride);
}

/** out = -velocity . grad(field), less the same for another field unless that is zero. */
export function advectionRate(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  out: usize,
  field: usize,
  velocity: Velocity,
  otherField: usize,
  otherVelocity: Velocity,
): void {
  const stride = grid.stride;
  const u = velocity.u;
  const v = velocity.v;
  const otherU = otherVelocity.u;
  const otherV = otherVelocity.v;
  for (let j = first; j < last; j++) {
    const end = j * stride + grid.nx * DOUBLE;
    for (let o = j * stride; o < end; o += PAIR) {
      independentTurns();
      const rate = -carried(field, u, v, o, stride);
      put(out + o, otherField === 0 ? rate : rate - carried(otherField, otherU, otherV, o, stride));
    }
  }
}

/** Takes the field times the velocity's divergence from `out`, which makes an advection rate that of a density. */
export function subtractCompression(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  out: usize,
  field: usize,
  velocity: Velocity,
): void {
  const stride = grid.stride;
  for (let j = first; j < last; j++) {
    for (let o = j * stride, end = o + grid.nx * DOUBLE; o < end; o += PAIR) {
      const divergence = derivative(velocity.u + o, DOUBLE) + derivative(velocity.v + o, stride);
      put(out + o, get(out + o) - get(field + o) * divergence);
    }
  }
}

/** Differences that reach into an extrapolated halo cannot estimate their own error. */
function untrustedMargin(edge: Edge, count: i32): i32 {
  return edge === Edge.Periodic ? 0 : min(4, (count - 1) >> 1);
}

export enum DivergenceTally {
  Peak = 0,
  Uncertainty = 1,
}

/** Tallies each row's largest divergence, and the largest uncertainty in it. */
export function measureDivergence(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  velocity: Velocity,
  tallies: usize,
): void {
  const stride = grid.stride;
  const marginX = untrustedMargin(grid.edgeX, grid.nx);
  const marginY = untrustedMargin(grid.edgeY, allRows(grid));
  for (let j = first; j < last; j++) {
    const bytes =
      j + grid.rowsBefore < marginY || j >= grid.ny + grid.rowsAfter - marginY ? 0 : (grid.nx - 2 * marginX) * DOUBLE;
    const u = velocity.u + j * stride + marginX * DOUBLE;
    const v = velocity.v + j * stride + marginX * DOUBLE;
    let divergence = all(0);
    let uncertainty = all(0);
    for (let o = 0; o < bytes; o += PAIR) {
      const u1 = spread(u + o, DOUBLE);
      const u2 = spread(u + o, 2 * DOUBLE);
      const u3 = spread(u + o, 3 * DOUBLE);
      const v1 = spread(v + o, stride);
      const v2 = spread(v + o, 2 * stride);
      const v3 = spread(v + o, 3 * stride);
      const u4 = spread(u + o, 4 * DOUBLE);
      const v4 = spread(v + o, 4 * stride);
      let size = magnitude(eighthOrder(u1 + v1, u2 + v2, u3 + v3, u4 + v4));
      let error = uncertaintyOf(u1, u2, u3, u4) + uncertaintyOf(v1, v2, v3, v4);
      if (o + PAIR > bytes) {
        size = lows(size, size);
        error = lows(error, error);
      }
      divergence = larger(divergence, size);
      uncertainty = larger(uncertainty, error);
    }
    store<f64>(tallyOf(tallies, j, DivergenceTally.Peak), max(low(divergence), high(divergence)));
    store<f64>(tallyOf(tallies, j, DivergenceTally.Uncertainty), max(low(uncertainty), high(uncertainty)) / 280);
  }
}

export enum WallTally {
  Speed = 0,
  Uncertainty = 1,
}

/** The first row's tally gets the largest speed through the walls across an axis, and what extrapolating to them could invent. */
export function speedThroughWalls(grid: Grid, velocity: Velocity, alongX: bool, tallies: usize): void {
  const step = alongX ? DOUBLE : grid.stride;
  const across = alongX ? grid.stride : DOUBLE;
  const count = alongX ? grid.nx : grid.ny;
  const lastNode = (count - 1) * step;
  let speed: f64 = 0;
  let uncertainty: f64 = 0;
  for (let line = 0, lines = alongX ? grid.ny : grid.nx; line < 2 * lines; line++) {
    if (!alongX && (line & 1 ? grid.rowsAfter : grid.rowsBefore) > 0) continue;
    if (endOf(alongX ? grid.edgeX : grid.edgeY, line & 1) !== Edge.Wall) continue;
    const end = (alongX ? velocity.u : velocity.v) + (line >> 1) * across + (line & 1) * lastNode;
    const inward = line & 1 ? -step : step;
    const near = load<f64>(end) + load<f64>(end - inward);
    const far = load<f64>(end + inward) + load<f64>(end - 2 * inward);
    speed = max(speed, abs(9 * near - far) / 16);
    if (count > 5)
      uncertainty = max(uncertainty, abs(difference(end, inward, 0, 4)) + abs(difference(end, inward, 0, 5)));
  }
  store<f64>(tallyOf(tallies, 0, WallTally.Speed), speed);
  store<f64>(tallyOf(tallies, 0, WallTally.Uncertainty), uncertainty);
}
