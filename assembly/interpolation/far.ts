// Interpolation at feet any distance away, on an even number of points about the foot: order + 1 of them.

import { flushToZero } from "../flux/update";
import { derivative } from "../grid/calculus";
import {
  all,
  DOUBLE,
  get,
  highs,
  larger,
  lows,
  PAIR,
  pairOf,
  put,
  smaller,
  splat,
  square,
  where,
} from "../lanes/basic";
import { allRows, Edge, Grid, isDivided, Scheme, TILE, Velocity, Weights } from "../records";
import { lagrangeWeights, MOST_NODES, nodesBehind, weightedSum } from "./lagrange";
import { wenoBetween } from "./weno";

// A located pair: where its feet lie within their cells, which lanes came from outside, and each lane's stencil.
const ALONG_X: i32 = 0;
const ALONG_Y: i32 = PAIR;
const OUTSIDE_X: i32 = 2 * PAIR;
const OUTSIDE_Y: i32 = 3 * PAIR;
const OFFSETS: i32 = 4 * PAIR;
const LOCATED: i32 = 5 * PAIR;
/** Located pairs come after the weights along both axes, and a column of values. */
const PLACES: i32 = 3 * MOST_NODES * PAIR;

/** Stores the foot's place within its cell, and returns the node before it, brought within one node of the grid. */
function locateAlong(node: v128, shift: v128, count: v128, isPeriodic: bool, place: usize): v128 {
  const lowest = all(-1) - node;
  const highest = count - node;
  const kept = isPeriodic ? shift : smaller(highest, larger(lowest, shift));
  const cells = f64x2.floor(kept);
  put(place + ALONG_X, kept - cells);
  put(place + OUTSIDE_X, f64x2.ne(kept, shift));
  const before = node + cells;
  // The last clamp keeps reads in bounds whatever the feet hold.
  return isPeriodic ? smaller(count, larger(all(0), before - count * f64x2.floor(before / count))) : before;
}

/** A divided grid's periodic images are among its ghosts, so rows are not wrapped. The clamp keeps reads in bounds. */
function rowHere(inWhole: v128, grid: Grid): v128 {
  const spare = grid.reach - MOST_NODES / 2;
  return smaller(splat(grid.ny - 1 + spare), larger(splat(-spare), inWhole - splat(grid.rowsBefore)));
}

function locateRow(places: usize, feet: Velocity, j: i32, first: i32, last: i32, grid: Grid): void {
  const feetX = feet.u + j * grid.stride;
  const feetY = feet.v + j * grid.stride;
  const wrapsX = grid.edgeX === Edge.Periodic;
  const wrapsY = grid.edgeY === Edge.Periodic;
  const nx = splat(grid.nx);
  const ny = splat(allRows(grid));
  const inWhole = splat(j + grid.rowsBefore);
  const divided = isDivided(grid);
  const stride = splat(grid.stride);
  let node = pairOf(first, first + 1);
  for (let i = first; i < last; i += 2, places += LOCATED, node += all(2)) {
    const column = locateAlong(node, get(feetX + i * DOUBLE), nx, wrapsX, places);
    let row = locateAlong(inWhole, get(feetY + i * DOUBLE), ny, wrapsY, places + PAIR);
    if (divided) row = rowHere(wrapsY ? inWhole + f64x2.floor(get(feetY + i * DOUBLE)) : row, grid);
    // The second lane's stencil is given by the address that the first lane would have there.
    put(places + OFFSETS, i32x4.trunc_sat_f64x2_s_zero((column - pairOf(0, 1)) * all(8) + row * stride));
  }
}

/** Lagrange's weights on the nodes -2 to 3. */
function sixWeights(weights: usize, s: v128): void {
  const one = all(1);
  const rest = one - s;
  const fourth = all(1 / 120) * s * (square(s) - one) * (square(s) - all(4));
  const fourthBack = all(1 / 120) * rest * (square(rest) - one) * (square(rest) - all(4));
  const second = all(1 / 6) * s * (square(s) - one);
  const secondBack = all(1 / 6) * rest * (square(rest) - one);
  // Everett's formula: s f1 + second d^2 f1 + fourth d^4 f1, and the same back from f0.
  put(weights, fourthBack);
  put(weights + PAIR, secondBack - all(4) * fourthBack + fourth);
  put(weights + 2 * PAIR, rest - all(2) * secondBack + all(6) * fourthBack + second - all(4) * fourth);
  put(weights + 3 * PAIR, s - all(2) * second + all(6) * fourth + secondBack - all(4) * fourthBack);
  put(weights + 4 * PAIR, second - all(4) * fourth + fourthBack);
  put(weights + 5 * PAIR, fourth);
}

function sumOfSix(p: usize, w0: v128, w1: v128, w2: v128, w3: v128, w4: v128, w5: v128): v128 {
  const outer = w0 * get(p) + w5 * get(p + 5 * DOUBLE) + (w1 * get(p + DOUBLE) + w4 * get(p + 4 * DOUBLE));
  return outer + (w2 * get(p + 2 * DOUBLE) + w3 * get(p + 3 * DOUBLE));
}

/** The weights along x and then y are in the scratch. */
function linearAt(before: usize, stride: i32, points: i32, scratch: usize): v128 {
  let p = before - nodesBehind(points) * (DOUBLE + stride);
  if (stride === 0) return weightedSum(p, scratch, points);
  let sum = all(0);
  const alongY = scratch + MOST_NODES * PAIR;
  if (points !== 6) {
    for (let k = 0; k < points; k++, p += stride) sum += get(alongY + k * PAIR) * weightedSum(p, scratch, points);
    return sum;
  }
  const w0 = get(scratch);
  const w1 = get(scratch + PAIR);
  const w2 = get(scratch + 2 * PAIR);
  const w3 = get(scratch + 3 * PAIR);
  const w4 = get(scratch + 4 * PAIR);
  const w5 = get(scratch + 5 * PAIR);
  for (let w = alongY; w < alongY + 6 * PAIR; w += PAIR, p += stride)
    sum += get(w) * sumOfSix(p, w0, w1, w2, w3, w4, w5);
  return sum;
}

function wenoAlong(p: usize, step: i32, s: v128, epsilon: v128, z: bool): v128 {
  return wenoBetween(
    get(p),
    get(p + step),
    get(p + 2 * step),
    get(p + 3 * step),
    get(p + 4 * step),
    get(p + 5 * step),
    s,
    epsilon,
    z,
    all(1),
  );
}

function wenoAt(before: usize, stride: i32, place: usize, epsilon: v128, z: bool, scratch: usize): v128 {
  const s = get(place + ALONG_X);
  let p = before - 2 * (DOUBLE + stride);
  for (let out = scratch, end = scratch + (stride === 0 ? 1 : 6) * PAIR; out < end; out += PAIR, p += stride)
    put(out, wenoAlong(p, DOUBLE, s, epsilon, z));
  return stride === 0 ? get(scratch) : wenoAlong(scratch, PAIR, get(place + ALONG_Y), epsilon, z);
}

/** Neighbours mostly share a stencil offset. When they don't, each lane takes a turn. */
function valueAt(
  array: usize,
  stride: i32,
  place: usize,
  kind: Weights,
  points: i32,
  epsilon: v128,
  scratch: usize,
): v128 {
  const second = load<i32>(place + OFFSETS + 4);
  let offset = load<i32>(place + OFFSETS);
  let value = all(0);
  for (let isFirst = true; ; isFirst = false, offset = second) {
    const both =
      kind === Weights.Linear
        ? linearAt(array + offset, stride, points, scratch)
        : wenoAt(array + offset, stride, place, epsilon, kind === Weights.WenoZ, scratch);
    value = isFirst ? both : lows(value, highs(both, both));
    if (offset === second) break;
  }
  return value;
}

function setWeights(place: usize, points: i32, scales: usize, scratch: usize): void {
  for (let axis = 0; axis < 2; axis++) {
    const weights = scratch + axis * MOST_NODES * PAIR;
    if (points === 6) sixWeights(weights, get(place + axis * PAIR));
    else lagrangeWeights(weights, get(place + axis * PAIR), points, scales);
  }
}

/** How much a cell's area was larger at the feet: the factor by which a divergent flow has raised the field. */
export function jacobian(feetX: usize, feetY: usize, stride: i32): v128 {
  const stretch = (all(1) + derivative(feetX, DOUBLE)) * (all(1) + derivative(feetY, stride));
  return stretch - derivative(feetX, stride) * derivative(feetY, DOUBLE);
}

/** @inline */
function interpolateLocated(
  out: usize,
  count: i32,
  field: usize,
  stride: i32,
  kind: Weights,
  scheme: Scheme,
  scratch: usize,
): void {
  const points = scheme.order + 1;
  const epsilon = splat(scheme.epsilon);
  for (let place = scratch + PLACES, end = out + count * DOUBLE; out < end; out += PAIR, place += LOCATED) {
    if (kind === Weights.Linear) setWeights(place, points, scheme.lagrangeScales, scratch);
    put(out, valueAt(field, stride, place, kind, points, epsilon, scratch));
  }
}

/**
 * The field at the feet, whose offsets from their nodes are held like a velocity. What comes through
 * an open edge is `inflow`, and nothing comes through a wall. `divergent` needs the feet's halos.
 * `exits`, unless it is zero, is over a half where a path went outside on its way.
 */
export function interpolateFar(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  scheme: Scheme,
  field: usize,
  feet: Velocity,
  exits: usize,
  out: usize,
  inflow: f64,
  divergent: bool,
): void {
  const stride = grid.stride;
  const beyondX = splat(grid.edgeX === Edge.Open ? inflow : 0);
  const beyondY = splat(grid.edgeY === Edge.Open ? inflow : 0);
  const hasEdges = grid.edgeX !== Edge.Periodic || grid.edgeY !== Edge.Periodic;
  for (let j = first; j < last; j++) {
    for (let i = 0; i < grid.nx; i += TILE) {
      const count = min(TILE, grid.nx - i);
      const start = j * stride + i * DOUBLE;
      locateRow(scratch + PLACES, feet, j, i, i + count, grid);
      if (scheme.interpolation === Weights.Linear)
        interpolateLocated(out + start, count, field, stride, Weights.Linear, scheme, scratch);
      else if (scheme.interpolation === Weights.Weno)
        interpolateLocated(out + start, count, field, stride, Weights.Weno, scheme, scratch);
      else interpolateLocated(out + start, count, field, stride, Weights.WenoZ, scheme, scratch);
      for (
        let o = start, place = scratch + PLACES;
        (hasEdges || divergent) && o < start + count * DOUBLE;
        o += PAIR, place += LOCATED
      ) {
        const value = divergent ? get(out + o) * jacobian(feet.u + o, feet.v + o, stride) : get(out + o);
        const inside = exits === 0 ? value : where(f64x2.gt(get(exits + o), all(0.5)), splat(inflow), value);
        put(out + o, where(get(place + OUTSIDE_X), beyondX, where(get(place + OUTSIDE_Y), beyondY, inside)));
      }
    }
  }
}

/**
 * Carries `feet` on back along the paths whose feet are `earlier`, by adding those at these.
 * Unless they are zero, the exits are carried on too. */
export function extendFeet(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  feet: Velocity,
  earlier: Velocity,
  exits: usize,
  earlierExits: usize,
): void {
  const stride = grid.stride;
  const openX = i64x2.splat(-i64(grid.edgeX === Edge.Open));
  const openY = i64x2.splat(-i64(grid.edgeY === Edge.Open));
  for (let j = first; j < last; j++) {
    for (let i = 0; i < grid.nx; i += TILE) {
      const end = min(i + TILE, grid.nx);
      locateRow(scratch + PLACES, feet, j, i, end, grid);
      for (
        let o = j * stride + i * DOUBLE, place = scratch + PLACES;
        o < j * stride + end * DOUBLE;
        o += PAIR, place += LOCATED
      ) {
        setWeights(place, 6, 0, scratch);
        for (let part = 0; part < 2 + i32(exits !== 0); part++) {
          const source = part === 0 ? earlier.u : part === 1 ? earlier.v : earlierExits;
          const before = valueAt(source, stride, place, Weights.Linear, 6, all(0), scratch);
          const own = (part === 0 ? feet.u : feet.v) + o;
          if (part < 2) put(own, get(own) + before);
          else {
            const leaves = v128.or(v128.and(get(place + OUTSIDE_X), openX), v128.and(get(place + OUTSIDE_Y), openY));
            put(exits + o, where(leaves, all(1), flushToZero(before)));
          }
        }
      }
    }
  }
}
