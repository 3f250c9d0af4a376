// What a field's own conditions make of one side of the grid. These follow `fillHalo`, and overwrite the ghosts that it has set.
import { addToTally, tallyOf } from "../grid/reduce";
import { DOUBLE } from "../lanes/basic";
import { Edge, Fluxes, Grid, Velocity } from "../records";
import { letIn, minmod, node, setGhost } from "./halo";
import { facesOf, nodeBeside, OutflowTally, outwardSpeed, outwardStep, rowBeside, Side } from "./sides";

export enum Condition {
  /** The values are the field's on a wall, about which it is reflected oddly. */
  Held = 0,
  /** They are its rise in a cell, out through a wall. */
  Gradient = 1,
  /** Nothing is known at a wall, so that rise is measured. There are two values: the least and the most that the field can be. */
  Free = 2,
  /** They come in wherever the flow does. */
  Inlet = 3,
  /** The same, for an array of fluxes. */
  InletFlux = 4,
}

/**
 * The outward slope on the wall of the parabola through three nodes, where the data is smooth. Beside a jump or a peak it is zero.
 * Where the flow leaves a wall it brings the wall's value in, so a slope that took that out of range would feed on itself.
 */
function freeSlope(end: usize, inward: i32, least: f64, most: f64): f64 {
  const value = node(end, inward, 0);
  const last = value - node(end, inward, 1);
  const before = node(end, inward, 1) - node(end, inward, 2);
  const slope = minmod(2 * last - before, minmod(2 * last, 2 * before));
  return minmod(slope, 2 * ((slope > 0 ? most : least) - value));
}

/** `values` has one for each face, in the field's stored units. As in `fillHalo`, columns run through the rows' ghosts. */
export function fillSide(
  grid: Grid,
  array: usize,
  side: Side,
  width: i32,
  condition: Condition,
  values: usize,
  velocity: Velocity,
): void {
  const lines = facesOf(grid, side, condition >= Condition.Inlet ? Edge.Open : Edge.Wall);
  const alongX = side < Side.Bottom;
  const margin = alongX || lines === 0 ? 0 : width;
  const inward = -outwardStep(grid, side);
  const isLong = (alongX ? grid.nx : grid.ny) > 2;
  for (let line = -margin; line < lines + margin; line++) {
    const wraps = !alongX && grid.edgeX === Edge.Periodic;
    const nearest = wraps ? ((line % lines) + lines) % lines : min(max(line, 0), lines - 1);
    const end = array + nodeBeside(grid, side, line);
    const value = condition === Condition.Free ? 0 : load<f64>(values + nearest * DOUBLE);
    if (condition >= Condition.Inlet) {
      const speed = outwardSpeed(grid, velocity, side, nearest);
      const onEdge = condition === Condition.Inlet ? value : side & 1 ? speed * value : -speed * value;
      if (speed < 0) letIn(end, inward, width, onEdge, isLong);
    } else {
      // Where a flux's layer is thinner than a cell, the nodes have less of a slope than the wall.
      let slope = minmod(value, 2 * (node(end, inward, 0) - node(end, inward, 1)));
      if (condition === Condition.Free && isLong)
        slope = freeSlope(end, inward, load<f64>(values), load<f64>(values + DOUBLE));
      for (let depth = 1; depth <= width; depth++) {
        const image = node(end, inward, depth - 1);
        setGhost(
          end,
          inward,
          depth,
          condition === Condition.Held ? 2 * value - image : image + (2 * depth - 1) * slope,
        );
      }
    }
  }
}

/** A flux's ghosts at a wall are its mirror image, which assumes that the field's are. This allows for those of the mean field. */
export function matchWallFluxes(grid: Grid, side: Side, width: i32, fluxes: Fluxes, velocity: Velocity): void {
  const inward = -outwardStep(grid, side);
  const flux = side < Side.Bottom ? fluxes.x : fluxes.y;
  const speed = side < Side.Bottom ? velocity.u : velocity.v;
  for (let line = facesOf(grid, side, Edge.Wall) - 1; line >= 0; line--) {
    const end = nodeBeside(grid, side, line);
    for (let depth = 1; depth <= width; depth++) {
      const gap = node(fluxes.mean + end, inward, depth - 1) - node(fluxes.mean + end, inward, -depth);
      addToTally(flux + end - depth * inward, fluxes.dt * node(speed + end, inward, depth - 1) * gap);
    }
  }
}

/** An update lets in `fluxes.inflow`. This makes that up to `amounts`, dt times each face's mean value, and tallies the outflow. */
export function admitAtSide(
  grid: Grid,
  field: usize,
  side: Side,
  amounts: usize,
  fluxes: Fluxes,
  velocity: Velocity,
  tallies: usize,
): void {
  for (let line = facesOf(grid, side, Edge.Open) - 1; line >= 0; line--) {
    const lost =
      min(0.0, outwardSpeed(grid, velocity, side, line)) * (load<f64>(amounts + line * DOUBLE) - fluxes.inflow);
    addToTally(field + nodeBeside(grid, side, line), -lost);
    addToTally(tallyOf(tallies, rowBeside(grid, side, line), OutflowTally.Net), lost);
  }
}
