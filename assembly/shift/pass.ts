// A kick and the drift after it, in one pass over the rows. The density is summed while they are still in cache.
import { flushToZero } from "../flux/update";
import { MOMENT_BLOCK } from "../grid/moments";
import { addMeasures, addToTally, clearTallies, MagnitudeTally, measureRow, sumRow, tallyOf } from "../grid/reduce";
import { all, DOUBLE, get, independentTurns, larger, magnitude, PAIR, put } from "../lanes/basic";
import { AddressOf, Grid, Scheme, Weights } from "../records";
import { driftRow, ghostRoom, wrapLine } from "./drift";
import { KICK_ROWS, KICK_SOURCES, kickLinear, kickWeno } from "./kick";
import { pointsOf, Shifts } from "./plan";

/** The rows of scratch: those that are kicked, with room for their ghosts; their sources at an edge; and WENO's faces. */
export const SHIFT_SCRATCH_ROWS: i32 = 4 * KICK_ROWS + KICK_SOURCES + 3;

/** Adds four rows to a block's sums, in the order of `sumMomentBlocks`, and tallies their peak as the first's. */
function sumFour(sums: usize, row: usize, stride: i32, bytes: i32, tally: usize): void {
  let peak = all(0);
  for (const end = row + bytes; row < end; row += PAIR, sums += PAIR) {
    independentTurns();
    const a = get(row);
    const b = get(row + stride);
    const c = get(row + stride + stride);
    const d = get(row + stride + stride + stride);
    put(sums, get(sums) + a + b + c + d);
    peak = larger(peak, larger(larger(magnitude(a), magnitude(b)), larger(magnitude(c), magnitude(d))));
  }
  addMeasures(tally, peak, all(0));
}

function flushRow(row: usize, bytes: i32): void {
  for (const end = row + bytes; row < end; row += PAIR) put(row, flushToZero(get(row)));
}

function sumRows(sums: usize, field: usize, first: i32, count: i32, grid: Grid, tallies: usize): void {
  const bytes = grid.nx * DOUBLE;
  const done = count === 4 ? bytes & -PAIR : 0;
  sumFour(sums, field + first * grid.stride, grid.stride, done, tallyOf(tallies, first, MagnitudeTally.Peak));
  for (let j = first; j < first + count && done < bytes; j++) {
    const row = field + j * grid.stride;
    for (let o = done; o < bytes; o += PAIR) put(sums + o, get(sums + o) + get(row + o));
    measureRow(tallyOf(tallies, j, MagnitudeTally.Peak), row + done, bytes - done);
  }
}

/**
 * Over a range of blocks of MOMENT_BLOCK rows: kicks `field` and, unless `drifts` is zero, drifts it, into `out`. Tallies
 * the peak there, and leaves the blocks' sums at `blocks`. `out` must have ghost rows. If it `flushes`, tiny values become zero.
 */
export function kickAndDrift(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  scheme: Scheme,
  field: usize,
  out: usize,
  kicks: Shifts,
  drifts: AddressOf<Shifts>,
  inflow: f64,
  flushes: bool,
  blocks: usize,
  tallies: usize,
): void {
  const stride = grid.stride;
  const isLinear = scheme.interpolation === Weights.Linear;
  const start = first * MOMENT_BLOCK;
  const end = min(last * MOMENT_BLOCK, grid.ny);
  const room = ghostRoom(grid.nx);
  const apart = drifts === 0 ? stride : stride + 2 * room;
  const spare = scratch + 4 * KICK_ROWS * stride;
  const faces = spare + KICK_SOURCES * stride;
  clearTallies(tallies, start, end);
  if (!isLinear) kickWeno(scratch, faces + stride, faces, start - 1, field, kicks, scheme, grid, inflow, spare);
  for (let j = start; j < end; j += KICK_ROWS) {
    const count = min(KICK_ROWS, end - j);
    const lines = drifts === 0 ? out + j * stride : scratch + room;
    if (isLinear) kickLinear(lines, apart, j, field, kicks, pointsOf(scheme), grid, inflow, spare);
    for (let k = 0; k < count && !isLinear; k++) {
      const below = faces + (k & 1) * stride;
      const above = faces + (~k & 1) * stride;
      kickWeno(lines + k * apart, below, above, j + k, field, kicks, scheme, grid, inflow, spare);
    }
    for (let k = 0; k < count && flushes; k++) flushRow(lines + k * apart, grid.nx * DOUBLE);
    const sums = blocks + (j / MOMENT_BLOCK) * stride;
    if (j % MOMENT_BLOCK === 0) for (let o = 0; o < grid.nx * DOUBLE; o += PAIR) put(sums + o, all(0));
    if (drifts === 0) for (let k = 0; k < count; k += 4) sumRows(sums, out, j + k, min(4, count - k), grid, tallies);
    else {
      const along = changetype<Shifts>(drifts);
      for (let k = 0; k < count; k++) wrapLine(lines + k * apart, j + k, along, scheme);
      for (let k = 0; k < count; k++) {
        const tally = tallyOf(tallies, j + k, MagnitudeTally.Peak);
        driftRow(out + (j + k) * stride, sums, lines + k * apart, j + k, along, scheme, faces + 2 * stride, tally);
      }
    }
    // Shifts compress nothing, so the peak tells of any growth. The sum is wanted only as it keeps a NaN.
    if ((j + count) % MOMENT_BLOCK === 0 || j + count === end)
      addToTally(tallyOf(tallies, j, MagnitudeTally.Sum), 0 * sumRow(sums, grid.nx * DOUBLE));
  }
}
