// Stage sweeps: fields at the feet of the characteristics, summed into fluxes (eq. 2.3). The feet are traced once for
// all the fields. Stages are taken two at a time, named A and B, so that they share their loads and stores.
import { advanceTrace, feetRows, gainRows, slotOf, TRACE_SCRATCH, traceRunUp, X, Y } from "../characteristics/trace";
import { ANYWHERE_SCRATCH, interpolateAnywhere } from "../interpolation/anywhere";
import { interpolateNear, NEAR_SCRATCH, prepareRow } from "../interpolation/near";
import { all, any, DOUBLE, get, larger, magnitude, PAIR, put, splat } from "../lanes/basic";
import { AddressOf, BLOCK, Fluxes, Grid, Motion, NEAR, Scheme, Stage, Swept, TILE_BYTES, Velocity } from "../records";
import { addAtVelocity, addInMotion } from "./sums";

// Each of the two stages has these rows of scratch.
const ROW: i32 = BLOCK;
const FEET_X: i32 = 0;
const FEET_Y: i32 = ROW;
const GAIN: i32 = 2 * ROW;
const VALUES: i32 = 3 * ROW;
const STAGE_B: i32 = 4 * ROW;
const ANYWHERE: i32 = 2 * STAGE_B;
const TRACE: i32 = ANYWHERE + ANYWHERE_SCRATCH;
/** The list of one field that `sweepStages` makes. */
const LONE_FIELD: i32 = TRACE + TRACE_SCRATCH;
const PREPARED: i32 = LONE_FIELD + 64;
/** For one field. Each further one needs NEAR_SCRATCH more. */
export const SWEEP_SCRATCH: i32 = PREPARED + NEAR_SCRATCH;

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

/** Does the feet that the near path could not, and applies the gain. `own` is the stage's scratch. */
function finishStage(
  out: usize,
  nodes: usize,
  feetX: usize,
  feetY: usize,
  isFar: bool,
  own: usize,
  bytes: i32,
  grid: Grid,
  scheme: Scheme,
  motion: Motion,
  scratch: usize,
): void {
  const farOnly = hasNearPath(grid, scheme);
  if (!farOnly || isFar)
    interpolateAnywhere(out, nodes, grid.stride, feetX, feetY, bytes, scheme, scratch + ANYWHERE, farOnly);
  const gain = own + GAIN;
  if (motion.divergent) for (let o = 0; o < bytes; o += PAIR) put(out + o, get(out + o) * get(gain + o));
}

/** Two stages of every field, on part of row `j`. A stage with no partner is passed as both. */
function sweepTwo(
  a: Stage,
  b: Stage,
  isFirst: bool,
  fields: Swept,
  j: i32,
  column: i32,
  bytes: i32,
  grid: Grid,
  motion: Motion,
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
  const xA = placeOf(a.feetX, offset, scratch + FEET_X);
  const yA = placeOf(a.feetY, offset, scratch + FEET_Y);
  const xB = placeOf(b.feetX, offset, ownB + FEET_X);
  const yB = placeOf(b.feetY, offset, ownB + FEET_Y);
  const isNear = hasNearPath(grid, changetype<Scheme>(fields.scheme));
  const isFarA = isNear && a.mayBeFar !== 0 && anyFootFar(xA, yA, bytes);
  const isFarB = isNear && isPair && b.mayBeFar !== 0 && anyFootFar(xB, yB, bytes);
  const weightB = isPair ? b.weight : 0;
  for (let link = changetype<usize>(fields), prepared = scratch + PREPARED; link !== 0; prepared += NEAR_SCRATCH) {
    const swept = changetype<Swept>(link);
    const scheme = changetype<Scheme>(swept.scheme);
    const fluxes = changetype<Fluxes>(swept.fluxes);
    const nodes = swept.field + offset;
    const outA = placeOf(swept.outA, offset, scratch + VALUES);
    const outB = isPair ? placeOf(swept.outB, offset, ownB + VALUES) : outA;
    if (isNear) interpolateNear(outA, xA, yA, outB, xB, yB, from, bytes, j, scheme, prepared);
    finishStage(outA, nodes, xA, yA, isFarA, scratch, bytes, grid, scheme, motion, scratch);
    if (isPair) finishStage(outB, nodes, xB, yB, isFarB, ownB, bytes, grid, scheme, motion, scratch);
    if (swept.outA === 0) {
      const steady = changetype<Velocity>(motion.first);
      if (a.feetX === 0) addInMotion(outA, outB, a, b, weightB, offset, bytes, slot, fluxes, motion, isFirst);
      else addAtVelocity(outA, outB, a.weight, weightB, j, column, bytes, grid, fluxes, steady, isFirst);
    }
    link = swept.next;
  }
}

function prepareFields(fields: Swept, j: i32, column: i32, bytes: i32, grid: Grid, scratch: usize): void {
  for (let link = changetype<usize>(fields), prepared = scratch + PREPARED; link !== 0; prepared += NEAR_SCRATCH) {
    const swept = changetype<Swept>(link);
    prepareRow(prepared, j, swept.field + j * grid.stride + column, bytes, changetype<Scheme>(swept.scheme));
    link = swept.next;
  }
}

/** Works out a list of stages for a list of fields, whose schemes differ only in epsilon. */
export function sweepFields(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  fields: Swept,
  motion: Motion,
  stages: AddressOf<Stage>,
): void {
  const rowBytes = grid.nx * DOUBLE;
  const prepareFrom = hasNearPath(grid, changetype<Scheme>(fields.scheme)) ? first - 4 : last;
  const traceFrom = changetype<Stage>(stages).feetX === 0 ? first - traceRunUp(grid, motion) : last;
  for (let column = 0; column < rowBytes; column += TILE_BYTES) {
    const bytes = min(TILE_BYTES, rowBytes - column);
    for (let j = min(first, min(prepareFrom, traceFrom)); j < last; j++) {
      if (j >= traceFrom) advanceTrace(scratch + TRACE, j, first, column, bytes, grid, motion);
      if (j >= prepareFrom) prepareFields(fields, j + 2, column, bytes, grid, scratch);
      for (let link = stages; link !== 0 && j >= first; ) {
        const a = changetype<Stage>(link);
        const b = a.next === 0 ? a : changetype<Stage>(a.next);
        for (let from = 0; from < bytes; from += BLOCK)
          sweepTwo(a, b, link === stages, fields, j, column + from, min(BLOCK, bytes - from), grid, motion, scratch);
        link = b.next;
      }
    }
  }
}

/** The same for one field. If stages have arrays of their own to go to, there are at most two. */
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
  const a = changetype<Stage>(stages);
  const lone = changetype<Swept>(scratch + LONE_FIELD);
  lone.field = field;
  lone.scheme = changetype<usize>(scheme);
  lone.fluxes = changetype<usize>(fluxes);
  lone.outA = a.out;
  lone.outB = a.next === 0 ? 0 : changetype<Stage>(a.next).out;
  lone.next = 0;
  sweepFields(first, last, scratch, grid, lone, motion, stages);
}
