// Entry points for the kernels' users and the benchmark, which no simulation needs.

import { reconstructRow } from "../flux/reconstruct";
import { interpolateAnywhere } from "../interpolation/anywhere";
import { DOUBLE, PAIR, put, splat } from "../lanes/basic";
import { Edge, Fluxes, Grid, Scheme, Velocity } from "../records";

/** The fluxes through the faces after each node. */
export function reconstructFaces(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  scheme: Scheme,
  fluxes: Fluxes,
  velocity: Velocity,
  out: usize,
  alongX: bool,
): void {
  for (let j = first; j < last; j++) {
    reconstructRow(
      out + j * grid.stride,
      alongX,
      j,
      first,
      0,
      grid.nx * DOUBLE,
      grid,
      scheme,
      fluxes,
      velocity,
      scratch,
    );
  }
}

/** Stores a point's offset from its nearest node in both lanes, and returns that node, which is always in the grid. */
function nearestNode(place: f64, count: i32, edge: Edge, offset: usize): i32 {
  const wrapped = edge === Edge.Periodic ? place - count * Math.floor((place + 0.5) / count) : place;
  const node = min(count - 1, max(0, i32(Math.floor(wrapped + 0.5))));
  put(offset, splat(wrapped - node));
  return node;
}

/** The field at points `first` to `last`, where node (i, j) is at (i, j). */
export function interpolatePoints(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  scheme: Scheme,
  field: usize,
  x: usize,
  y: usize,
  out: usize,
): void {
  for (let k = first; k < last; k++) {
    const o = usize(k) * DOUBLE;
    const i = nearestNode(load<f64>(x + o), grid.nx, grid.edgeX, scratch);
    const j = nearestNode(load<f64>(y + o), grid.ny, grid.edgeY, scratch + PAIR);
    const node = field + j * grid.stride + i * DOUBLE;
    interpolateAnywhere(
      scratch + 2 * PAIR,
      node,
      grid.stride,
      scratch,
      scratch + PAIR,
      DOUBLE,
      scheme,
      scratch + 3 * PAIR,
      false,
    );
    store<f64>(out + o, load<f64>(scratch + 2 * PAIR));
  }
}
