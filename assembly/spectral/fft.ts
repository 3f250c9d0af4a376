// Two complex transforms at once, one in each lane. A "line" holds, for each point, a pair of real
// parts and then a pair of imaginary parts.
import { DOUBLE, HAS_FOUR_LANES, independentTurns, PAIR } from "../lanes/basic";
import { butterfly2, butterfly3, butterfly4, butterfly5, butterfly8 } from "./butterflies";

/** The bytes in a point of a transform, which holds two complex numbers. */
export const POINT: i32 = 2 * PAIR;
/** Keeps the lines of a pass out of each other's cache sets. */
export const LINE_PADDING: i32 = 1344;

/** The room for a line in the scratch. */
export function lineBytesFor(size: i32): i32 {
  return size * POINT + LINE_PADDING;
}

/** The host's transform, for sizes with a prime factor above 5. */
declare function transformOnHost(size: i32, from: usize, to: usize): void;

/** Writes the cosine and sine of -2 pi k / size for every k. */
export function fillTwiddles(twiddles: usize, size: i32): void {
  for (let k = 0; k < size; k++) {
    const angle = (-2 * Math.PI * (2 * k > size ? k - size : k)) / size;
    store<f64>(twiddles + k * PAIR, Math.cos(angle));
    store<f64>(twiddles + k * PAIR + DOUBLE, Math.sin(angle));
  }
}

/**
 * One pass of Stockham's algorithm, which needs no reordering. `sorted` is the points that are in order already. A side's
 * points are `step` bytes apart: POINT in a line, or PAIR where the imaginary parts follow all the real ones.
 * @inline */
function passOf(
  radix: i32,
  from: usize,
  xStep: i32,
  to: usize,
  yStep: i32,
  size: i32,
  sorted: i32,
  twiddles: usize,
): void {
  const xIm = xStep === POINT ? PAIR : size * PAIR;
  const yIm = yStep === POINT ? PAIR : size * PAIR;
  const gap = (size / radix) * xStep;
  const run = sorted * yStep;
  for (let x = from, y = to, turn = 0; x < from + gap; y += (radix - 1) * run, turn += sorted * PAIR) {
    for (const end = y + run; y < end; x += xStep, y += yStep) {
      if (radix === 4 && xStep === PAIR && yStep === PAIR) independentTurns();
      if (radix === 4) butterfly4(x, gap, xIm, y, run, yIm, twiddles, turn);
      else if (radix === 8) butterfly8(x, gap, xIm, y, run, yIm);
      else if (radix === 2) butterfly2(x, gap, xIm, y, run, yIm);
      else if (radix === 3) butterfly3(x, gap, xIm, y, run, yIm, twiddles, turn);
      else butterfly5(x, gap, xIm, y, run, yIm, twiddles, turn);
    }
  }
}

/** Between two passes that can take it so, a line has its real parts side by side, which suits four lanes. */
function pass(
  radix: i32,
  from: usize,
  isFromApart: bool,
  to: usize,
  isToApart: bool,
  size: i32,
  sorted: i32,
  twiddles: usize,
): void {
  const xStep = HAS_FOUR_LANES && isFromApart ? PAIR : POINT;
  const yStep = HAS_FOUR_LANES && isToApart ? PAIR : POINT;
  if (HAS_FOUR_LANES && isFromApart && isToApart) passOf(4, from, PAIR, to, PAIR, size, sorted, twiddles);
  else if (HAS_FOUR_LANES && radix === 4 && isFromApart) passOf(4, from, PAIR, to, POINT, size, sorted, twiddles);
  else if (HAS_FOUR_LANES && radix === 4 && isToApart) passOf(4, from, POINT, to, PAIR, size, sorted, twiddles);
  else if (radix === 4) passOf(4, from, POINT, to, POINT, size, sorted, twiddles);
  else if (radix === 8) passOf(8, from, xStep, to, POINT, size, sorted, twiddles);
  else if (radix === 2) passOf(2, from, POINT, to, POINT, size, sorted, twiddles);
  else if (radix === 3) passOf(3, from, POINT, to, yStep, size, sorted, twiddles);
  else passOf(5, from, POINT, to, yStep, size, sorted, twiddles);
}

/** The radix of the next pass, or zero if none divides what is left. */
function radixFor(left: i32): i32 {
  if (left % 3 === 0) return 3;
  if (left % 5 === 0) return 5;
  if (left === 8 || left === 2) return left;
  return left % 4 === 0 ? 4 : 0;
}

/** The forward transform. `from` is left as it was; `spare` is a third line. */
export function transform(size: i32, twiddles: usize, from: usize, to: usize, spare: usize): void {
  if (size === 1) memory.copy(to, from, POINT);
  let passes = 0;
  for (let left = size; left > 1; left /= radixFor(left), passes++) {
    if (radixFor(left) === 0) {
      transformOnHost(size, from, to);
      return;
    }
  }
  for (let left = size, sorted = 1, isApart = false; left > 1; passes--) {
    const radix = radixFor(left);
    const target = passes & 1 ? to : spare;
    left /= radix;
    const wasApart = isApart;
    isApart = radixFor(left) % 4 === 0 && left > (wasApart ? 1 : 8);
    pass(radix, from, wasApart, target, isApart, size, sorted, twiddles);
    from = target;
    sorted *= radix;
  }
}
