// What the host tells the kernels. The build gives the host every exported record, enum and numeric constant under
// assembly/, so their names must be unique.

/** The address of a record, which may be zero. The host's bindings check its kind. */
export type AddressOf<_Record> = usize;

/** Kernels work on this many columns at a time, so that their scratch rows stay in cache. */
export const TILE: i32 = 512;
export const TILE_BYTES: i32 = TILE * 8;
/** A sweep finishes this many bytes of a row at a time, so that waiting for memory overlaps with arithmetic. */
export const BLOCK: i32 = 128 * 8;
/** The farthest a foot may lie from its node, in cells. Halos are sized for it. */
export const REACH: f64 = 6;

/** Feet this close take the fast path, whose rounding grows as a foot nears the next node. */
export const NEAR: f64 = 0.99;

export enum Edge {
  Periodic = 0,
  Open = 1,
  Wall = 2,
  /** The low end, and then the high one. */
  OpenAndWall = 3,
  WallAndOpen = 4,
}

/** The kind of an axis's low (0) or high (1) end. @inline */
export function endOf(edge: Edge, end: i32): Edge {
  if (edge <= Edge.Wall) return edge;
  return (edge === Edge.OpenAndWall) === (end === 0) ? Edge.Open : Edge.Wall;
}

export function hasOpenEnd(edge: Edge): bool {
  return edge !== Edge.Periodic && edge !== Edge.Wall;
}

export enum Weights {
  Weno = 0,
  WenoZ = 1,
  Linear = 2,
}

/** An array is passed as the address of its node (0, 0), with halos all round. */
@unmanaged
export class Grid {
  nx: i32 = 0;
  ny: i32 = 0;
  /** Bytes from one row to the next. Zero in 1D, where every row is the same row. */
  stride: i32 = 0;
  edgeX: Edge = Edge.Periodic;
  edgeY: Edge = Edge.Periodic;
  /** Where a grid is divided among processes: its rows below and above these, and the ghost rows that arrays have. */
  rowsBefore: i32 = 0;
  rowsAfter: i32 = 0;
  reach: i32 = 0;
}

export function allRows(grid: Grid): i32 {
  return grid.rowsBefore + grid.ny + grid.rowsAfter;
}

export function isDivided(grid: Grid): bool {
  return (grid.rowsBefore | grid.rowsAfter) !== 0;
}

@unmanaged
export class Scheme {
  interpolation: Weights = Weights.Weno;
  reconstruction: Weights = Weights.Weno;
  order: i32 = 0;
  /** For each node of the linear stencil, 1 / the product of its distances to the others. */
  lagrangeScales: usize = 0;
  /** Linear weights for the flux through a face, from the far upwind node on. */
  faceWeights: usize = 0;
  /** WENO's epsilon for the field. */
  epsilon: f64 = 0;
}

/** Velocities are in cells per unit time. */
@unmanaged
export class Velocity {
  u: usize = 0;
  v: usize = 0;
  /** Bytes between rows. Zero makes one row serve all, as for an electric field. */
  uStride: i32 = 0;
  vStride: i32 = 0;
  peakU: f64 = 0;
  peakV: f64 = 0;
}

/**
 * The velocity during a step, as a polynomial in the share s of the step. Three Velocity records
 * give a parabola: they are samples, or else the velocity and its two time derivatives.
 */
@unmanaged
export class Motion {
  first: AddressOf<Velocity> = 0;
  second: AddressOf<Velocity> = 0;
  third: AddressOf<Velocity> = 0;
  /** A fourth sample, or zero. It is read at a row's own nodes only, before their fluxes are written. */
  spare: AddressOf<Velocity> = 0;
  /** The number of terms in the feet's series. */
  order: i32 = 0;
  divergent: i32 = 0;
  dt: f64 = 0;
  /** How much of the first record to take from the others: 1 for samples, 0 for derivatives. */
  sharedPart: f64 = 0;
  slopeBySecond: f64 = 0;
  slopeByThird: f64 = 0;
  curveBySecond: f64 = 0;
  curveByThird: f64 = 0;
  spareAt: f64 = 0;
  /** The coefficients of the cubic that is 1 at the spare sample and 0 at the others. */
  cubic1: f64 = 0;
  cubic2: f64 = 0;
  cubic3: f64 = 0;
}

/** One of a list of quadrature nodes. */
@unmanaged
export class Stage {
  /** Stored feet; zero where they are traced on the way. */
  feetX: usize = 0;
  feetY: usize = 0;
  /** For `sweepStages`: where the stage's values go; zero to sum them into the fluxes. */
  out: usize = 0;
  next: AddressOf<Stage> = 0;
  /** Zero if every foot is known to be within a cell of its node. */
  mayBeFar: i32 = 0;
  node: f64 = 0;
  weight: f64 = 0;
}

/** One of a list of fields whose stages are worked out together, from the same feet. */
@unmanaged
export class Swept {
  field: usize = 0;
  scheme: AddressOf<Scheme> = 0;
  fluxes: AddressOf<Fluxes> = 0;
  /** Where the values of a pair of stages go; zero to sum them into the fluxes. */
  outA: usize = 0;
  outB: usize = 0;
  next: AddressOf<Swept> = 0;
}

/** The sums over a step's stages: `mean` is b f, `x` is dt b u f and `y` is dt b v f. */
@unmanaged
export class Fluxes {
  x: usize = 0;
  y: usize = 0;
  mean: usize = 0;
  /** For each pair of faces, a byte that says which side is upwind. */
  sides: usize = 0;
  /** Whether those still hold from an earlier step. */
  knowsSidesX: i32 = 0;
  knowsSidesY: i32 = 0;
  dt: f64 = 0;
  /** WENO's epsilon for each flux. */
  epsilonX: f64 = 0;
  epsilonY: f64 = 0;
  /** Unless this is zero, only what leaves by an open edge is reconstructed there. A double, as it follows them in the ABI. */
  imposesInflow: f64 = 0;
  /** dt times the value that comes in. */
  inflow: f64 = 0;
}
