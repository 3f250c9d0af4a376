// What long steps do in the bands of nodes that are within a step's travel of an open edge.
import { jacobian } from "./interpolate-far";
import { DOUBLE, low } from "./lanes/basic";
import { allRows, Edge, Grid, Velocity } from "./records";
import { tallyOf } from "./reduce";

/** `bands` holds a depth in nodes and a weight for the axis's low end, and then for its high end. */
function weightAt(k: i32, count: i32, bands: usize): f64 {
  const atLow = k < load<f64>(bands) ? load<f64>(bands + DOUBLE) : 0;
  return max(atLow, count - 1 - k < load<f64>(bands + 2 * DOUBLE) ? load<f64>(bands + 3 * DOUBLE) : 0);
}

/**
 * out = |a - b| times each band's weight, and zero elsewhere. With no b it is |a|, and with no out it is only
 * tallied, as each row's sum.
 */
export function weighBands(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  out: usize,
  a: usize,
  b: usize,
  bands: usize,
  tallies: usize,
): void {
  const nx = grid.nx;
  const lowEnd = i32(load<f64>(bands));
  const highStart = nx - i32(load<f64>(bands + 2 * DOUBLE));
  for (let j = first; j < last; j++) {
    const row = j * grid.stride;
    const ofRow = weightAt(j + grid.rowsBefore, allRows(grid), bands + 4 * DOUBLE);
    let sum: f64 = 0;
    if (out !== 0) memory.fill(out + row, 0, nx * DOUBLE);
    for (let i = 0; i < nx; i = i === lowEnd && ofRow === 0 ? max(i + 1, highStart) : i + 1) {
      const o = row + i * DOUBLE;
      const size = abs(load<f64>(a + o) - (b === 0 ? 0 : load<f64>(b + o))) * max(ofRow, weightAt(i, nx, bands));
      if (out !== 0) store<f64>(out + o, size);
      sum += size;
    }
    store<f64>(tallyOf(tallies, j, 0), sum);
  }
}

/**
 * The share of a sub-step since the path to node `k` of a line came in, or 1 if it started inside. The path is the
 * parabola from its foot, `shift` cells away, that arrives with the speed `travel` in cells a sub-step.
 */
function shareInside(k: i32, count: i32, edge: Edge, shift: f64, travel: f64): f64 {
  const distance = (shift < 0 ? k : count - 1 - k) + 0.5;
  if (edge !== Edge.Open || abs(shift) <= distance) return 1;
  const inward = shift < 0 ? travel : -travel;
  return (2 * distance) / (inward + Math.sqrt(inward * inward + 4 * (abs(shift) - inward) * distance));
}

function slope(p: usize, step: i32): f64 {
  return (load<f64>(p + step) - load<f64>(p - step)) / 2;
}

/**
 * Sets the nodes whose paths came in during a sub-step of `span` to `inflow`, times what the flow has compressed it by
 * since. `arrival` is the velocity at the sub-step's end. It and the feet need their halos.
 */
export function admitInflow(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  out: usize,
  feet: Velocity,
  arrival: Velocity,
  span: f64,
  inflow: f64,
): void {
  const stride = grid.stride;
  for (let j = first; j < last; j++) {
    for (let i = 0, o = j * stride; i < grid.nx; i++, o += DOUBLE) {
      const u = arrival.u + o;
      const v = arrival.v + o;
      const share = min(
        shareInside(i, grid.nx, grid.edgeX, load<f64>(feet.u + o), span * load<f64>(u)),
        shareInside(j + grid.rowsBefore, allRows(grid), grid.edgeY, load<f64>(feet.v + o), span * load<f64>(v)),
      );
      if (share >= 1) continue;
      // The gain is a parabola in the share too: the divergence on arrival is its slope, and the Jacobian its end.
      const spread = span * (slope(u, DOUBLE) + slope(v, stride));
      const curve = low(jacobian(feet.u + o, feet.v + o, stride)) - 1 + spread;
      store<f64>(out + o, inflow * (1 + share * (share * curve - spread)));
    }
  }
}
