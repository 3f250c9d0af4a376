import type { Boundary, Weights } from "../../config/types.js";

export interface KernelOptions {
  nx: number;
  /** 1, the default, is a line. */
  ny?: number;
  /** The cell's sides, for the Poisson solves; 1 by default. Everything else is in cells. */
  dx?: number;
  dy?: number;
  boundaryX?: Boundary;
  boundaryY?: Boundary;
  interpolation?: Weights;
  reconstruction?: Weights;
  /** 1 to 10 if both are `linear`, and otherwise 5. */
  order?: number;
}

export interface ReconstructOptions {
  axis?: "x" | "y";
  /** The sign of the velocity: at 1, the default, the stencil leans toward lower indices. */
  wind?: 1 | -1;
  out?: Float64Array;
}

/** What passes each node during a step, with u and v in cells per step. */
export interface StepFluxes {
  /** The step's means of u f and of v f. */
  x: Float64Array;
  y?: Float64Array;
  /** These say which way is upwind. */
  u: Float64Array;
  v?: Float64Array;
  /** The step's mean of f, used where a velocity changes sign. By default the field. */
  mean?: Float64Array;
}

export interface VelocityArrays {
  u: Float64Array;
  v: Float64Array;
}

/**
 * The kernels, for one grid. An array on the grid is either plain, with node (i, j) at `j * nx + i`, and is then
 * copied; or from `array()`, with node (i, j) at `index(i, j)`, and is then used where it is.
 */
export interface Kernels {
  readonly nx: number;
  readonly ny: number;
  /** A zeroed array in the kernels' memory, with ghosts round it that calls overwrite. It stays valid for good. */
  array(): Float64Array;
  index(i: number, j?: number): number;
  /** The same for a list of points, or a row. */
  list(length: number): Float64Array;
  /** The field at any points. Node (i, j) is at x = i, y = j; on a line, `y` is undefined. */
  interpolate(field: Float64Array, x: Float64Array, y?: Float64Array, out?: Float64Array): Float64Array;
  /** From a flux at the nodes, that through the face after each. */
  reconstruct(flux: Float64Array, options?: ReconstructOptions): Float64Array;
  /** A stage: the field at each node's foot, which lies at most 6 cells away, at (i + shiftX, j + shiftY). */
  sweep(field: Float64Array, shiftX: Float64Array, shiftY?: Float64Array, out?: Float64Array): Float64Array;
  /** Takes the fluxes' differences from the field, in place. Returns the sum that left through open edges. */
  update(field: Float64Array, fluxes: StepFluxes): number;
  /** The velocity (psi_y, -psi_x), where -lap(psi) = source - mean(source) on a periodic grid. */
  solvePoisson(source: Float64Array, out?: VelocityArrays): VelocityArrays;
  /** E with E_x = density - mean(density) and zero mean, on a periodic row of nx values. */
  solvePoissonLine(density: Float64Array, out?: Float64Array): Float64Array;
}
