// What long steps need to know of the paths that cross an edge.

import { addToTally, tallyOf } from "../grid/reduce";
import { jacobian } from "../interpolation/far";
import { DOUBLE, low } from "../lanes/basic";
import { allRows, Edge, endOf, Grid, isDivided, Velocity } from "../records";
import { edgeAt, facesOf, nodeBeside, outwardSpeed, rowBeside } from "./sides";

/** Samples past a path's end, which a stencil there reaches. */
const STENCIL: i32 = 3;

/** A node of a line, wrapped if it is periodic; or else -1 outside it. */
function nodeWithin(node: f64, count: i32, edge: Edge): i32 {
  if (edge === Edge.Periodic) return i32(node - count * Math.floor(node / count));
  return node >= 0 && node < count ? i32(node) : -1;
}

/** Writes the field at `count` times `pace` apart, back along the streamline through a node. */
function sampleUpstream(
  samples: usize,
  count: i32,
  pace: f64,
  column: i32,
  row: i32,
  grid: Grid,
  field: usize,
  velocity: Velocity,
  inflow: f64,
): void {
  // Offsets from the node, so that neither a seam nor a rank's first row changes their rounding.
  let x: f64 = 0;
  let y: f64 = 0;
  for (let k = 0; k < count; k++) {
    const i = nodeWithin(column + nearest(x), grid.nx, grid.edgeX);
    const inWhole = nodeWithin(row + grid.rowsBefore + nearest(y), allRows(grid), grid.edgeY);
    // A divided grid's periodic images are among its ghosts.
    const j = isDivided(grid) ? row + i32(nearest(y)) : inWhole;
    const isOutside = (i | inWhole) < 0;
    store<f64>(samples + k * DOUBLE, isOutside ? inflow : load<f64>(field + j * grid.stride + i * DOUBLE));
    if (isOutside) continue;
    x -= pace * load<f64>(velocity.u + j * velocity.uStride + i * DOUBLE);
    y -= pace * load<f64>(velocity.v + j * velocity.vStride + i * DOUBLE);
  }
}

export enum CrossingTally {
  Error = 0,
}

/**
 * A bound on how much of the field a few samples in time may miscount at each face of an open edge, in a step of `dt`
 * at this velocity. What will leave is read at `paces` steps upstream, and its departure from a straight line is uncertain,
 * with `smoothShare` of the rest. The bound is added to the face's node in `out`, unless that is zero, and to its row's tally.
 */
export function addCrossingErrors(
  scratch: usize,
  grid: Grid,
  out: usize,
  field: usize,
  velocity: Velocity,
  dt: f64,
  paces: i32,
  inflow: f64,
  trustedCells: f64,
  smoothShare: f64,
  tallies: usize,
): void {
  const last = paces + STENCIL;
  for (let side = 0; side < 4; side++) {
    for (let line = facesOf(grid, side, Edge.Open) - 1; line >= 0; line--) {
      const travel = dt * outwardSpeed(grid, velocity, side, line);
      if (abs(travel) <= trustedCells) continue;
      const row = rowBeside(grid, side, line);
      const node = nodeBeside(grid, side, line);
      let uncertainty = smoothShare * abs(inflow);
      if (travel > 0) {
        sampleUpstream(
          scratch,
          last + 1,
          dt / paces,
          (node - row * grid.stride) / DOUBLE,
          row,
          grid,
          field,
          velocity,
          inflow,
        );
        const start = load<f64>(scratch);
        const rise = (load<f64>(scratch + last * DOUBLE) - start) / last;
        for (let k = 0; k <= last; k++) {
          const value = load<f64>(scratch + k * DOUBLE);
          uncertainty = max(uncertainty, abs(value - start - k * rise) + smoothShare * abs(value));
        }
      }
      uncertainty *= abs(travel) - trustedCells;
      if (out !== 0) addToTally(out + node, uncertainty);
      addToTally(tallyOf(tallies, row, CrossingTally.Error), uncertainty);
    }
  }
}

function divergenceAt(velocity: Velocity, i: i32, j: i32): f64 {
  const u = velocity.u + j * velocity.uStride + i * DOUBLE;
  const v = velocity.v + j * velocity.vStride + i * DOUBLE;
  return (
    (load<f64>(u + DOUBLE) -
      load<f64>(u - DOUBLE) +
      load<f64>(v + velocity.vStride) -
      load<f64>(v - velocity.vStride)) /
    2
  );
}

export enum LayerTally {
  /** The largest rate at which the field runs into a wall. */
  IntoWall = 0,
  /** Sums over the faces that the flow comes in by. */
  InflowSpeed = 1,
  InflowDivergence = 2,
}

/** Measures the layers that a flow makes at the edges. */
export function measureLayers(grid: Grid, field: usize, velocity: Velocity, tallies: usize): void {
  for (let side = 0; side < 4; side++) {
    const edge = edgeAt(grid, side);
    for (let line = edge === Edge.Periodic ? -1 : facesOf(grid, side, edge) - 1; line >= 0; line--) {
      const speed = outwardSpeed(grid, velocity, side, line);
      const row = rowBeside(grid, side, line);
      const node = nodeBeside(grid, side, line);
      const intoWall = tallyOf(tallies, row, LayerTally.IntoWall);
      if (edge === Edge.Wall) store<f64>(intoWall, max(load<f64>(intoWall), speed * abs(load<f64>(field + node))));
      else if (speed < 0) {
        addToTally(tallyOf(tallies, row, LayerTally.InflowSpeed), -speed);
        addToTally(
          tallyOf(tallies, row, LayerTally.InflowDivergence),
          abs(divergenceAt(velocity, (node - row * grid.stride) / DOUBLE, row)),
        );
      }
    }
  }
}

/**
 * The share of a sub-step since the path to node `k` of a line came in, or 1 if it started inside. The path is the
 * parabola from its foot, `shift` cells away, that arrives with the speed `travel` in cells a sub-step.
 */
function shareInside(k: i32, count: i32, edge: Edge, shift: f64, travel: f64): f64 {
  const distance = (shift < 0 ? k : count - 1 - k) + 0.5;
  if (endOf(edge, i32(shift > 0)) !== Edge.Open || abs(shift) <= distance) return 1;
  const inward = shift < 0 ? travel : -travel;
  return (2 * distance) / (inward + Math.sqrt(inward * inward + 4 * (abs(shift) - inward) * distance));
}

/**
 * Sets the nodes whose paths came in during a sub-step of `span` to `inflow`, times what the flow has compressed it by
 * since. `arrival` is the velocity at the sub-step's end. It and the feet need their halos.
 */
export function admitInflow(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  out: usize,
  feet: Velocity,
  arrival: Velocity,
  span: f64,
  inflow: f64,
): void {
  const stride = grid.stride;
  for (let j = first; j < last; j++) {
    for (let i = 0, o = j * stride; i < grid.nx; i++, o += DOUBLE) {
      const u = arrival.u + o;
      const v = arrival.v + o;
      const share = min(
        shareInside(i, grid.nx, grid.edgeX, load<f64>(feet.u + o), span * load<f64>(u)),
        shareInside(j + grid.rowsBefore, allRows(grid), grid.edgeY, load<f64>(feet.v + o), span * load<f64>(v)),
      );
      if (share >= 1) continue;
      // The gain is a parabola in the share too: the divergence on arrival is its slope, and the Jacobian its end.
      const spread = span * divergenceAt(arrival, i, j);
      const curve = low(jacobian(feet.u + o, feet.v + o, stride)) - 1 + spread;
      store<f64>(out + o, inflow * (1 + share * (share * curve - spread)));
    }
  }
}
