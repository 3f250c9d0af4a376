// Interpolation at feet any distance away, on an even number of points about the foot: order + 1 of them.

import { flushToZero } from "../flux/update";
import { derivative } from "../grid/calculus";
import { all, any, DOUBLE, get, highs, lows, PAIR, put, splat, where } from "../lanes/basic";
import { AddressOf, Edge, endOf, Grid, Scheme, TILE, Velocity, Weights } from "../records";
import { Clip, clipRow } from "./clip";
import { addSixPointsTwice, linearRow } from "./linear";
import { ALONG_X, ALONG_Y, LOCATED, locateRow, OFFSETS, OUTSIDE_X, OUTSIDE_Y, PLACES } from "./places";
import { wenoBetween } from "./weno";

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

/** Neighbours mostly share a stencil offset. When they don't, each lane takes a turn. @inline */
function wenoRow(out: usize, count: i32, field: usize, stride: i32, scheme: Scheme, z: bool, scratch: usize): void {
  const epsilon = splat(scheme.epsilon);
  for (let place = scratch + PLACES, end = out + count * DOUBLE; out < end; out += PAIR, place += LOCATED) {
    const second = load<i32>(place + OFFSETS + 4);
    let offset = load<i32>(place + OFFSETS);
    for (let isFirst = true; ; isFirst = false, offset = second) {
      const both = wenoAt(field + offset, stride, place, epsilon, z, scratch);
      put(out, isFirst ? both : lows(get(out), highs(both, both)));
      if (offset === second) break;
    }
  }
}

/** How much a cell's area was larger at the feet: the factor by which a divergent flow has raised the field. */
export function jacobian(feetX: usize, feetY: usize, stride: i32): v128 {
  const stretch = (all(1) + derivative(feetX, DOUBLE)) * (all(1) + derivative(feetY, stride));
  return stretch - derivative(feetX, stride) * derivative(feetY, DOUBLE);
}

/** The lanes in which a shift is towards an end that is open. */
function facesOpenEnd(edge: Edge, shift: v128): v128 {
  const isLowOpen = i64x2.splat(-i64(endOf(edge, 0) === Edge.Open));
  return where(f64x2.lt(shift, all(0)), isLowOpen, i64x2.splat(-i64(endOf(edge, 1) === Edge.Open)));
}

/**
 * The field at the feet, whose offsets from their nodes are held like a velocity. What comes through
 * an open edge is `inflow`, and nothing comes through a wall. `divergent` needs the feet's halos.
 * `exits`, unless it is zero, is over a half where a path went outside on its way. `clip` may be zero too.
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
  clip: AddressOf<Clip>,
): void {
  const stride = grid.stride;
  const hasEdges = grid.edgeX !== Edge.Periodic || grid.edgeY !== Edge.Periodic;
  for (let j = first; j < last; j++) {
    for (let i = 0; i < grid.nx; i += TILE) {
      const count = min(TILE, grid.nx - i);
      const start = j * stride + i * DOUBLE;
      locateRow(scratch + PLACES, feet, j, i, i + count, grid);
      if (scheme.interpolation === Weights.Linear)
        linearRow(out + start, count, field, stride, scheme.order + 1, scratch);
      else if (scheme.interpolation === Weights.Weno)
        wenoRow(out + start, count, field, stride, scheme, false, scratch);
      else wenoRow(out + start, count, field, stride, scheme, true, scratch);
      if (clip !== 0) clipRow(out + start, count, field, stride, changetype<Clip>(clip), scratch + PLACES);
      for (
        let o = start, place = scratch + PLACES;
        (hasEdges || divergent) && o < start + count * DOUBLE;
        o += PAIR, place += LOCATED
      ) {
        const value = divergent ? get(out + o) * jacobian(feet.u + o, feet.v + o, stride) : get(out + o);
        const inside = exits === 0 ? value : where(f64x2.gt(get(exits + o), all(0.5)), splat(inflow), value);
        put(out + o, inside);
        if (any(v128.or(get(place + OUTSIDE_X), get(place + OUTSIDE_Y)))) {
          const beyondX = v128.and(splat(inflow), facesOpenEnd(grid.edgeX, get(feet.u + o)));
          const beyondY = v128.and(splat(inflow), facesOpenEnd(grid.edgeY, get(feet.v + o)));
          put(out + o, where(get(place + OUTSIDE_X), beyondX, where(get(place + OUTSIDE_Y), beyondY, inside)));
        }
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
  for (let j = first; j < last; j++) {
    for (let i = 0; i < grid.nx; i += TILE) {
      const count = min(TILE, grid.nx - i);
      const start = j * stride + i * DOUBLE;
      locateRow(scratch + PLACES, feet, j, i, i + count, grid);
      addSixPointsTwice(feet.u + start, feet.v + start, count, earlier.u, earlier.v, stride, scratch);
      if (exits === 0) continue;
      linearRow(exits + start, count, earlierExits, stride, 6, scratch);
      for (
        let p = exits + start, place = scratch + PLACES;
        p < exits + start + count * DOUBLE;
        p += PAIR, place += LOCATED
      ) {
        const leavesX = v128.and(get(place + OUTSIDE_X), facesOpenEnd(grid.edgeX, get(feet.u + (p - exits))));
        const leavesY = v128.and(get(place + OUTSIDE_Y), facesOpenEnd(grid.edgeY, get(feet.v + (p - exits))));
        const leaves = v128.or(leavesX, leavesY);
        put(p, where(leaves, all(1), flushToZero(get(p))));
      }
    }
  }
}
