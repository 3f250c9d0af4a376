// Poisson's equation on a row that has ends, or Boltzmann electrons, by Numerov's differences of fourth order. Those are the plain
// second differences of psi = phi + dx^2 charge / 12. At an open end, psi's mean on the two sides is phi - dx^2 charge / 24.
import { sumRow } from "../grid/reduce";
import { DOUBLE } from "../lanes/basic";
import { Edge, endOf, Grid } from "../records";

/** Newton's steps are down to this share of the temperature, so the next would be lost in round-off. */
const SETTLED: f64 = 1e-8;
const MOST_ITERATIONS: i32 = 200;
const MOST_RISE: f64 = 2;
export const BOLTZMANN_SCRATCH_ROWS: i32 = 5;

function at(row: usize, i: i32): f64 {
  return load<f64>(row + i * DOUBLE);
}

function set(row: usize, i: i32, value: f64): void {
  store<f64>(row + i * DOUBLE, value);
}

/** Solves -phi_xx = E_x = charge. An open end has the given potential, and a wall no field. Between walls both means are zero. */
export function solveBetweenEnds(
  grid: Grid,
  charge: usize,
  field: usize,
  potential: usize,
  dx: f64,
  left: f64,
  right: f64,
): void {
  const nx = grid.nx;
  const isLeftOpen = endOf(grid.edgeX, 0) === Edge.Open;
  const isRightOpen = endOf(grid.edgeX, 1) === Edge.Open;
  const mean = isLeftOpen || isRightOpen ? 0 : sumRow(charge, nx * DOUBLE) / nx;
  set(charge, -1, isLeftOpen ? 2 * at(charge, 0) - at(charge, 1) : at(charge, 0));
  set(charge, nx, isRightOpen ? 2 * at(charge, nx - 1) - at(charge, nx - 2) : at(charge, nx - 1));
  // First with no field at the left end. `passed` is the charge up to a face.
  let passed: f64 = 0;
  let psi: f64 = 0;
  for (let i = 0; i < nx; i++) {
    const own = dx * (at(charge, i) - mean);
    set(field, i, passed + own / 2 - (dx * (at(charge, i + 1) - at(charge, i - 1))) / 24);
    set(potential, i, psi - (dx * own) / 12);
    passed += own;
    psi -= dx * passed;
  }
  const leftGap = left - (dx * dx * at(charge, 0)) / 24;
  const rightGap = right - (psi + (dx * passed) / 2 + (dx * dx * at(charge, nx - 1)) / 24);
  const uniform = !isLeftOpen ? 0 : isRightOpen ? (leftGap - rightGap) / (nx * dx) : -passed;
  const offset = isLeftOpen ? leftGap : isRightOpen ? rightGap : -sumRow(potential, nx * DOUBLE) / nx;
  for (let i = 0; i < nx; i++) {
    set(field, i, at(field, i) + uniform);
    set(potential, i, at(potential, i) + offset - uniform * dx * (i + 0.5));
  }
}

/** Sets the ghosts of psi and of its derivative by phi at one end. Returns what the ghost adds to that row's diagonal. */
function closeEnd(psi: usize, gains: usize, grid: Grid, end: i32, potential: f64, held: f64): f64 {
  const node = end * (grid.nx - 1);
  const ghost = node + 2 * end - 1;
  const edge = endOf(grid.edgeX, end);
  const image = edge === Edge.Periodic ? grid.nx - 1 - node : node;
  const gain = at(gains, image);
  set(gains, ghost, edge === Edge.Periodic ? gain : 0);
  set(psi, ghost, edge === Edge.Open ? 2 * (held - at(psi, node)) + potential : at(psi, image));
  return edge === Edge.Open ? 2 * gain - 1 : edge === Edge.Wall ? -gain : 0;
}

/**
 * Finds the potential of `charge` and of electrons of `density` exp(phi / temperature), by Newton's method, and takes them from
 * the charge. Returns false if that does not converge. It starts from zero, so that no earlier step is needed to repeat it.
 */
export function addBoltzmannElectrons(
  scratch: usize,
  grid: Grid,
  charge: usize,
  potential: usize,
  dx: f64,
  left: f64,
  right: f64,
  density: f64,
  temperature: f64,
): bool {
  const nx = grid.nx;
  const rowBytes = (nx + 2) * DOUBLE;
  const psi = scratch + DOUBLE;
  const gains = psi + rowBytes;
  // After elimination, a node's change is its own part, plus shares of the next node's change and of the last node's.
  const parts = gains + rowBytes;
  const ofNext = parts + rowBytes;
  const ofLast = ofNext + rowBytes;
  memory.fill(potential, 0, nx * DOUBLE);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    for (let i = 0; i < nx; i++) {
      const electrons = density * Math.exp(at(potential, i) / temperature);
      set(parts, i, dx * dx * (at(charge, i) - electrons));
      set(psi, i, at(potential, i) + at(parts, i) / 12);
      set(ofNext, i, (dx * dx * electrons) / temperature);
      set(gains, i, 1 - at(ofNext, i) / 12);
    }
    set(ofNext, 0, at(ofNext, 0) + closeEnd(psi, gains, grid, 0, at(potential, 0), left));
    set(ofNext, nx - 1, at(ofNext, nx - 1) + closeEnd(psi, gains, grid, 1, at(potential, nx - 1), right));
    let part: f64 = 0;
    let next: f64 = 0;
    let last: f64 = 1;
    for (let i = 0; i < nx; i++) {
      const before = at(gains, i - 1);
      const inverse = 1 / (2 * at(gains, i) + at(ofNext, i) - before * next);
      part = (at(psi, i - 1) - at(psi, i) + (at(psi, i + 1) - at(psi, i)) + at(parts, i) + before * part) * inverse;
      next = at(gains, i + 1) * inverse;
      last *= before * inverse;
      set(parts, i, part);
      set(ofNext, i, next);
      set(ofLast, i, last);
    }
    // The first node's change, as a part and a share of the last's, closes a periodic row.
    let firstPart: f64 = 0;
    let firstShare: f64 = 1;
    for (let i = nx - 2; i >= 0; i--) {
      firstPart = at(parts, i) + at(ofNext, i) * firstPart;
      firstShare = at(ofLast, i) + at(ofNext, i) * firstShare;
    }
    const lastChange = (part + next * firstPart) / (1 - last - next * firstShare);
    let largest: f64 = 0;
    for (let i = nx - 1, change = lastChange; i >= 0; i--) {
      if (i < nx - 1) change = at(parts, i) + at(ofLast, i) * lastChange + at(ofNext, i) * change;
      largest = max(largest, abs(change));
      // Above zero, a rise of many temperatures would make far too many electrons.
      const before = at(potential, i);
      set(potential, i, min(before + change, max(before, 0) + MOST_RISE * temperature));
    }
    if (largest < SETTLED * temperature) {
      for (let i = 0; i < nx; i++) set(charge, i, at(charge, i) - density * Math.exp(at(potential, i) / temperature));
      return true;
    }
  }
  return false;
}
