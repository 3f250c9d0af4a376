// The kernels. Those that start with (first, last, scratch) work on a range of rows and may run on
// several threads at once; none allocates or keeps state. src/runtime/kernels.ts has their types.
import { SWEEP_SCRATCH } from "./sweep";
import { UPDATE_SCRATCH } from "./update";

export { interpolatePoints, reconstructFaces } from "./alone";
export { spinArithmetic, transformLines } from "./benchmark";
export { advectionRate, combine, curl, measureBend, measureDivergence, speedThroughWalls } from "./calculus";
export { addMiscounts, admitInflow, measureLayers } from "./crossings";
export { addAtOutlets, crossesOpenEdge, edgeOutflowRate } from "./edges";
export { evaluate } from "./expression";
export { fillTwiddles, transform } from "./fft";
export { filterAlong, measureStretch } from "./filter";
export { fillHalo } from "./halo";
export { extendFeet, interpolateFar } from "./interpolate-far";
export { measureSlack, settleLimits, spreadDeficit, spreadRoom, traceUsedRoom } from "./limit";
export { fieldRates, foldMomentBlocks, sumMomentBlocks } from "./moments";
export { integrateRow, restoreRows, solveColumns, solveJoinedColumns, transformRows } from "./poisson";
export { measureBoth, sumEntropy, summarize } from "./reduce";
export { shiftColumns, shiftOutflow, shiftRows } from "./shift";
export { correctField, gaussianWeights, smoothColumns, smoothRows } from "./smooth";
export { accumulateFluxes, sweepStages } from "./sweep";
export { traceFeet } from "./trace";
export { updateField } from "./update";

/** Rises when anything in docs/abi.md changes. */
export function abiVersion(): i32 {
  return 1;
}

/** The first address that the kernels' own constants leave free. */
export function freeMemoryStart(): usize {
  return __heap_base;
}

/** The scratch that one thread needs for sweeps and updates. */
export function scratchBytes(): i32 {
  return max(SWEEP_SCRATCH, UPDATE_SCRATCH);
}
