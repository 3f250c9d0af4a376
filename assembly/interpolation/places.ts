// Where feet lie on the grid. A row's are located first, a pair at a time, and then interpolated at.
import { all, DOUBLE, get, larger, PAIR, pairOf, put, smaller, splat } from "../lanes/basic";
import { allRows, Edge, Grid, isDivided, Velocity } from "../records";
import { MOST_NODES } from "./lagrange";

/** Weights are worked out for this many pairs at a time, well before they are needed. */
export const WEIGHED_PAIRS: i32 = 8;

// A located pair: where its feet lie within their cells, which lanes came from outside, and each lane's stencil.
export const ALONG_X: i32 = 0;
export const ALONG_Y: i32 = PAIR;
export const OUTSIDE_X: i32 = 2 * PAIR;
export const OUTSIDE_Y: i32 = 3 * PAIR;
export const OFFSETS: i32 = 4 * PAIR;
export const LOCATED: i32 = 5 * PAIR;
/** Located pairs come after room in the scratch for the weights of a row's feet along both axes. */
export const PLACES: i32 = 2 * MOST_NODES * PAIR * WEIGHED_PAIRS;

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

export function locateRow(places: usize, feet: Velocity, j: i32, first: i32, last: i32, grid: Grid): void {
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
