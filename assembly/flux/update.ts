// The conservative update (eq. 2.7), in place.
import { edgeAt, outwardSpeed, Side } from "../edges/sides";
import { addMeasures, addToTally, clearTallies, MagnitudeTally, measureRow, sumRow, tallyOf } from "../grid/reduce";
import { all, DOUBLE, get, independentTurns, larger, magnitude, PAIR, put } from "../lanes/basic";
import { Edge, Fluxes, Grid, Scheme, TILE_BYTES, Velocity } from "../records";
import { RECONSTRUCT_SCRATCH, reconstructRow } from "./reconstruct";

/** A tile has one more face than cells, and the last pair may overhang. */
const FACE_ROW: i32 = TILE_BYTES + 2 * PAIR;
export const UPDATE_SCRATCH: i32 = 3 * FACE_ROW + RECONSTRUCT_SCRATCH;
/** Values this far under the field's scale become zero, long before they or their squares turn subnormal. */
const NEGLIGIBLE: f64 = 1e-60;

export function flushToZero(value: v128): v128 {
  return v128.andnot(value, f64x2.lt(magnitude(value), all(NEGLIGIBLE)));
}

function updatedPair(node: usize, faceX: usize, below: usize, above: usize): v128 {
  return flushToZero(get(node) - (get(faceX + DOUBLE) - get(faceX) + (get(above) - get(below))));
}

/** Measures the new values as it goes, as `measureRow` would. */
function subtractDifferences(nodes: usize, facesX: usize, below: usize, above: usize, bytes: i32, tally: usize): void {
  let peak = all(0);
  let sum = all(0);
  let o = 0;
  for (; o + PAIR <= bytes; o += PAIR) {
    independentTurns();
    const value = updatedPair(nodes + o, facesX + o, below + o, above + o);
    put(nodes + o, value);
    peak = larger(peak, magnitude(value));
    sum += magnitude(value);
  }
  addMeasures(tally, peak, sum);
  if (o === bytes) return;
  put(nodes + o, updatedPair(nodes + o, facesX + o, below + o, above + o));
  measureRow(tally, nodes + o, DOUBLE);
}

/** The flux through a face of an open edge, which is the `reconstructed` one only where the flow leaves. */
function edgeFlux(reconstructed: f64, side: Side, line: i32, grid: Grid, fluxes: Fluxes, velocity: Velocity): f64 {
  const speed = outwardSpeed(grid, velocity, side, line);
  return speed > 0 ? reconstructed : fluxes.inflow * (side & 1 ? speed : -speed);
}

/** Settles `count` faces on an edge, from those of line `first`, and returns what passes them. */
function throughEdge(
  faces: usize,
  first: i32,
  count: i32,
  side: Side,
  grid: Grid,
  fluxes: Fluxes,
  velocity: Velocity,
): f64 {
  const edge = edgeAt(grid, side);
  if (edge === Edge.Wall) memory.fill(faces, 0, count * DOUBLE);
  if (edge !== Edge.Open) return 0;
  for (let k = 0, face = faces; k < count && fluxes.imposesInflow !== 0; k++, face += DOUBLE)
    store<f64>(face, edgeFlux(load<f64>(face), side, first + k, grid, fluxes, velocity));
  return sumRow(faces, count * DOUBLE);
}

/** Follows the field's MagnitudeTally. */
export enum UpdateTally {
  Outflow = 2,
}

/** Tallies each row's largest magnitude, its sum of magnitudes, and what it lost through the edges. */
export function updateField(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  scheme: Scheme,
  field: usize,
  fluxes: Fluxes,
  velocity: Velocity,
  tallies: usize,
): void {
  const stride = grid.stride;
  const rowBytes = grid.nx * DOUBLE;
  const facesX = scratch;
  const spare = scratch + 3 * FACE_ROW;
  clearTallies(tallies, first, last);
  for (let column = 0; column < rowBytes; column += TILE_BYTES) {
    const bytes = min(TILE_BYTES, rowBytes - column);
    let below = scratch + FACE_ROW;
    let above = scratch + 2 * FACE_ROW;
    if (stride === 0) memory.fill(below, 0, 2 * FACE_ROW);
    else reconstructRow(below, false, first - 1, first, column, bytes, grid, scheme, fluxes, velocity, spare);
    for (let j = first; j < last; j++) {
      let outflow: f64 = 0;
      reconstructRow(facesX, true, j, first, column - DOUBLE, bytes + DOUBLE, grid, scheme, fluxes, velocity, spare);
      if (column === 0) outflow -= throughEdge(facesX, j, 1, Side.Left, grid, fluxes, velocity);
      if (column + bytes === rowBytes) outflow += throughEdge(facesX + bytes, j, 1, Side.Right, grid, fluxes, velocity);
      if (stride !== 0) {
        reconstructRow(above, false, j, first, column, bytes, grid, scheme, fluxes, velocity, spare);
        if (j + grid.rowsBefore === 0)
          outflow -= throughEdge(below, column / DOUBLE, bytes / DOUBLE, Side.Bottom, grid, fluxes, velocity);
        if (j === grid.ny + grid.rowsAfter - 1)
          outflow += throughEdge(above, column / DOUBLE, bytes / DOUBLE, Side.Top, grid, fluxes, velocity);
      }
      const nodes = field + j * stride + column;
      subtractDifferences(nodes, facesX, below, above, bytes, tallyOf(tallies, j, MagnitudeTally.Peak));
      addToTally(tallyOf(tallies, j, UpdateTally.Outflow), outflow);
      const used = below;
      below = above;
      above = used;
    }
  }
}
