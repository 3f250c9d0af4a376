// Lagrange's interpolation at located feet, on an even number of points along each axis. A long step pulls neighbours'
// stencils apart, so the two lanes hold neighbouring columns of one foot's stencil, and not two feet.
import { all, DOUBLE, get, getSplat, highs, lows, PAIR, put } from "../lanes/basic";
import { evenWeights, MOST_NODES } from "./lagrange";
import { ALONG_X, ALONG_Y, LOCATED, OFFSETS, PLACES, WEIGHED_PAIRS } from "./places";

/** A pair of feet has weights along x, and then along y. */
const WEIGHTS_Y: i32 = MOST_NODES * PAIR;
const WEIGHTS: i32 = 2 * WEIGHTS_Y;

/** Writes the weights of the pairs from `place` to `end` to the scratch. @inline */
function weigh(scratch: usize, place: usize, end: usize, half: i32): void {
  for (let middle = scratch + (half - 1) * PAIR; place < end; place += LOCATED, middle += WEIGHTS) {
    evenWeights(middle, PAIR, get(place + ALONG_X), half);
    evenWeights(middle + WEIGHTS_Y, PAIR, get(place + ALONG_Y), half);
  }
}

/** One foot's weights for the columns 2 k and 2 k + 1. */
function columnWeights(weights: usize, k: i32, lane: i32): v128 {
  const left = get(weights + 2 * k * PAIR);
  const right = get(weights + (2 * k + 1) * PAIR);
  return lane === 0 ? lows(left, right) : highs(left, right);
}

/** The value at one foot of a pair, as two parts to be added. Its stencil starts at `p`. */
function partsAt(p: usize, stride: i32, weights: usize, lane: i32, half: i32): v128 {
  const alongY = weights + (WEIGHTS_Y + lane * DOUBLE);
  let weight = getSplat(alongY);
  let a = weight * get(p);
  let b = weight * get(p + PAIR);
  let c = weight * get(p + 2 * PAIR);
  let d = half > 3 ? weight * get(p + 3 * PAIR) : a;
  let e = half > 4 ? weight * get(p + 4 * PAIR) : a;
  for (let next = alongY + PAIR, end = alongY + 2 * half * PAIR; next < end; next += PAIR) {
    p += stride;
    weight = getSplat(next);
    a += weight * get(p);
    b += weight * get(p + PAIR);
    c += weight * get(p + 2 * PAIR);
    if (half > 3) d += weight * get(p + 3 * PAIR);
    if (half > 4) e += weight * get(p + 4 * PAIR);
  }
  let sum = a * columnWeights(weights, 0, lane) + b * columnWeights(weights, 1, lane);
  sum += c * columnWeights(weights, 2, lane);
  if (half > 3) sum += d * columnWeights(weights, 3, lane);
  if (half > 4) sum += e * columnWeights(weights, 4, lane);
  return sum;
}

/** `corner` is the array's address less the distance from a stencil's start to the node before its foot. */
function valuesAt(corner: usize, stride: i32, place: usize, weights: usize, half: i32): v128 {
  const first = partsAt(corner + load<i32>(place + OFFSETS), stride, weights, 0, half);
  const second = partsAt(corner + DOUBLE + load<i32>(place + OFFSETS + 4), stride, weights, 1, half);
  return lows(first, second) + highs(first, second);
}

/** @inline */
function planeRow(out: usize, count: i32, field: usize, stride: i32, half: i32, scratch: usize): void {
  const corner = field - (half - 1) * (DOUBLE + stride);
  for (let place = scratch + PLACES, end = place + ((count + 1) >> 1) * LOCATED; place < end; ) {
    const stop = min(end, place + WEIGHED_PAIRS * LOCATED);
    weigh(scratch, place, stop, half);
    for (let weights = scratch; place < stop; place += LOCATED, weights += WEIGHTS, out += PAIR)
      put(out, valuesAt(corner, stride, place, weights, half));
  }
}

/** Any number of points, on a plane or a line, with plain loops. */
function anyRow(out: usize, count: i32, field: usize, stride: i32, half: i32, scratch: usize): void {
  const corner = field - (half - 1) * (DOUBLE + stride);
  for (let place = scratch + PLACES, end = out + count * DOUBLE; out < end; out += PAIR, place += LOCATED) {
    weigh(scratch, place, place + LOCATED, half);
    let first = corner + load<i32>(place + OFFSETS);
    let second = corner + load<i32>(place + OFFSETS + 4);
    let value = all(0);
    for (let row = 0; row < (stride === 0 ? 1 : 2 * half); row++, first += stride, second += stride) {
      let sum = all(0);
      for (let k = 0; k < 2 * half; k++)
        sum += get(scratch + k * PAIR) * v128.load64_lane(second + (k + 1) * DOUBLE, getSplat(first + k * DOUBLE), 1);
      value += stride === 0 ? sum : get(scratch + WEIGHTS_Y + row * PAIR) * sum;
    }
    put(out, value);
  }
}

/** The field at `count` feet that are located in the scratch. */
export function linearRow(out: usize, count: i32, field: usize, stride: i32, points: i32, scratch: usize): void {
  if (stride === 0 || points < 6) anyRow(out, count, field, stride, points >> 1, scratch);
  else if (points === 6) planeRow(out, count, field, stride, 3, scratch);
  else if (points === 8) planeRow(out, count, field, stride, 4, scratch);
  else planeRow(out, count, field, stride, 5, scratch);
}

/** Adds two arrays' values there, on six points, to two rows. */
export function addSixPointsTwice(
  outA: usize,
  outB: usize,
  count: i32,
  a: usize,
  b: usize,
  stride: i32,
  scratch: usize,
): void {
  const back = 2 * (DOUBLE + stride);
  for (let place = scratch + PLACES, end = place + ((count + 1) >> 1) * LOCATED; place < end; ) {
    const stop = min(end, place + WEIGHED_PAIRS * LOCATED);
    weigh(scratch, place, stop, 3);
    for (let weights = scratch; place < stop; place += LOCATED, weights += WEIGHTS, outA += PAIR, outB += PAIR) {
      put(outA, get(outA) + valuesAt(a - back, stride, place, weights, 3));
      put(outB, get(outB) + valuesAt(b - back, stride, place, weights, 3));
    }
  }
}
