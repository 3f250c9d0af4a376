// Stage sweeps: the field at the feet of the characteristics, summed into fluxes (eq. 2.3).
// Stages are taken two at a time, named A and B, so that they share their loads and stores.

import {
  advanceTrace,
  carriedFlux,
  cubicAt,
  feetRows,
  gainRows,
  slotOf,
  TRACE_SCRATCH,
  traceRunUp,
  X,
  Y,
} from "../characteristics/trace";
import { ANYWHERE_SCRATCH, interpolateAnywhere } from "../interpolation/anywhere";
import { interpolateNear, NEAR_SCRATCH, prepareRow } from "../interpolation/near";
import { all, any, DOUBLE, get, larger, magnitude, PAIR, put, splat } from "../lanes/basic";
import { AddressOf, BLOCK, Fluxes, Grid, Motion, NEAR, Scheme, Stage, TILE_BYTES, Velocity } from "../records";

// Each of the two stages has these rows of scratch.
const ROW: i32 = BLOCK;
const FEET_X: i32 = 0;
const FEET_Y: i32 = ROW;
const GAIN: i32 = 2 * ROW;
const VALUES: i32 = 3 * ROW;
const STAGE_B: i32 = 4 * ROW;
const ANYWHERE: i32 = 2 * STAGE_B;
const PREPARED: i32 = ANYWHERE + ANYWHERE_SCRATCH;
const TRACE: i32 = PREPARED + NEAR_SCRATCH;
export const SWEEP_SCRATCH: i32 = TRACE + TRACE_SCRATCH;

function hasNearPath(grid: Grid, scheme: Scheme): bool {
  return scheme.order === 5 && grid.stride !== 0;
}

/** A row of a stage's own array or, where it has none, of its scratch. */
function placeOf(array: usize, offset: i32, spare: usize): usize {
  return array === 0 ? spare : array + offset;
}

function anyFootFar(feetX: usize, feetY: usize, bytes: i32): bool {
  let farthest = all(0);
  for (let o = 0; o < bytes; o += PAIR) {
    farthest = larger(farthest, larger(magnitude(get(feetX + o)), magnitude(get(feetY + o))));
  }
  return any(f64x2.ge(farthest, splat(NEAR)));
}

/** Does the feet that the near path could not, and applies the gain. */
function finishStage(
  stage: Stage,
  own: usize,
  field: usize,
  offset: i32,
  bytes: i32,
  grid: Grid,
  scheme: Scheme,
  motion: Motion,
  scratch: usize,
): void {
  const feetX = placeOf(stage.feetX, offset, own + FEET_X);
  const feetY = placeOf(stage.feetY, offset, own + FEET_Y);
  const out = placeOf(stage.out, offset, own + VALUES);
  const farOnly = hasNearPath(grid, scheme);
  if (!farOnly || (stage.mayBeFar !== 0 && anyFootFar(feetX, feetY, bytes))) {
    interpolateAnywhere(out, field + offset, grid.stride, feetX, feetY, bytes, scheme, scratch + ANYWHERE, farOnly);
  }
  const gain = own + GAIN;
  if (motion.divergent) for (let o = 0; o < bytes; o += PAIR) put(out + o, get(out + o) * get(gain + o));
}

function addTo(p: usize, value: v128, isFirst: bool): void {
  put(p, isFirst ? value : get(p) + value);
}

/** Adds two stages to the fluxes, with the velocities that the motion has at their times. */
function addInMotion(
  valuesA: usize,
  valuesB: usize,
  a: Stage,
  b: Stage,
  weightB: f64,
  offset: i32,
  bytes: i32,
  slot: usize,
  fluxes: Fluxes,
  motion: Motion,
  isFirst: bool,
): void {
  const mean = fluxes.mean + offset;
  const fluxX = fluxes.x + offset;
  const fluxY = fluxes.y + offset;
  const hasMisfit = motion.spare !== 0;
  const bA = splat(a.weight);
  const bB = splat(weightB);
  const sA = splat(a.node);
  const sB = splat(b.node);
  const cubicA = splat(cubicAt(a.node, motion));
  const cubicB = splat(cubicAt(b.node, motion));
  for (let o = 0; o < bytes; o += PAIR, slot += PAIR) {
    const shareA = bA * get(valuesA + o);
    const shareB = bB * get(valuesB + o);
    const sum = shareA + shareB;
    const first = sA * shareA + sB * shareB;
    const second = sA * (sA * shareA) + sB * (sB * shareB);
    const cubic = cubicA * shareA + cubicB * shareB;
    addTo(mean + o, sum, isFirst);
    addTo(fluxX + o, carriedFlux(slot + X, sum, first, second, cubic, hasMisfit), isFirst);
    addTo(fluxY + o, carriedFlux(slot + Y, sum, first, second, cubic, hasMisfit), isFirst);
  }
}

/** Adds two stages that share one velocity. */
function addAtVelocity(
  valuesA: usize,
  valuesB: usize,
  weightA: f64,
  weightB: f64,
  j: i32,
  column: i32,
  bytes: i32,
  grid: Grid,
  fluxes: Fluxes,
  velocity: Velocity,
  isFirst: bool,
): void {
  const offset = j * grid.stride + column;
  const u = velocity.u + j * velocity.uStride + column;
  const v = velocity.v + j * velocity.vStride + column;
  const mean = fluxes.mean + offset;
  const fluxX = fluxes.x + offset;
  const fluxY = fluxes.y + offset;
  const bA = splat(weightA);
  const bB = splat(weightB);
  const dt = splat(fluxes.dt);
  for (let o = 0; o < bytes; o += PAIR) {
    const sum = bA * get(valuesA + o) + bB * get(valuesB + o);
    const alongX = dt * sum * get(u + o);
    const alongY = dt * sum * get(v + o);
    addTo(mean + o, sum, isFirst);
    addTo(fluxX + o, alongX, isFirst);
    addTo(fluxY + o, alongY, isFirst);
  }
}

/** Two stages on part of row `j`. A stage with no partner is passed as both. */
function sweepTwo(
  a: Stage,
  b: Stage,
  isFirst: bool,
  field: usize,
  j: i32,
  column: i32,
  bytes: i32,
  grid: Grid,
  scheme: Scheme,
  motion: Motion,
  fluxes: Fluxes,
  scratch: usize,
): void {
  const offset = j * grid.stride + column;
  const from = column % TILE_BYTES;
  const isPair = a !== b;
  const ownB = isPair ? scratch + STAGE_B : scratch;
  const slot = slotOf(scratch + TRACE, j, grid, motion) + from;
  if (a.feetX === 0) {
    feetRows(scratch + FEET_X, ownB + FEET_X, slot, X, j, column, bytes, a.node, b.node, motion, isFirst);
    feetRows(scratch + FEET_Y, ownB + FEET_Y, slot, Y, j, column, bytes, a.node, b.node, motion, isFirst);
    if (motion.divergent) gainRows(scratch + GAIN, ownB + GAIN, slot, bytes, a.node, b.node, motion);
  }
  if (hasNearPath(grid, scheme)) {
    interpolateNear(
      placeOf(a.out, offset, scratch + VALUES),
      placeOf(a.feetX, offset, scratch + FEET_X),
      placeOf(a.feetY, offset, scratch + FEET_Y),
      placeOf(b.out, offset, ownB + VALUES),
      placeOf(b.feetX, offset, ownB + FEET_X),
      placeOf(b.feetY, offset, ownB + FEET_Y),
      from,
      bytes,
      j,
      scheme,
      scratch + PREPARED,
    );
  }
  finishStage(a, scratch, field, offset, bytes, grid, scheme, motion, scratch);
  if (isPair) finishStage(b, ownB, field, offset, bytes, grid, scheme, motion, scratch);
  if (a.out !== 0) return;
  const weightB = isPair ? b.weight : 0;
  if (a.feetX === 0)
    addInMotion(scratch + VALUES, ownB + VALUES, a, b, weightB, offset, bytes, slot, fluxes, motion, isFirst);
  else
    addAtVelocity(
      scratch + VALUES,
      ownB + VALUES,
      a.weight,
      weightB,
      j,
      column,
      bytes,
      grid,
      fluxes,
      changetype<Velocity>(motion.first),
      isFirst,
    );
}

/** Works out a list of stages. Each goes to its own array or, lacking one, is summed into the fluxes. */
export function sweepStages(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  scheme: Scheme,
  field: usize,
  motion: Motion,
  stages: AddressOf<Stage>,
  fluxes: Fluxes,
): void {
  const rowBytes = grid.nx * DOUBLE;
  const prepareFrom = hasNearPath(grid, scheme) ? first - 4 : last;
  const traceFrom = changetype<Stage>(stages).feetX === 0 ? first - traceRunUp(grid, motion) : last;
  for (let column = 0; column < rowBytes; column += TILE_BYTES) {
    const bytes = min(TILE_BYTES, rowBytes - column);
    for (let j = min(first, min(prepareFrom, traceFrom)); j < last; j++) {
      if (j >= traceFrom) advanceTrace(scratch + TRACE, j, first, column, bytes, grid, motion);
      if (j >= prepareFrom)
        prepareRow(scratch + PREPARED, j + 2, field + (j + 2) * grid.stride + column, bytes, scheme);
      for (let link = stages; link !== 0 && j >= first; ) {
        const a = changetype<Stage>(link);
        const b = a.next === 0 ? a : changetype<Stage>(a.next);
        for (let from = 0; from < bytes; from += BLOCK) {
          sweepTwo(
            a,
            b,
            link === stages,
            field,
            j,
            column + from,
            min(BLOCK, bytes - from),
            grid,
            scheme,
            motion,
            fluxes,
            scratch,
          );
        }
        link = b.next;
      }
    }
  }
}

/**
 * Sums a stage and its partner, if it has one, whose velocities had to be solved from their values.
 * `isFirst` starts the sums afresh.
 */
export function accumulateFluxes(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  stage: Stage,
  velocityA: Velocity,
  velocityB: Velocity,
  fluxes: Fluxes,
  isFirst: bool,
): void {
  const a = stage;
  const b = a.next === 0 ? a : changetype<Stage>(a.next);
  const bA = splat(a.weight);
  const bB = splat(a === b ? 0 : b.weight);
  const dt = splat(fluxes.dt);
  for (let j = first; j < last; j++) {
    const offset = j * grid.stride;
    const valuesA = a.out + offset;
    const valuesB = b.out + offset;
    const uA = velocityA.u + j * velocityA.uStride;
    const uB = velocityB.u + j * velocityB.uStride;
    const vA = velocityA.v + j * velocityA.vStride;
    const vB = velocityB.v + j * velocityB.vStride;
    const mean = fluxes.mean + offset;
    const fluxX = fluxes.x + offset;
    const fluxY = fluxes.y + offset;
    for (let o = 0, bytes = grid.nx * DOUBLE; o < bytes; o += PAIR) {
      const shareA = bA * get(valuesA + o);
      const shareB = bB * get(valuesB + o);
      addTo(mean + o, shareA + shareB, isFirst);
      addTo(fluxX + o, dt * (shareA * get(uA + o) + shareB * get(uB + o)), isFirst);
      addTo(fluxY + o, dt * (shareA * get(vA + o) + shareB * get(vB + o)), isFirst);
    }
  }
}
