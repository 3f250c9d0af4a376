import { limitBlocks } from "../limit";
import { Edge, Grid } from "../records";
import { tallyOf } from "../reduce";
import { gaussianWeights, smoothRows } from "../smooth";
import { allocate, at, expectNear, makeArray, makeGrid, zeros } from "./support";

const scratch = allocate(4096);
const tallies = allocate(4096);

/** A unit at node 1 of a line, smoothed with a deviation of two cells. */
function smoothedSpike(grid: Grid): usize {
  const weights = allocate(1024);
  const out = zeros(grid);
  const spike = makeArray(grid, (i) => (i === 1 ? 1 : 0));
  smoothRows(0, 1, scratch, grid, out, spike, zeros(grid), weights, gaussianWeights(weights, 2, grid.nx, grid.edgeX));
  return out;
}

function bell(distance: f64): f64 {
  return Math.exp((-distance * distance) / 8) / Math.sqrt(8 * Math.PI);
}

describe("the smoothing", () => {
  test("wraps a Gaussian round a periodic line", () => {
    const grid = makeGrid(41, 1);
    const out = smoothedSpike(grid);
    for (let i = 0; i < 41; i++) expectNear(at(grid, out, i, 0), bell(i - 1) + bell(i - 42));
  });

  test("reflects it from a wall", () => {
    const grid = makeGrid(41, 1, Edge.Wall);
    const out = smoothedSpike(grid);
    for (let i = 0; i < 41; i++) expectNear(at(grid, out, i, 0), bell(i - 1) + bell(i + 2));
  });
});

describe("the limiter", () => {
  test("fills a hole from its own block, in proportion to what each cell has", () => {
    const grid = makeGrid(4, 2);
    const field = makeArray(grid, (i, j) => i + 2 * j - 0.45);
    limitBlocks(0, 1, scratch, grid, field, 0, 2, 0, 100, tallies);
    expectNear(at(grid, field, 0, 0), 0);
    expectNear(at(grid, field, 1, 1), 2.55 * (1 - 0.45 / 4.65));
    expectNear(at(grid, field, 2, 0), 1.55);
    expectNear(load<f64>(tallyOf(tallies, 0, 0)), 0.45);
  });

  test("leaves a block without the room, and counts it", () => {
    const grid = makeGrid(4, 2);
    const field = makeArray(grid, (i) => i - 0.75);
    limitBlocks(0, 1, scratch, grid, field, 0, 2, 0, 100, tallies);
    expectNear(at(grid, field, 0, 0), -0.75);
    expectNear(load<f64>(tallyOf(tallies, 0, 1)), 1);
  });
});
