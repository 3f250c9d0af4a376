// Ghost nodes. Each rule is written for one line of nodes, seen from one of its ends.

import { DOUBLE } from "../lanes/basic";
import { Edge, endOf, Grid, Velocity } from "../records";
import { difference, outwardSpeed, Side } from "./sides";

/** What an array holds, which decides what each kind of edge means for it. */
export enum Content {
  Field = 0,
  /** A flux along the axis being filled. */
  Flux = 1,
  Velocity = 2,
  /** A stream function, which may step up by a constant from one period to the next. */
  Potential = 3,
  /** Those of a divergent flow, in which what comes in starts to change at the very edge. */
  CompressedField = 4,
  CompressedFlux = 5,
}

/** Node `k` in from the end at `end`, where nodes lie `inward` bytes apart. Ghosts have k < 0. */
export function node(end: usize, inward: i32, k: i32): f64 {
  return load<f64>(end + k * inward);
}

export function setGhost(end: usize, inward: i32, depth: i32, value: f64): void {
  store<f64>(end - depth * inward, value);
}

/** Continues the polynomial through the last `points` nodes. */
function extrapolate(end: usize, inward: i32, width: i32, points: i32): void {
  for (let depth = 1; depth <= width; depth++) {
    setGhost(end, inward, depth, 0);
    setGhost(end, inward, depth, -difference(end, inward, -depth, points));
  }
}

/** Only a resolved velocity is continued. The polynomial through a rough one would run wild. */
function extendVelocity(end: usize, inward: i32, width: i32, count: i32, peak: f64): void {
  let value = node(end, inward, 0);
  const b = node(end, inward, 1);
  const c = node(end, inward, 2);
  const d = node(end, inward, 3);
  let first = value - b;
  let second = first - (b - c);
  let third = second - (b - 2 * c + d);
  const fourth = third - (b - node(end, inward, 4) - 3 * (c - d));
  const isRough = count < 5 || abs(third) + abs(fourth) > peak / 4;
  for (let depth = 1; depth <= width; depth++) {
    third += fourth;
    second += third;
    first += second;
    if (!isRough) value += first;
    setGhost(end, inward, depth, value);
  }
}

export function minmod(a: f64, b: f64): f64 {
  if (a * b <= 0) return 0;
  return abs(a) < abs(b) ? a : b;
}

/** Continues a parabola where the data is smooth, and a constant where a jump is leaving. */
export function letOut(end: usize, inward: i32, width: i32, count: i32): void {
  let value = node(end, inward, 0);
  const last = value - node(end, inward, 1);
  const before = node(end, inward, 1) - node(end, inward, 2);
  const earlier = node(end, inward, 2) - node(end, inward, 3);
  let slope = count < 3 ? 0 : minmod(last, 2 * before);
  const curve = count < 4 ? 0 : minmod(last - before, before - earlier);
  for (let depth = 1; depth <= width; depth++) {
    slope += curve;
    value += slope;
    setGhost(end, inward, depth, value);
  }
}

/** Sets the ghosts to what comes in or, if it `slopes`, to the parabola through that which smooth data continues. */
export function letIn(end: usize, inward: i32, width: i32, onEdge: f64, slopes: bool): void {
  const atEdge = 2 * (onEdge - node(end, inward, 0));
  const last = node(end, inward, 0) - node(end, inward, 1);
  const before = node(end, inward, 1) - node(end, inward, 2);
  const slope = slopes ? minmod(atEdge, 2 * last) : 0;
  const curve = slopes ? minmod((slope - last) / 0.75, 2 * (last - before)) : 0;
  for (let depth = 1; depth <= width; depth++)
    setGhost(end, inward, depth, onEdge + (depth - 0.5) * (slope + (depth * curve) / 2));
}

/** Going one depth at a time lets a line shorter than its halo wrap or reflect more than once. */
function copyEnds(start: usize, end: usize, step: i32, width: i32, fromStart: bool, factor: f64, rise: f64): void {
  for (let depth = 1; depth <= width; depth++) {
    const nearStart = node(start, step, depth - 1);
    const nearEnd = node(end, -step, depth - 1);
    setGhost(start, step, depth, factor * (fromStart ? nearStart : nearEnd) - rise);
    setGhost(end, -step, depth, factor * (fromStart ? nearEnd : nearStart) + rise);
  }
}

/** Wraps with the rise per period that makes the ninth difference across the seam vanish. */
function wrapPotential(start: usize, end: usize, step: i32, width: i32, count: i32): void {
  const half = min(5, count);
  let sum: f64 = 0;
  let startWeight: f64 = 0;
  let binomial: f64 = 1;
  for (let k = 0; k < half; k++) {
    sum += binomial * (node(end, -step, half - 1 - k) - node(start, step, half - 1 - k));
    startWeight += binomial;
    binomial = (binomial * (k - 2 * half + 1)) / (k + 1);
  }
  copyEnds(start, end, step, width, false, 1, sum / startWeight);
}

/**
 * Fills `width` ghosts at both ends of every row (`alongX`) or column. Columns run through the
 * rows' ghosts, so filling x and then y sets the corners. `inflow` enters through open edges.
 */
export function fillHalo(
  grid: Grid,
  array: usize,
  alongX: bool,
  width: i32,
  content: Content,
  velocity: Velocity,
  inflow: f64,
): void {
  const edge = alongX ? grid.edgeX : grid.edgeY;
  const count = alongX ? grid.nx : grid.ny;
  const step = alongX ? DOUBLE : grid.stride;
  const across = alongX ? grid.stride : DOUBLE;
  const margin = alongX ? 0 : width;
  const lines = alongX ? grid.ny : grid.nx;
  const isFlux = content === Content.Flux || content === Content.CompressedFlux;
  if (!alongX && edge === Edge.Periodic && content !== Content.Potential) {
    const corner = array - width * DOUBLE;
    const bytes = (grid.nx + 2 * width) * DOUBLE;
    for (let depth = 1; depth <= width; depth++) {
      memory.copy(corner - depth * step, corner + (count - depth) * step, bytes);
      memory.copy(corner + (count - 1 + depth) * step, corner + (depth - 1) * step, bytes);
    }
    return;
  }
  for (let line = -margin; line < lines + margin; line++) {
    const start = array + line * across;
    const end = start + (count - 1) * step;
    if (edge === Edge.Periodic) {
      if (content === Content.Potential) wrapPotential(start, end, step, width, count);
      else copyEnds(start, end, step, width, false, 1, 0);
    } else if (content === Content.Velocity) {
      const peak = array === velocity.u ? velocity.peakU : velocity.peakV;
      extendVelocity(start, step, width, count, peak);
      extendVelocity(end, -step, width, count, peak);
    } else if (content === Content.Potential) {
      extrapolate(start, step, width, min(7, count));
      extrapolate(end, -step, width, min(7, count));
    } else {
      const wraps = !alongX && grid.edgeX === Edge.Periodic;
      const nearest = wraps ? ((line % lines) + lines) % lines : min(max(line, 0), lines - 1);
      const side = alongX ? Side.Left : Side.Bottom;
      const atStart = endOf(edge, 0) === Edge.Open ? outwardSpeed(grid, velocity, side, nearest) : 0;
      const atEnd = endOf(edge, 1) === Edge.Open ? outwardSpeed(grid, velocity, side + 1, nearest) : 0;
      const slopes = content >= Content.CompressedField && count > 2;
      // An open edge that the flow runs along is a wall to it.
      if (atStart === 0 || atEnd === 0) copyEnds(start, end, step, width, true, isFlux ? -1 : 1, 0);
      if (atStart > 0) letOut(start, step, width, count);
      if (atStart < 0) letIn(start, step, width, isFlux ? -atStart * inflow : inflow, slopes);
      if (atEnd > 0) letOut(end, -step, width, count);
      if (atEnd < 0) letIn(end, -step, width, isFlux ? atEnd * inflow : inflow, slopes);
    }
  }
}
