// The types of what assembly/index.ts exports. Addresses are bytes into the simulation's memory.

export type Address = number;
export type Flag = 0 | 1;

/** Kernels over a range of rows, without their leading (first, last, scratch) arguments. */
export interface RangeKernels {
  accumulateFluxes(
    grid: Address,
    stage: Address,
    velocityA: Address,
    velocityB: Address,
    fluxes: Address,
    isFirst: Flag,
  ): void;
  advectionRate(
    grid: Address,
    out: Address,
    field: Address,
    velocity: Address,
    otherField: Address,
    otherVelocity: Address,
  ): void;
  combine(
    grid: Address,
    out: Address,
    offset: number,
    scaleA: number,
    a: Address,
    scaleB: number,
    b: Address,
    scaleC: number,
    c: Address,
  ): void;
  curl(grid: Address, psi: Address, scale: number, velocity: Address): void;
  evaluate(code: Address, count: number, width: number, tallies: Address): void;
  filterAlong(grid: Address, out: Address, source: Address, strength: number, alongX: Flag): void;
  measureStretch(grid: Address, velocity: Address, tallies: Address): void;
  measureBoth(grid: Address, u: Address, v: Address, tallies: Address): void;
  measureDivergence(grid: Address, velocity: Address, tallies: Address): void;
  reconstructFaces(
    grid: Address,
    scheme: Address,
    fluxes: Address,
    velocity: Address,
    out: Address,
    alongX: Flag,
  ): void;
  interpolatePoints(grid: Address, scheme: Address, field: Address, x: Address, y: Address, out: Address): void;
  spinArithmetic(): void;
  transformLines(size: number, twiddles: Address, from: Address, to: Address): void;
  restoreRows(grid: Address, spectra: Address, velocity: Address, tallies: Address): void;
  solveColumns(grid: Address, spectra: Address, scaleU: number, scaleV: number): void;
  solveJoinedColumns(
    grid: Address,
    spectra: Address,
    scaleU: number,
    scaleV: number,
    firstLine: number,
    parts: Address,
    count: number,
  ): void;
  sumEntropy(grid: Address, array: Address, scale: number, tallies: Address): void;
  sumMomentBlocks(grid: Address, field: Address, speeds: Address, count: number, blocks: Address): void;
  summarize(grid: Address, array: Address, offset: number, scale: number, tallies: Address): void;
  sweepStages(grid: Address, scheme: Address, field: Address, motion: Address, stages: Address, fluxes: Address): void;
  traceFeet(grid: Address, motion: Address, node: number, feet: Address, tallies: Address): void;
  extendFeet(grid: Address, feet: Address, earlier: Address, exits: Address, earlierExits: Address): void;
  interpolateFar(
    grid: Address,
    scheme: Address,
    field: Address,
    feet: Address,
    exits: Address,
    out: Address,
    inflow: number,
    divergent: Flag,
  ): void;
  admitInflow(grid: Address, out: Address, feet: Address, arrival: Address, span: number, inflow: number): void;
  measureSlack(
    grid: Address,
    out: Address,
    field: Address,
    bound: number,
    opposite: number,
    sign: 1 | -1,
    tallies: Address,
  ): void;
  spreadRoom(grid: Address, out: Address, slack: Address, below: Address, above: Address, spacing: number): void;
  measureBend(grid: Address, start: Address, end: Address, between: Address, share: number, tallies: Address): void;
  spreadDeficit(
    grid: Address,
    out: Address,
    used: Address,
    slack: Address,
    below: Address,
    above: Address,
    spacing: number,
    tallies: Address,
  ): void;
  traceUsedRoom(grid: Address, used: Address, later: Address, below: Address, above: Address, spacing: number): void;
  settleLimits(
    grid: Address,
    field: Address,
    usedBelow: Address,
    usedAbove: Address,
    low: number,
    high: number,
    tallies: Address,
  ): void;
  correctField(
    grid: Address,
    field: Address,
    base: Address,
    correction: Address,
    doubt: Address,
    margin: number,
    tallies: Address,
  ): void;
  shiftColumns(
    grid: Address,
    scheme: Address,
    field: Address,
    out: Address,
    velocity: Address,
    duration: number,
    inflow: number,
    tallies: Address,
  ): void;
  shiftRows(grid: Address, scheme: Address, field: Address, velocity: Address, duration: number): void;
  smoothColumns(grid: Address, out: Address, source: Address, weights: Address, radius: number): void;
  smoothRows(grid: Address, out: Address, field: Address, base: Address, weights: Address, radius: number): void;
  transformRows(grid: Address, spectra: Address, source: Address): void;
  updateField(
    grid: Address,
    scheme: Address,
    field: Address,
    fluxes: Address,
    velocity: Address,
    tallies: Address,
  ): void;
}

export type RangeKernel = keyof RangeKernels;

/** Kernels whose work grows with one side of the grid. They run on the calling thread. */
export interface LineKernels {
  fieldRates(
    grid: Address,
    moments: Address,
    field: Address,
    shear: number,
    scale: number,
    rate: Address,
    acceleration: Address,
  ): void;
  fillHalo(
    grid: Address,
    array: Address,
    alongX: Flag,
    width: number,
    content: number,
    velocity: Address,
    inflow: number,
  ): void;
  fillTwiddles(twiddles: Address, size: number): void;
  foldMomentBlocks(grid: Address, count: number, blocks: Address, moments: Address): void;
  integrateRow(
    scratch: Address,
    nx: number,
    twiddles: Address,
    source: Address,
    out: Address,
    length: number,
    scale: number,
  ): void;
  addAtOutlets(grid: Address, array: Address, velocity: Address, amount: number): void;
  addMiscounts(
    scratch: Address,
    grid: Address,
    out: Address,
    field: Address,
    velocity: Address,
    dt: number,
    paces: number,
    inflow: number,
    trustedCells: number,
    smoothShare: number,
    tallies: Address,
  ): void;
  crossesOpenEdge(grid: Address, velocity: Address): Flag;
  measureLayers(grid: Address, field: Address, velocity: Address, tallies: Address): void;
  edgeOutflowRate(grid: Address, field: Address, velocity: Address, tallies: Address): void;
  gaussianWeights(weights: Address, deviation: number, count: number, edge: number): number;
  shiftOutflow(
    scratch: Address,
    grid: Address,
    scheme: Address,
    field: Address,
    velocity: Address,
    duration: number,
    inflow: number,
    isTop: Flag,
    tallies: Address,
  ): void;
  speedThroughWalls(grid: Address, velocity: Address, alongX: Flag, tallies: Address): void;
  transform(size: number, twiddles: Address, from: Address, to: Address, spare: Address): void;
}

export type Kernels = LineKernels & Record<RangeKernel, (...args: number[]) => void>;
