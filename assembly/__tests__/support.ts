import { DOUBLE, high, low } from "../lanes/basic";
import { Edge, Grid, Scheme, Velocity, Weights } from "../records";

export const HALO: i32 = 10;

export function allocate(bytes: i32): usize {
  const address = heap.alloc(bytes);
  memory.fill(address, 0, bytes);
  return address;
}

export function makeGrid(nx: i32, ny: i32, edgeX: Edge = Edge.Periodic, edgeY: Edge = Edge.Periodic): Grid {
  const grid = new Grid();
  grid.nx = nx;
  grid.ny = ny;
  grid.stride = ny === 1 ? 0 : (nx + 2 * HALO + 2) * DOUBLE;
  grid.edgeX = edgeX;
  grid.edgeY = edgeY;
  return grid;
}

/** An array that holds `valueAt(i, j)` at every node, ghosts included. */
export function makeArray(grid: Grid, valueAt: (i: f64, j: f64) => f64): usize {
  const array = allocate((grid.nx + 2 * HALO + 2) * (grid.ny + 2 * HALO) * DOUBLE) + HALO * (grid.stride + DOUBLE);
  const rows = grid.ny === 1 ? 0 : HALO;
  for (let j = -rows; j < grid.ny + rows; j++) {
    for (let i = -HALO; i < grid.nx + HALO; i++) store<f64>(array + j * grid.stride + i * DOUBLE, valueAt(i, j));
  }
  return array;
}

export function zeros(grid: Grid): usize {
  return makeArray(grid, () => 0);
}

export function at(grid: Grid, array: usize, i: i32, j: i32): f64 {
  return load<f64>(array + j * grid.stride + i * DOUBLE);
}

export function makeVelocity(grid: Grid, u: (i: f64, j: f64) => f64, v: (i: f64, j: f64) => f64): Velocity {
  const velocity = new Velocity();
  velocity.u = makeArray(grid, u);
  velocity.v = makeArray(grid, v);
  velocity.uStride = grid.stride;
  velocity.vStride = grid.stride;
  velocity.peakU = 1;
  velocity.peakV = 1;
  return velocity;
}

export function makeScheme(weights: Weights): Scheme {
  const scheme = new Scheme();
  scheme.interpolation = weights;
  scheme.reconstruction = weights;
  scheme.order = 5;
  scheme.lagrangeScales = memory.data<f64>([1 / 24, -1 / 6, 1 / 4, -1 / 6, 1 / 24]);
  scheme.faceWeights = memory.data<f64>([2 / 60, -13 / 60, 47 / 60, 27 / 60, -3 / 60]);
  scheme.epsilon = 1e-6;
  return scheme;
}

export function expectNear(actual: f64, expected: f64, tolerance: f64 = 1e-13): void {
  expect(abs(actual - expected) <= tolerance).toBe(true, `${actual} should be ${expected}`);
}

export function expectLanes(pair: v128, first: f64, second: f64, tolerance: f64 = 1e-13): void {
  expectNear(low(pair), first, tolerance);
  expectNear(high(pair), second, tolerance);
}
