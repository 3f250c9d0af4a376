// The faces on a grid's open edges, and the flow through them.

import { STILL } from "../flux/reconstruct";
import { addToTally, tallyOf } from "../grid/reduce";
import { DOUBLE } from "../lanes/basic";
import { allRows, Edge, endOf, Grid, Velocity } from "../records";

/** The first bit is set at an axis's high end, and the second for the y axis. */
export enum Side {
  Left = 0,
  Right = 1,
  Bottom = 2,
  Top = 3,
}

/** A speed under this share of its variation over the last two cells is zero, as in data rounded to a few digits. */
const ON_THE_EDGE: f64 = 1e-3;

/** The difference of the given order over nodes `from` to `from + order` of a line, positive in the first. */
export function difference(end: usize, inward: i32, from: i32, order: i32): f64 {
  let sum: f64 = 0;
  let binomial: f64 = 1;
  for (let k = 0; k <= order; k++) {
    sum += binomial * load<f64>(end + (from + k) * inward);
    binomial = (binomial * (k - order)) / (k + 1);
  }
  return sum;
}

/** Whether the quintic through a line's last six nodes is zero on the edge, to within its own error. */
function vanishesOnEdge(end: usize, inward: i32, margin: f64): bool {
  let value: f64 = 0;
  let uncertainty = margin;
  let coefficient: f64 = 1;
  for (let order = 0; order < 6; order++) {
    const term = difference(end, inward, 0, order);
    value += coefficient * term;
    coefficient *= (order + 0.5) / (order + 1);
    if (order > 3) uncertainty += abs(term);
  }
  return abs(value) <= uncertainty;
}

/** The speed out through the face that ends a row or a column. It is exactly zero where the flow runs along the edge. */
export function outwardSpeed(grid: Grid, velocity: Velocity, side: Side, line: i32): f64 {
  const alongX = side < Side.Bottom;
  const step = alongX ? DOUBLE : velocity.vStride;
  const start = alongX ? velocity.u + line * velocity.uStride : velocity.v + line * DOUBLE;
  const end = start + (side & 1) * ((alongX ? grid.nx : grid.ny) - 1) * step;
  const inward = side & 1 ? -step : step;
  const second = load<f64>(end + inward);
  const speed = 1.5 * load<f64>(end) - 0.5 * second;
  if (abs(speed) <= STILL * max(velocity.peakU, velocity.peakV)) return 0;
  if ((alongX ? grid.nx : allRows(grid)) > 5) {
    const variation = abs(load<f64>(end) - second) + abs(second - load<f64>(end + 2 * inward));
    if (2 * abs(speed) < variation && vanishesOnEdge(end, inward, ON_THE_EDGE * variation)) return 0;
  }
  return side & 1 ? speed : -speed;
}

export function edgeAt(grid: Grid, side: Side): Edge {
  return endOf(side < Side.Bottom ? grid.edgeX : grid.edgeY, side & 1);
}

/** How many faces lie on that side of these rows, if the edge there is of this kind. */
export function facesOf(grid: Grid, side: Side, kind: Edge): i32 {
  if (edgeAt(grid, side) !== kind) return 0;
  if (side < Side.Bottom) return grid.ny;
  const isHere = (side === Side.Top ? grid.rowsAfter : grid.rowsBefore) === 0;
  return grid.stride !== 0 && isHere ? grid.nx : 0;
}

export function rowBeside(grid: Grid, side: Side, line: i32): i32 {
  return side < Side.Bottom ? line : (side & 1) * (grid.ny - 1);
}

/** In bytes from node (0, 0). */
export function nodeBeside(grid: Grid, side: Side, line: i32): i32 {
  return rowBeside(grid, side, line) * grid.stride + (side < Side.Bottom ? side * (grid.nx - 1) : line) * DOUBLE;
}

export function outwardStep(grid: Grid, side: Side): i32 {
  return (side < Side.Bottom ? DOUBLE : grid.stride) * (side & 1 ? 1 : -1);
}

export function crossesOpenEdge(grid: Grid, velocity: Velocity): bool {
  for (let side = 0; side < 4; side++) {
    for (let line = facesOf(grid, side, Edge.Open) - 1; line >= 0; line--)
      if (outwardSpeed(grid, velocity, side, line) !== 0) return true;
  }
  return false;
}

/** What leaves through open edges, less what comes in. */
export enum OutflowTally {
  Net = 0,
}

/** Adds to each row's tally the rate at which a field, whose halo is set, leaves it through open edges. */
export function edgeOutflowRate(grid: Grid, field: usize, velocity: Velocity, tallies: usize): void {
  for (let side = 0; side < 4; side++) {
    for (let line = facesOf(grid, side, Edge.Open) - 1; line >= 0; line--) {
      const node = field + nodeBeside(grid, side, line);
      const speed = outwardSpeed(grid, velocity, side, line);
      const ghost = load<f64>(node + outwardStep(grid, side));
      const onFace = speed > 0 ? (ghost + load<f64>(node)) / 2 : ghost;
      addToTally(tallyOf(tallies, rowBeside(grid, side, line), OutflowTally.Net), speed * onFace);
    }
  }
}

/** Adds `amount` to the node beside each face that the flow leaves by. */
export function addAtOutlets(grid: Grid, array: usize, velocity: Velocity, amount: f64): void {
  for (let side = 0; side < 4; side++) {
    for (let line = facesOf(grid, side, Edge.Open) - 1; line >= 0; line--)
      if (outwardSpeed(grid, velocity, side, line) > 0) addToTally(array + nodeBeside(grid, side, line), amount);
  }
}
