// Keeps linear weights from ringing. A value is held to the range of the four nodes round its foot, widened by as much
// as a smooth crest or trough between them could add. That leaves resolved data alone, extremes included.
import {
  all,
  any,
  DOUBLE,
  get,
  highs,
  independentTurns,
  larger,
  lows,
  PAIR,
  put,
  smaller,
  splat,
  twice,
} from "../lanes/basic";
import { LOCATED, OFFSETS } from "./places";

/** In a field's stored units. */
@unmanaged
export class Clip {
  /** No value may pass these, however smooth the data. */
  lowest: f64 = 0;
  highest: f64 = 0;
  /** A value may pass its nodes' range by this much anyway, so that flat extremes keep their order. */
  slack: f64 = 0;
}

/** Twice what a parabola rises between two nodes, for each unit of its second difference. */
const BULGE: f64 = 0.25;

/** The second differences at two neighbouring nodes. */
function curves(p: usize, step: i32): v128 {
  return get(p - step) + get(p + step) - twice(get(p));
}

/** The lesser of two curvatures, if both are positive. Beside a jump they differ in sign. */
function agreed(a: v128, b: v128): v128 {
  return larger(all(0), smaller(a, b));
}

/** The larger lane of `a`, and that of `b`. */
function pairedMost(a: v128, b: v128): v128 {
  return larger(lows(a, b), highs(a, b));
}

/** For the four nodes from `p`: the most that two in line agree on, of `sign` times the curvature along x, and along y. */
function allowance(p: usize, stride: i32, sign: v128): v128 {
  const lowerX = sign * curves(p, DOUBLE);
  const upperX = sign * curves(p + stride, DOUBLE);
  const alongX = agreed(lows(lowerX, upperX), highs(lowerX, upperX));
  const alongY = agreed(sign * curves(p, stride), sign * curves(p + stride, stride));
  return pairedMost(alongX, alongY);
}

/** Clips the values at `count` located feet. */
export function clipRow(out: usize, count: i32, field: usize, stride: i32, clip: Clip, place: usize): void {
  const slack = splat(clip.slack);
  const lowest = splat(clip.lowest);
  const highest = splat(clip.highest);
  for (const end = out + count * DOUBLE; out < end; out += PAIR, place += LOCATED) {
    const first = field + load<i32>(place + OFFSETS);
    const second = field + DOUBLE + load<i32>(place + OFFSETS + 4);
    const a = get(first);
    const b = get(first + stride);
    const c = get(second);
    const d = get(second + stride);
    let top = pairedMost(larger(a, b), larger(c, d)) + slack;
    let bottom = smaller(lows(smaller(a, b), smaller(c, d)), highs(smaller(a, b), smaller(c, d))) - slack;
    const value = get(out);
    const isOver = f64x2.gt(value, top);
    if (any(v128.or(isOver, f64x2.lt(value, bottom)))) {
      const sign = v128.or(all(1), v128.and(isOver, all(-0.0)));
      const ofFirst = allowance(first, stride, lows(sign, sign));
      const ofSecond = allowance(second, stride, highs(sign, sign));
      const bulge = all(BULGE) * (lows(ofFirst, ofSecond) + highs(ofFirst, ofSecond));
      top += bulge;
      bottom -= bulge;
    }
    put(out, smaller(larger(smaller(larger(value, bottom), top), lowest), highest));
  }
}

/** Holds a row within the bounds alone. */
export function holdRow(row: usize, bytes: i32, clip: Clip): void {
  const lowest = splat(clip.lowest);
  const highest = splat(clip.highest);
  for (const end = row + bytes; row < end; row += PAIR) {
    independentTurns();
    put(row, smaller(larger(get(row), lowest), highest));
  }
}
