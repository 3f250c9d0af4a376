// First and second derivatives for expressions: central in the interior, and one-sided near an edge, where they read no ghost.
import { all, DOUBLE, get, getSplat, independentTurns, low, PAIR, put, splat } from "../lanes/basic";
import { allRows, Edge, Grid } from "../records";

/** The nodes on each side of a central difference. */
export const DIFFERENCE_REACH: i32 = 5;

@unmanaged
export class Differences {
  /** The weights of the nodes 1 to DIFFERENCE_REACH ahead. */
  central: usize = 0;
  /** For each of the DIFFERENCE_REACH nodes nearest the low edge, the weights of the first `points` nodes. */
  sided: usize = 0;
  points: i32 = 0;
  /** What mirroring the axis multiplies the derivative by. */
  parity: f64 = 0;
}

/** Weights act on departures from the node, so that a constant has a derivative of exactly zero. */
function term(p: usize, own: v128, apart: i32, parity: v128): v128 {
  return get(p + apart) - own + parity * (get(p - apart) - own);
}

function centralRow(out: usize, p: usize, bytes: i32, step: i32, differences: Differences): void {
  const weights = differences.central;
  const parity = splat(differences.parity);
  const w1 = getSplat(weights);
  const w2 = getSplat(weights + DOUBLE);
  const w3 = getSplat(weights + 2 * DOUBLE);
  const w4 = getSplat(weights + 3 * DOUBLE);
  const w5 = getSplat(weights + 4 * DOUBLE);
  for (const end = out + bytes; out < end; out += PAIR, p += PAIR) {
    independentTurns();
    const own = get(p);
    const near = w1 * term(p, own, step, parity) + w2 * term(p, own, 2 * step, parity);
    const far = w4 * term(p, own, 4 * step, parity) + w5 * term(p, own, 5 * step, parity);
    put(out, near + (w3 * term(p, own, 3 * step, parity) + far));
  }
}

/** At node `k` of a line of `count`. */
function sided(p: usize, step: i32, k: i32, count: i32, differences: Differences): v128 {
  const isHigh = 2 * k >= count;
  const depth = isHigh ? count - 1 - k : k;
  const inward = isHigh ? -step : step;
  const weights = differences.sided + depth * differences.points * DOUBLE;
  let sum = all(0);
  for (let m = 0; m < differences.points; m++)
    sum += getSplat(weights + m * DOUBLE) * (get(p + (m - depth) * inward) - get(p));
  return isHigh ? splat(differences.parity) * sum : sum;
}

function isNearEdge(k: i32, count: i32, edge: Edge): bool {
  return edge !== Edge.Periodic && (k < DIFFERENCE_REACH || k >= count - DIFFERENCE_REACH);
}

/** Along a periodic axis, `source` needs DIFFERENCE_REACH ghosts. */
export function differentiateAlong(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  out: usize,
  source: usize,
  alongX: bool,
  differences: Differences,
): void {
  const nx = grid.nx;
  const stride = grid.stride;
  for (let j = first, o = j * stride; j < last; j++, o += stride) {
    const inWhole = j + grid.rowsBefore;
    if (alongX || !isNearEdge(inWhole, allRows(grid), grid.edgeY))
      centralRow(out + o, source + o, nx * DOUBLE, alongX ? DOUBLE : stride, differences);
    else
      for (let k = o; k < o + nx * DOUBLE; k += PAIR)
        put(out + k, sided(source + k, stride, inWhole, allRows(grid), differences));
    for (let i = 0; alongX && grid.edgeX !== Edge.Periodic && i < nx; i++) {
      if (!isNearEdge(i, nx, grid.edgeX)) i = nx - DIFFERENCE_REACH;
      store<f64>(out + o + i * DOUBLE, low(sided(source + o + i * DOUBLE, DOUBLE, i, nx, differences)));
    }
  }
}
