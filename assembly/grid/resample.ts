// Takes an array to a finer or a coarser grid on the same domain, one axis at a time. Past a wall it reads the ghosts.
import { extendLine } from "../filters/smooth";
import { all, DOUBLE, get, getSplat, highs, independentTurns, lows, PAIR, put, splat } from "../lanes/basic";
import { Edge, Grid, isDivided } from "../records";

/** How each new node along an axis is made from a run of old ones. */
@unmanaged
export class Taps {
  /** For each new node, and one to spare: the run's first node, as a double, and then its weights. */
  table: usize = 0;
  /** The nodes in a run: a multiple of four. */
  count: i32 = 0;
}

/** A divided grid's periodic images are among its ghosts. @inline */
function rowOf(array: usize, j: i32, grid: Grid): usize {
  const ny = isDivided(grid) || grid.edgeY !== Edge.Periodic ? 0 : grid.ny;
  return array + (j < 0 ? j + ny : j >= ny ? j - ny : j) * grid.stride;
}

/** Sums `bytes` of `count` rows, from row `j` on, into a line. */
function blendRows(line: usize, source: usize, bytes: i32, j: i32, from: Grid, weights: usize, count: i32): void {
  memory.fill(line, 0, bytes + DOUBLE);
  for (let k = 0; k < count; k += 4, weights += 4 * DOUBLE) {
    const w0 = getSplat(weights);
    const w1 = getSplat(weights + DOUBLE);
    const w2 = getSplat(weights + 2 * DOUBLE);
    const w3 = getSplat(weights + 3 * DOUBLE);
    const a = rowOf(source, j + k, from);
    const b = rowOf(source, j + k + 1, from);
    const c = rowOf(source, j + k + 2, from);
    const d = rowOf(source, j + k + 3, from);
    for (let o = 0; o < bytes; o += PAIR) {
      independentTurns();
      put(line + o, get(line + o) + (w0 * get(a + o) + w1 * get(b + o) + (w2 * get(c + o) + w3 * get(d + o))));
    }
  }
}

function fourTerms(p: usize, weights: usize): v128 {
  return get(weights) * get(p) + get(weights + PAIR) * get(p + PAIR);
}

/** Each new row is blended from the old rows, and is then resampled along x. */
export function resample(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  out: usize,
  from: Grid,
  source: usize,
  scale: f64,
  alongX: Taps,
  alongY: Taps,
): void {
  const ghostBytes = alongX.count * DOUBLE;
  const line = scratch + ghostBytes;
  const entryX = ghostBytes + DOUBLE;
  const margin = from.edgeX === Edge.Periodic ? 0 : ghostBytes / 2;
  const bytes = from.nx * DOUBLE + 2 * margin;
  for (let j = first; j < last; j++) {
    const entry = alongY.table + j * (alongY.count + 1) * DOUBLE;
    blendRows(line - margin, source - margin, bytes, i32(load<f64>(entry)), from, entry + DOUBLE, alongY.count);
    if (margin === 0) extendLine(line, from, alongX.count);
    for (
      let p = out + j * grid.stride, end = p + grid.nx * DOUBLE, taps = alongX.table;
      p < end;
      p += PAIR, taps += 2 * entryX
    ) {
      const runA = line + i32(load<f64>(taps)) * DOUBLE;
      const runB = line + i32(load<f64>(taps + entryX)) * DOUBLE;
      let a = all(0);
      let b = all(0);
      for (let o = 0; o < ghostBytes; o += 2 * PAIR) {
        a += fourTerms(runA + o, taps + DOUBLE + o);
        b += fourTerms(runB + o, taps + entryX + DOUBLE + o);
      }
      put(p, splat(scale) * (lows(a, b) + highs(a, b)));
    }
  }
}
