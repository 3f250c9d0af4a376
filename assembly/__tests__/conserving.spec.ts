import { SlackTally, spreadDeficit, spreadRoom, traceUsedRoom } from "../filters/limit";
import { gaussianWeights, smoothRows } from "../filters/smooth";
import { tallyOf } from "../grid/reduce";
import { Edge, Grid } from "../records";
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
  test("fills a hole from both neighbours, in proportion to what each has", () => {
    const grid = makeGrid(7, 1);
    const slack = makeArray(grid, (i) => (i === 3 ? -0.5 : i === 2 ? 3 : i === 4 ? 1 : 0));
    const left = zeros(grid);
    const used = zeros(grid);
    const shares = zeros(grid);
    spreadRoom(0, 1, scratch, grid, left, slack, 0, 0, 1);
    spreadDeficit(0, 1, scratch, grid, left, used, slack, 0, 0, 0, tallies);
    expectNear(load<f64>(tallyOf(tallies, 0, SlackTally.Deficit)), 0);
    expectNear(load<f64>(tallyOf(tallies, 0, SlackTally.Room)), 3.5);
    traceUsedRoom(0, 1, scratch, grid, shares, used, 0, 0, 1);
    for (let i = 0; i < 7; i++) expectNear(at(grid, shares, i, 0), i === 3 ? 0.25 : abs(i - 3) === 1 ? 0.125 : 0);
  });

  test("counts a hole that no room has reached", () => {
    const grid = makeGrid(7, 1, Edge.Wall);
    const slack = makeArray(grid, (i) => (i === 0 ? -0.5 : i === 6 ? 2 : 0));
    const left = zeros(grid);
    spreadRoom(0, 1, scratch, grid, left, slack, 0, 0, 1);
    spreadDeficit(0, 1, scratch, grid, left, zeros(grid), slack, 0, 0, 0, tallies);
    expectNear(at(grid, left, 6, 0), 1.5);
    expectNear(load<f64>(tallyOf(tallies, 0, SlackTally.Deficit)), 0.5);
  });
});
