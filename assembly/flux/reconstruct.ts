// Fluxes through faces, from fluxes at nodes. One routine serves both axes: only `step` differs.
import { MOST_NODES, nodesBehind } from "../interpolation/lagrange";
import { wenoReconstruct } from "../interpolation/weno";
import { all, DOUBLE, get, getSplat, independentTurns, larger, PAIR, put, smaller, splat, where } from "../lanes/basic";
import { Fluxes, Grid, Scheme, Velocity, Weights } from "../records";

export const RECONSTRUCT_SCRATCH: i32 = 2 * (MOST_NODES + 1) * PAIR;
/** A speed under this share of the largest is zero, so that round-off never picks a branch. */
export const STILL: f64 = 1e-12;
/** Keeps the product of three squared indicators clear of underflow. */
const LEAST_EPSILON: f64 = 1e-40;

// A pair's side has a bit for each lane in which the velocity points backward somewhere on the face's
// stencil and, only if there is one, two more for the lanes in which it points forward.
export const FORWARD: u8 = 0;
export const BACKWARD: u8 = 3;

/** The most extreme speed among the `behind` + 1 nodes on each side of a face. */
function extremeSpeed(p: usize, step: i32, behind: i32, highest: bool): v128 {
  let extreme = get(p - behind * step);
  for (let k = 1 - behind; k <= behind + 1; k++)
    extreme = highest ? larger(extreme, get(p + k * step)) : smaller(extreme, get(p + k * step));
  return extreme;
}

function sideOf(lowest: v128, highest: v128, still: v128): u8 {
  const backward = i64x2.bitmask(f64x2.lt(lowest, -still));
  return u8(backward === 0 ? FORWARD : backward | (i64x2.bitmask(f64x2.gt(highest, still)) << 2));
}

function findSidesOfSix(sides: usize, p: usize, step: i32, bytes: i32, still: v128): void {
  for (const end = p + bytes; p < end; p += PAIR, sides++) {
    const a = get(p);
    const b = get(p + step);
    const c = get(p + 2 * step);
    const d = get(p + 3 * step);
    const e = get(p + 4 * step);
    const f = get(p + 5 * step);
    const lowest = smaller(smaller(smaller(a, b), smaller(c, d)), smaller(e, f));
    store<u8>(sides, sideOf(lowest, larger(larger(larger(a, b), larger(c, d)), larger(e, f)), still));
  }
}

function findSides(sides: usize, p: usize, step: i32, bytes: i32, behind: i32, threshold: f64): void {
  const still = splat(threshold);
  if (behind === 2 && step === DOUBLE) findSidesOfSix(sides, p - 2 * DOUBLE, DOUBLE, bytes, still);
  else if (behind === 2) findSidesOfSix(sides, p - 2 * step, step, bytes, still);
  else {
    for (const end = p + bytes; p < end; p += PAIR, sides++) {
      store<u8>(sides, sideOf(extremeSpeed(p, step, behind, false), extremeSpeed(p, step, behind, true), still));
    }
  }
}

/** The flux through a face, from the stencil that starts at `p` and runs downwind by `step`. */
function fromUpwind(p: usize, step: i32, kind: Weights, scheme: Scheme, epsilon: v128): v128 {
  if (kind !== Weights.Linear) {
    return wenoReconstruct(
      get(p),
      get(p + step),
      get(p + 2 * step),
      get(p + 3 * step),
      get(p + 4 * step),
      epsilon,
      kind === Weights.WenoZ,
    );
  }
  const weights = scheme.faceWeights;
  let sum = all(0);
  for (let k = 0, order = scheme.order; k < order; k++) sum += getSplat(weights + k * DOUBLE) * get(p + k * step);
  return sum;
}

function upwindPairs(out: usize, p: usize, step: i32, bytes: i32, kind: Weights, scheme: Scheme, epsilon: v128): void {
  for (const end = out + bytes; out < end; out += PAIR, p += PAIR) {
    if (kind !== Weights.Linear) independentTurns();
    put(out, fromUpwind(p, step, kind, scheme, epsilon));
  }
}

/** Reconstructs pairs that share a side. */
function upwindRun(out: usize, p: usize, step: i32, bytes: i32, scheme: Scheme, epsilon: f64): void {
  const kind = scheme.reconstruction;
  // A constant step folds into the loads.
  if (kind === Weights.Weno && step === DOUBLE)
    upwindPairs(out, p, DOUBLE, bytes, Weights.Weno, scheme, splat(epsilon));
  else if (kind === Weights.Weno) upwindPairs(out, p, step, bytes, Weights.Weno, scheme, splat(epsilon));
  else if (kind === Weights.WenoZ) upwindPairs(out, p, step, bytes, Weights.WenoZ, scheme, splat(epsilon));
  else upwindPairs(out, p, step, bytes, Weights.Linear, scheme, splat(epsilon));
}

/** How many of the next `most` pairs share the first one's side. */
function runLength(sides: usize, most: i32): i32 {
  const eightAlike = u64(load<u8>(sides)) * (u64(-1) / 255);
  let length = 1;
  while (length + 8 <= most && load<u64>(sides + length) === eightAlike) length += 8;
  while (length < most && load<u8>(sides + length) === load<u8>(sides)) length++;
  return length;
}

function laneMask(bits: i32): v128 {
  return i64x2(-i64(bits & 1), -i64((bits >> 1) & 1));
}

/**
 * Lax-Friedrichs splitting, for a pair with lanes where the speed takes both signs. A lane with one sign
 * gets the very bits that plain upwinding gives, so the two ends of a periodic row agree.
 */
function splitPair(
  out: usize,
  flux: usize,
  mean: usize,
  step: i32,
  side: i32,
  alpha: v128,
  scheme: Scheme,
  epsilon: f64,
  scratch: usize,
): void {
  const backward = laneMask(side);
  const mixed = laneMask(side & (side >> 2));
  const forwardShare = where(mixed, all(0.5), v128.andnot(all(1), backward));
  const backwardShare = all(1) - forwardShare;
  const dampingRate = v128.and(mixed, all(0.5) * alpha);
  // The two parts lie side by side, each from its own upwind end, as a run of two pairs.
  for (let k = 0, order = scheme.order; k <= order; k++) {
    const whole = get(flux + k * step);
    const damping = dampingRate * get(mean + k * step);
    put(scratch + 2 * k * PAIR, forwardShare * whole + damping);
    put(scratch + (2 * (order - k) + 1) * PAIR, backwardShare * whole - damping);
  }
  const parts = scratch + 2 * MOST_NODES * PAIR;
  upwindRun(parts, scratch, 2 * PAIR, 2 * PAIR, scheme, epsilon);
  put(out, get(parts) + get(parts + PAIR));
}

/** Fluxes through the faces just past `bytes` of nodes, from byte `column` of row `j`. */
export function reconstructRow(
  out: usize,
  alongX: bool,
  j: i32,
  firstRow: i32,
  column: i32,
  bytes: i32,
  grid: Grid,
  scheme: Scheme,
  fluxes: Fluxes,
  velocity: Velocity,
  scratch: usize,
): void {
  const order = scheme.order;
  const behind = nodesBehind(order);
  const step = alongX ? DOUBLE : grid.stride;
  const stencilStart = j * grid.stride + column - behind * step;
  const flux = (alongX ? fluxes.x : fluxes.y) + stencilStart;
  const epsilon = max(alongX ? fluxes.epsilonX : fluxes.epsilonY, LEAST_EPSILON);
  if ((order & 1) === 0) {
    // Even orders are symmetric about the face, and have no upwind side.
    upwindRun(out, flux, step, bytes, scheme, epsilon);
    return;
  }
  const speed = alongX ? velocity.u + j * velocity.uStride + column : velocity.v + j * velocity.vStride + column;
  const speedStep = alongX ? DOUBLE : velocity.vStride;
  // Where one row of v serves all, the sides found below the first row do too.
  const sidesRow = speedStep === 0 ? firstRow : j + 1;
  const sides = fluxes.sides + (2 * sidesRow + i32(alongX)) * ((grid.nx >> 1) + 2) + ((column + DOUBLE) >> 4);
  const areKnown = alongX ? fluxes.knowsSidesX !== 0 : fluxes.knowsSidesY !== 0 || sidesRow !== j + 1;
  if (!areKnown) findSides(sides, speed, speedStep, bytes, behind, STILL * max(velocity.peakU, velocity.peakV));
  for (let o = 0; o < bytes; ) {
    const side = load<u8>(sides + (o >> 4));
    if (side === FORWARD || side === BACKWARD) {
      const start = flux + o + (side === FORWARD ? 0 : order * step);
      const run = PAIR * runLength(sides + (o >> 4), (bytes - o + DOUBLE) >> 4);
      upwindRun(out + o, start, side === FORWARD ? step : -step, run, scheme, epsilon);
      o += run;
      continue;
    }
    const fastest = larger(
      extremeSpeed(speed + o, speedStep, behind, true),
      -extremeSpeed(speed + o, speedStep, behind, false),
    );
    // Speeds extrapolated into a halo can exceed any that the step allowed for.
    const alpha = splat(fluxes.dt) * smaller(fastest, splat(alongX ? velocity.peakU : velocity.peakV));
    splitPair(out + o, flux + o, fluxes.mean + stencilStart + o, step, side, alpha, scheme, epsilon, scratch);
    o += PAIR;
  }
}
