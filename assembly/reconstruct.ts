// Fluxes through faces, from fluxes at nodes. One routine serves both axes: only `step` differs.
import { nodesBehind } from "./lagrange";
import { all, DOUBLE, get, getSplat, larger, PAIR, put, smaller, splat, where } from "./lanes/basic";
import { Fluxes, Scheme, Velocity, Weights } from "./records";
import { wenoReconstruct } from "./weno";

const MOST_NODES: i32 = 10;
export const RECONSTRUCT_SCRATCH: i32 = 2 * MOST_NODES * PAIR;
/** A speed under this share of the largest is zero, so that round-off never picks a branch. */
export const STILL: f64 = 1e-12;
/** Keeps the product of three squared indicators clear of underflow. */
const LEAST_EPSILON: f64 = 1e-40;

/** The flux through the face between the node at `p` and the next one downwind, `step` away. */
function fromUpwind(p: usize, step: i32, kind: Weights, scheme: Scheme, floor: v128): v128 {
  if (kind !== Weights.Linear) {
    const z = kind === Weights.WenoZ;
    return wenoReconstruct(get(p - 2 * step), get(p - step), get(p), get(p + step), get(p + 2 * step), floor, z);
  }
  const farthest = p - nodesBehind(scheme.order) * step;
  const weights = scheme.faceWeights;
  let sum = all(0);
  for (let k = 0, order = scheme.order; k < order; k++)
    sum += getSplat(weights + k * DOUBLE) * get(farthest + k * step);
  return sum;
}

/**
 * Lax-Friedrichs splitting, for lanes where the speed takes both signs. A lane with one sign gets
 * the very bits that plain upwinding gives, so the two ends of a periodic row agree.
 */
function fromBothSides(
  flux: usize,
  mean: usize,
  step: i32,
  forward: v128,
  backward: v128,
  alpha: v128,
  kind: Weights,
  scheme: Scheme,
  floor: v128,
  scratch: usize,
): v128 {
  const behind = nodesBehind(scheme.order);
  const mixed = v128.and(forward, backward);
  const forwardPart = scratch + behind * PAIR;
  const backwardPart = forwardPart + MOST_NODES * PAIR;
  for (let k = -behind; k <= behind + 1; k++) {
    const whole = get(flux + k * step);
    const damping = alpha * get(mean + k * step);
    put(forwardPart + k * PAIR, where(mixed, all(0.5) * (whole + damping), v128.andnot(whole, backward)));
    put(backwardPart + k * PAIR, where(mixed, all(0.5) * (whole - damping), v128.and(whole, backward)));
  }
  return (
    fromUpwind(forwardPart, PAIR, kind, scheme, floor) + fromUpwind(backwardPart + PAIR, -PAIR, kind, scheme, floor)
  );
}

function upwindRow(
  out: usize,
  flux: usize,
  mean: usize,
  step: i32,
  speed: usize,
  speedStep: i32,
  bytes: i32,
  dt: f64,
  peak: f64,
  still: f64,
  kind: Weights,
  scheme: Scheme,
  floor: v128,
  scratch: usize,
): void {
  const behind = kind === Weights.Linear ? nodesBehind(scheme.order) : 2;
  const zeroAbove = splat(still);
  const zeroBelow = splat(-still);
  for (let o = 0; o < bytes; o += PAIR) {
    const p = speed + o;
    let lowest = smaller(get(p), get(p + speedStep));
    let highest = larger(get(p), get(p + speedStep));
    if (kind === Weights.Linear) {
      for (let k = 1; k <= behind; k++) {
        lowest = smaller(lowest, smaller(get(p - k * speedStep), get(p + (k + 1) * speedStep)));
        highest = larger(highest, larger(get(p - k * speedStep), get(p + (k + 1) * speedStep)));
      }
    } else {
      const a = get(p - 2 * speedStep);
      const b = get(p - speedStep);
      const e = get(p + 2 * speedStep);
      const f = get(p + 3 * speedStep);
      lowest = smaller(lowest, smaller(smaller(a, b), smaller(e, f)));
      highest = larger(highest, larger(larger(a, b), larger(e, f)));
    }
    const forward = f64x2.gt(highest, zeroAbove);
    const backward = f64x2.lt(lowest, zeroBelow);
    const backwardLanes = i64x2.bitmask(backward);
    if (backwardLanes === 0) {
      put(out + o, fromUpwind(flux + o, step, kind, scheme, floor));
    } else if (backwardLanes === 3 && i64x2.bitmask(forward) === 0) {
      put(out + o, fromUpwind(flux + o + step, -step, kind, scheme, floor));
    } else {
      // Speeds extrapolated into a halo can exceed any that the step allowed for.
      const alpha = splat(dt) * smaller(larger(highest, -lowest), splat(peak));
      put(out + o, fromBothSides(flux + o, mean + o, step, forward, backward, alpha, kind, scheme, floor, scratch));
    }
  }
}

/** Fluxes through the faces just past `bytes` of nodes, from byte `column` of row `j`. */
export function reconstructRow(
  out: usize,
  alongX: bool,
  j: i32,
  column: i32,
  bytes: i32,
  stride: i32,
  scheme: Scheme,
  fluxes: Fluxes,
  velocity: Velocity,
  scratch: usize,
): void {
  const offset = j * stride + column;
  const flux = (alongX ? fluxes.x : fluxes.y) + offset;
  const mean = fluxes.mean + offset;
  const step = alongX ? DOUBLE : stride;
  const speed = alongX ? velocity.u + offset : velocity.v + j * velocity.vStride + column;
  const speedStep = alongX ? DOUBLE : velocity.vStride;
  const dt = fluxes.dt;
  const peak = alongX ? velocity.peakU : velocity.peakV;
  const still = STILL * max(velocity.peakU, velocity.peakV);
  const floor = splat(4 * max(alongX ? fluxes.epsilonX : fluxes.epsilonY, LEAST_EPSILON));
  if (scheme.reconstruction === Weights.Weno) {
    upwindRow(out, flux, mean, step, speed, speedStep, bytes, dt, peak, still, Weights.Weno, scheme, floor, scratch);
  } else if (scheme.reconstruction === Weights.WenoZ) {
    upwindRow(out, flux, mean, step, speed, speedStep, bytes, dt, peak, still, Weights.WenoZ, scheme, floor, scratch);
  } else if (scheme.order & 1) {
    upwindRow(out, flux, mean, step, speed, speedStep, bytes, dt, peak, still, Weights.Linear, scheme, floor, scratch);
  } else {
    // Even orders are symmetric about the face, and have no upwind side.
    for (let o = 0; o < bytes; o += PAIR) put(out + o, fromUpwind(flux + o, step, Weights.Linear, scheme, floor));
  }
}
