// Stage sweeps: the field at the feet of the characteristics, summed into fluxes (eq. 2.3).
import { ANYWHERE_SCRATCH, interpolateAnywhere } from "./interpolate-anywhere";
import { linearNear, NEAR_SCRATCH, prepareRow, wenoNear } from "./interpolate-near";
import { all, any, DOUBLE, get, larger, magnitude, PAIR, put, splat } from "./lanes/basic";
import { Fluxes, Grid, Motion, Scheme, Stage, TILE_BYTES, Velocity, Weights } from "./records";
import { advanceTrace, courantAt, feetRow, gainRow, slotOf, TRACE_SCRATCH, traceRunUp, X, Y } from "./trace";

const FEET_X: i32 = 0;
const FEET_Y: i32 = FEET_X + TILE_BYTES;
const GAIN: i32 = FEET_Y + TILE_BYTES;
const VALUES: i32 = GAIN + TILE_BYTES;
const ANYWHERE: i32 = VALUES + TILE_BYTES;
const NEAR: i32 = ANYWHERE + ANYWHERE_SCRATCH;
const TRACE: i32 = NEAR + NEAR_SCRATCH;
export const SWEEP_SCRATCH: i32 = TRACE + TRACE_SCRATCH;

function anyFootFar(feetX: usize, feetY: usize, bytes: i32): bool {
  let farthest = all(0);
  for (let o = 0; o < bytes; o += PAIR) {
    farthest = larger(farthest, larger(magnitude(get(feetX + o)), magnitude(get(feetY + o))));
  }
  return any(f64x2.ge(farthest, all(1)));
}

function interpolateRow(
  out: usize,
  nodes: usize,
  j: i32,
  feetX: usize,
  feetY: usize,
  bytes: i32,
  grid: Grid,
  scheme: Scheme,
  mayBeFar: bool,
  scratch: usize,
): void {
  const hasNearPath = scheme.order === 5 && grid.stride !== 0;
  if (hasNearPath) {
    if (scheme.interpolation === Weights.Linear) linearNear(out, nodes, grid.stride, feetX, feetY, bytes);
    else wenoNear(out, scratch + NEAR, j, feetX, feetY, bytes, scheme.epsilon, scheme.interpolation === Weights.WenoZ);
    if (!mayBeFar || !anyFootFar(feetX, feetY, bytes)) return;
  }
  interpolateAnywhere(out, nodes, grid.stride, feetX, feetY, bytes, scheme, scratch + ANYWHERE, hasNearPath);
}

/** A stage's values on part of row `j`. */
function stageRow(
  out: usize,
  field: usize,
  j: i32,
  column: i32,
  bytes: i32,
  grid: Grid,
  scheme: Scheme,
  motion: Motion,
  stage: Stage,
  scratch: usize,
): void {
  const offset = j * grid.stride + column;
  const isStored = stage.feetX !== 0;
  const feetX = isStored ? stage.feetX + offset : scratch + FEET_X;
  const feetY = isStored ? stage.feetY + offset : scratch + FEET_Y;
  const gain = isStored ? stage.gain + offset : scratch + GAIN;
  if (!isStored) {
    const slot = slotOf(scratch + TRACE, j, grid, motion);
    feetRow(feetX, slot, X, bytes, stage.node, motion);
    feetRow(feetY, slot, Y, bytes, stage.node, motion);
    if (motion.divergent) gainRow(gain, slot, bytes, stage.node, motion);
  }
  interpolateRow(out, field + offset, j, feetX, feetY, bytes, grid, scheme, stage.mayBeFar !== 0, scratch);
  if (motion.divergent) for (let o = 0; o < bytes; o += PAIR) put(out + o, get(out + o) * get(gain + o));
}

function addTo(p: usize, value: v128, isFirst: bool): void {
  put(p, isFirst ? value : get(p) + value);
}

/** Adds a stage to the fluxes, with the velocity that the motion has at the stage's time. */
function addInMotion(
  values: usize,
  offset: i32,
  bytes: i32,
  slot: usize,
  fluxes: Fluxes,
  motion: Motion,
  stage: Stage,
  isFirst: bool,
): void {
  const mean = fluxes.mean + offset;
  const fluxX = fluxes.x + offset;
  const fluxY = fluxes.y + offset;
  const node = stage.node;
  const s = splat(node);
  const cubic = splat(node * (motion.cubic1 + node * (motion.cubic2 + node * motion.cubic3)));
  const hasMisfit = motion.spare !== 0;
  const weight = splat(stage.weight);
  for (let o = 0; o < bytes; o += PAIR) {
    const share = weight * get(values + o);
    addTo(mean + o, share, isFirst);
    addTo(fluxX + o, share * courantAt(slot + X + o, s, cubic, hasMisfit), isFirst);
    addTo(fluxY + o, share * courantAt(slot + Y + o, s, cubic, hasMisfit), isFirst);
  }
}

function addAtVelocity(
  values: usize,
  j: i32,
  column: i32,
  bytes: i32,
  grid: Grid,
  fluxes: Fluxes,
  velocity: Velocity,
  weight: f64,
  isFirst: bool,
): void {
  const offset = j * grid.stride + column;
  const u = velocity.u + j * velocity.uStride + column;
  const v = velocity.v + j * velocity.vStride + column;
  const mean = fluxes.mean + offset;
  const fluxX = fluxes.x + offset;
  const fluxY = fluxes.y + offset;
  const b = splat(weight);
  const dt = splat(fluxes.dt);
  for (let o = 0; o < bytes; o += PAIR) {
    const share = b * get(values + o);
    addTo(mean + o, share, isFirst);
    addTo(fluxX + o, dt * share * get(u + o), isFirst);
    addTo(fluxY + o, dt * share * get(v + o), isFirst);
  }
}

function sweepRow(
  field: usize,
  j: i32,
  column: i32,
  bytes: i32,
  grid: Grid,
  scheme: Scheme,
  motion: Motion,
  stages: usize,
  fluxes: Fluxes,
  scratch: usize,
): void {
  const offset = j * grid.stride + column;
  const values = scratch + VALUES;
  // With stored feet the velocity is the same for all stages, so their values are summed first.
  const sum = scratch + GAIN;
  const isStored = changetype<Stage>(stages).feetX !== 0 && changetype<Stage>(stages).out === 0;
  for (let link = stages; link !== 0; link = changetype<Stage>(link).next) {
    const stage = changetype<Stage>(link);
    const isFirst = link === stages;
    stageRow(
      stage.out === 0 ? values : stage.out + offset,
      field,
      j,
      column,
      bytes,
      grid,
      scheme,
      motion,
      stage,
      scratch,
    );
    const weight = splat(stage.weight);
    if (isStored) for (let o = 0; o < bytes; o += PAIR) addTo(sum + o, weight * get(values + o), isFirst);
    else if (stage.out === 0)
      addInMotion(values, offset, bytes, slotOf(scratch + TRACE, j, grid, motion), fluxes, motion, stage, isFirst);
  }
  if (isStored) addAtVelocity(sum, j, column, bytes, grid, fluxes, changetype<Velocity>(motion.first), 1, true);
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
  stages: usize,
  fluxes: Fluxes,
): void {
  const stride = grid.stride;
  const rowBytes = grid.nx * DOUBLE;
  const prepareFrom = scheme.interpolation !== Weights.Linear && stride !== 0 ? first - 4 : last;
  const traceFrom = changetype<Stage>(stages).feetX === 0 ? first - traceRunUp(grid, motion) : last;
  const z = scheme.interpolation === Weights.WenoZ;
  for (let column = 0; column < rowBytes; column += TILE_BYTES) {
    const bytes = min(TILE_BYTES, rowBytes - column);
    for (let j = min(first, min(prepareFrom, traceFrom)); j < last; j++) {
      if (j >= traceFrom) advanceTrace(scratch + TRACE, j, first, column, bytes, grid, motion);
      if (j >= prepareFrom)
        prepareRow(scratch + NEAR, j + 2, field + (j + 2) * stride + column, bytes, scheme.epsilon, z);
      if (j >= first) sweepRow(field, j, column, bytes, grid, scheme, motion, stages, fluxes, scratch);
    }
  }
}

/** Sums a stage whose velocity had to be solved from its values. `isFirst` starts the sums afresh. */
export function accumulateFluxes(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  values: usize,
  fluxes: Fluxes,
  velocity: Velocity,
  weight: f64,
  isFirst: bool,
): void {
  for (let j = first; j < last; j++) {
    addAtVelocity(values + j * grid.stride, j, 0, grid.nx * DOUBLE, grid, fluxes, velocity, weight, isFirst);
  }
}
