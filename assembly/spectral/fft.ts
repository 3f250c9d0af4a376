// Two complex transforms at once, one in each lane. A "line" holds, for each point, a pair of real
// parts and then a pair of imaginary parts.
import { all, DOUBLE, get, getSplat, PAIR, put } from "../lanes/basic";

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

function putPoint(p: usize, re: v128, im: v128): void {
  put(p, re);
  put(p + PAIR, im);
}

function putTurned(p: usize, re: v128, im: v128, twiddle: usize): void {
  const cosine = getSplat(twiddle);
  const sine = getSplat(twiddle + DOUBLE);
  putPoint(p, re * cosine - im * sine, re * sine + im * cosine);
}

// A butterfly reads points `gap` bytes apart and writes them `run` bytes apart. Output k is turned
// by the twiddle at `twiddles + k * turn`.

/** Only ever the last pass, which has no twiddles. */
function butterfly2(x: usize, gap: i32, y: usize, run: i32): void {
  const aRe = get(x);
  const aIm = get(x + PAIR);
  const bRe = get(x + gap);
  const bIm = get(x + gap + PAIR);
  putPoint(y, aRe + bRe, aIm + bIm);
  putPoint(y + run, aRe - bRe, aIm - bIm);
}

function butterfly3(x: usize, gap: i32, y: usize, run: i32, twiddles: usize, turn: i32): void {
  const sumRe = get(x + gap) + get(x + 2 * gap);
  const sumIm = get(x + gap + PAIR) + get(x + 2 * gap + PAIR);
  const oddRe = all(0.8660254037844386) * (get(x + gap) - get(x + 2 * gap));
  const oddIm = all(0.8660254037844386) * (get(x + gap + PAIR) - get(x + 2 * gap + PAIR));
  const evenRe = get(x) - all(0.5) * sumRe;
  const evenIm = get(x + PAIR) - all(0.5) * sumIm;
  putPoint(y, get(x) + sumRe, get(x + PAIR) + sumIm);
  putTurned(y + run, evenRe + oddIm, evenIm - oddRe, twiddles + turn);
  putTurned(y + 2 * run, evenRe - oddIm, evenIm + oddRe, twiddles + 2 * turn);
}

/** @inline */
function butterfly4(x: usize, gap: i32, y: usize, run: i32, twiddles: usize, turn: i32): void {
  const aRe = get(x);
  const aIm = get(x + PAIR);
  const cRe = get(x + 2 * gap);
  const cIm = get(x + 2 * gap + PAIR);
  const evenSumRe = aRe + cRe;
  const evenSumIm = aIm + cIm;
  const evenGapRe = aRe - cRe;
  const evenGapIm = aIm - cIm;
  const bRe = get(x + gap);
  const bIm = get(x + gap + PAIR);
  const dRe = get(x + 3 * gap);
  const dIm = get(x + 3 * gap + PAIR);
  const oddSumRe = bRe + dRe;
  const oddSumIm = bIm + dIm;
  const oddGapRe = bRe - dRe;
  const oddGapIm = bIm - dIm;
  putPoint(y, evenSumRe + oddSumRe, evenSumIm + oddSumIm);
  if (turn === 0) {
    putPoint(y + run, evenGapRe + oddGapIm, evenGapIm - oddGapRe);
    putPoint(y + 2 * run, evenSumRe - oddSumRe, evenSumIm - oddSumIm);
    putPoint(y + 3 * run, evenGapRe - oddGapIm, evenGapIm + oddGapRe);
  } else {
    putTurned(y + run, evenGapRe + oddGapIm, evenGapIm - oddGapRe, twiddles + turn);
    putTurned(y + 2 * run, evenSumRe - oddSumRe, evenSumIm - oddSumIm, twiddles + 2 * turn);
    putTurned(y + 3 * run, evenGapRe - oddGapIm, evenGapIm + oddGapRe, twiddles + 3 * turn);
  }
}

const COS_FIFTH: f64 = 0.30901699437494745;
const COS_TWO_FIFTHS: f64 = -0.8090169943749475;
const SIN_FIFTH: f64 = 0.9510565162951535;
const SIN_TWO_FIFTHS: f64 = 0.5877852522924731;

/** Outputs k and 5 - k of a radix-5 butterfly, given the cosines and sines of k and 2k fifths of a turn. */
function mirroredOutputs(
  x: usize,
  gap: i32,
  k: i32,
  cos1: v128,
  cos2: v128,
  sin1: v128,
  sin2: v128,
  y: usize,
  run: i32,
  twiddles: usize,
  turn: i32,
): void {
  const im = x + PAIR;
  const evenRe = get(x) + cos1 * (get(x + gap) + get(x + 4 * gap)) + cos2 * (get(x + 2 * gap) + get(x + 3 * gap));
  const evenIm = get(im) + cos1 * (get(im + gap) + get(im + 4 * gap)) + cos2 * (get(im + 2 * gap) + get(im + 3 * gap));
  const oddRe = sin1 * (get(x + gap) - get(x + 4 * gap)) + sin2 * (get(x + 2 * gap) - get(x + 3 * gap));
  const oddIm = sin1 * (get(im + gap) - get(im + 4 * gap)) + sin2 * (get(im + 2 * gap) - get(im + 3 * gap));
  putTurned(y + k * run, evenRe + oddIm, evenIm - oddRe, twiddles + k * turn);
  putTurned(y + (5 - k) * run, evenRe - oddIm, evenIm + oddRe, twiddles + (5 - k) * turn);
}

function sumOfFive(x: usize, gap: i32): v128 {
  return get(x) + (get(x + gap) + get(x + 4 * gap)) + (get(x + 2 * gap) + get(x + 3 * gap));
}

function butterfly5(x: usize, gap: i32, y: usize, run: i32, twiddles: usize, turn: i32): void {
  putPoint(y, sumOfFive(x, gap), sumOfFive(x + PAIR, gap));
  mirroredOutputs(
    x,
    gap,
    1,
    all(COS_FIFTH),
    all(COS_TWO_FIFTHS),
    all(SIN_FIFTH),
    all(SIN_TWO_FIFTHS),
    y,
    run,
    twiddles,
    turn,
  );
  mirroredOutputs(
    x,
    gap,
    2,
    all(COS_TWO_FIFTHS),
    all(COS_FIFTH),
    all(SIN_TWO_FIFTHS),
    all(-SIN_FIFTH),
    y,
    run,
    twiddles,
    turn,
  );
}

/** One pass of Stockham's algorithm, which needs no reordering. `run` is the bytes already sorted. */
function pass(from: usize, to: usize, size: i32, radix: i32, run: i32, twiddles: usize): void {
  const gap = (size / radix) * POINT;
  for (let start = 0; start < gap; start += run) {
    const turn = start >> 1;
    const x = from + start;
    const y = to + start * radix;
    if (radix === 4) for (let o = 0; o < run; o += POINT) butterfly4(x + o, gap, y + o, run, twiddles, turn);
    else if (radix === 2) for (let o = 0; o < run; o += POINT) butterfly2(x + o, gap, y + o, run);
    else if (radix === 3) for (let o = 0; o < run; o += POINT) butterfly3(x + o, gap, y + o, run, twiddles, turn);
    else for (let o = 0; o < run; o += POINT) butterfly5(x + o, gap, y + o, run, twiddles, turn);
  }
}

/** The radix of the next pass, or zero if none divides what is left. */
function radixFor(left: i32): i32 {
  if (left % 3 === 0) return 3;
  if (left % 5 === 0) return 5;
  if (left % 4 === 0) return 4;
  return left === 2 ? 2 : 0;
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
  for (let left = size, run = POINT; left > 1; passes--) {
    const radix = radixFor(left);
    const target = passes & 1 ? to : spare;
    pass(from, target, size, radix, run, twiddles);
    from = target;
    left /= radix;
    run *= radix;
  }
}
