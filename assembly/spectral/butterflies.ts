// The butterflies of the transform. Each reads points `gap` bytes apart from `x`, and writes them `run` bytes apart from
// `y`. Imaginary parts lie `xIm` and `yIm` bytes after the real ones. Output k is turned by the twiddle at `twiddles + k * turn`.
import { all, DOUBLE, get, getSplat, put } from "../lanes/basic";

function putPoint(p: usize, toIm: i32, re: v128, im: v128): void {
  put(p, re);
  put(p + toIm, im);
}

function putTurned(p: usize, toIm: i32, re: v128, im: v128, twiddle: usize): void {
  const cosine = getSplat(twiddle);
  const sine = getSplat(twiddle + DOUBLE);
  putPoint(p, toIm, re * cosine - im * sine, re * sine + im * cosine);
}

/** Only ever the last pass, which has no twiddles. @inline */
export function butterfly2(x: usize, gap: i32, xIm: i32, y: usize, run: i32, yIm: i32): void {
  const aRe = get(x);
  const aIm = get(x + xIm);
  const bRe = get(x + gap);
  const bIm = get(x + gap + xIm);
  putPoint(y, yIm, aRe + bRe, aIm + bIm);
  putPoint(y + run, yIm, aRe - bRe, aIm - bIm);
}

/** @inline */
export function butterfly3(
  x: usize,
  gap: i32,
  xIm: i32,
  y: usize,
  run: i32,
  yIm: i32,
  twiddles: usize,
  turn: i32,
): void {
  const aRe = get(x);
  const aIm = get(x + xIm);
  const bRe = get(x + gap);
  const bIm = get(x + gap + xIm);
  const cRe = get(x + gap + gap);
  const cIm = get(x + gap + gap + xIm);
  const sumRe = bRe + cRe;
  const sumIm = bIm + cIm;
  const oddRe = all(0.8660254037844386) * (bRe - cRe);
  const oddIm = all(0.8660254037844386) * (bIm - cIm);
  const evenRe = aRe - all(0.5) * sumRe;
  const evenIm = aIm - all(0.5) * sumIm;
  putPoint(y, yIm, aRe + sumRe, aIm + sumIm);
  putTurned(y + run, yIm, evenRe + oddIm, evenIm - oddRe, twiddles + turn);
  putTurned(y + run + run, yIm, evenRe - oddIm, evenIm + oddRe, twiddles + 2 * turn);
}

/** Writes the transform of the four points a, b, c and d. */
function putFour(
  y: usize,
  run: i32,
  yIm: i32,
  aRe: v128,
  aIm: v128,
  bRe: v128,
  bIm: v128,
  cRe: v128,
  cIm: v128,
  dRe: v128,
  dIm: v128,
  twiddles: usize,
  turn: i32,
): void {
  const evenSumRe = aRe + cRe;
  const evenSumIm = aIm + cIm;
  const evenGapRe = aRe - cRe;
  const evenGapIm = aIm - cIm;
  const oddSumRe = bRe + dRe;
  const oddSumIm = bIm + dIm;
  const oddGapRe = bRe - dRe;
  const oddGapIm = bIm - dIm;
  const third = y + run + run;
  putPoint(y, yIm, evenSumRe + oddSumRe, evenSumIm + oddSumIm);
  if (turn === 0) {
    putPoint(y + run, yIm, evenGapRe + oddGapIm, evenGapIm - oddGapRe);
    putPoint(third, yIm, evenSumRe - oddSumRe, evenSumIm - oddSumIm);
    putPoint(third + run, yIm, evenGapRe - oddGapIm, evenGapIm + oddGapRe);
  } else {
    putTurned(y + run, yIm, evenGapRe + oddGapIm, evenGapIm - oddGapRe, twiddles + turn);
    putTurned(third, yIm, evenSumRe - oddSumRe, evenSumIm - oddSumIm, twiddles + 2 * turn);
    putTurned(third + run, yIm, evenGapRe - oddGapIm, evenGapIm + oddGapRe, twiddles + 3 * turn);
  }
}

/** @inline */
export function butterfly4(
  x: usize,
  gap: i32,
  xIm: i32,
  y: usize,
  run: i32,
  yIm: i32,
  twiddles: usize,
  turn: i32,
): void {
  const b = x + gap;
  const c = b + gap;
  const d = c + gap;
  putFour(
    y,
    run,
    yIm,
    get(x),
    get(x + xIm),
    get(b),
    get(b + xIm),
    get(c),
    get(c + xIm),
    get(d),
    get(d + xIm),
    twiddles,
    turn,
  );
}

/** Only ever the last pass. The even outputs are the transform of the halves' sums, and the odd of their turned differences. @inline */
export function butterfly8(x: usize, gap: i32, xIm: i32, y: usize, run: i32, yIm: i32): void {
  const half = 4 * gap;
  const b = x + gap;
  const c = b + gap;
  const d = c + gap;
  putFour(
    y,
    2 * run,
    yIm,
    sumOf(x, half),
    sumOf(x + xIm, half),
    sumOf(b, half),
    sumOf(b + xIm, half),
    sumOf(c, half),
    sumOf(c + xIm, half),
    sumOf(d, half),
    sumOf(d + xIm, half),
    0,
    0,
  );
  const bRe = gapOf(b, half);
  const bIm = gapOf(b + xIm, half);
  const dRe = gapOf(d, half);
  const dIm = gapOf(d + xIm, half);
  const root = all(Math.SQRT1_2);
  putFour(
    y + run,
    2 * run,
    yIm,
    gapOf(x, half),
    gapOf(x + xIm, half),
    root * (bRe + bIm),
    root * (bIm - bRe),
    gapOf(c + xIm, half),
    gapOf(c + half, -half),
    root * (dIm - dRe),
    all(-Math.SQRT1_2) * (dRe + dIm),
    0,
    0,
  );
}

function sumOf(p: usize, apart: i32): v128 {
  return get(p) + get(p + apart);
}

function gapOf(p: usize, apart: i32): v128 {
  return get(p) - get(p + apart);
}

const COS_FIFTH: f64 = 0.30901699437494745;
const COS_TWO_FIFTHS: f64 = -0.8090169943749475;
const SIN_FIFTH: f64 = 0.9510565162951535;
const SIN_TWO_FIFTHS: f64 = 0.5877852522924731;

/** Outputs k and 5 - k, from the parts that are even and odd in k. */
function putMirrored(
  y: usize,
  run: i32,
  yIm: i32,
  k: i32,
  evenRe: v128,
  evenIm: v128,
  oddRe: v128,
  oddIm: v128,
  twiddles: usize,
  turn: i32,
): void {
  putTurned(y + k * run, yIm, evenRe + oddIm, evenIm - oddRe, twiddles + k * turn);
  putTurned(y + (5 - k) * run, yIm, evenRe - oddIm, evenIm + oddRe, twiddles + (5 - k) * turn);
}

/** @inline */
export function butterfly5(
  x: usize,
  gap: i32,
  xIm: i32,
  y: usize,
  run: i32,
  yIm: i32,
  twiddles: usize,
  turn: i32,
): void {
  const b = x + gap;
  const c = b + gap;
  const re = get(x);
  const im = get(x + xIm);
  const outerRe = sumOf(b, 3 * gap);
  const outerGapRe = gapOf(b, 3 * gap);
  const outerIm = sumOf(b + xIm, 3 * gap);
  const outerGapIm = gapOf(b + xIm, 3 * gap);
  const innerRe = sumOf(c, gap);
  const innerGapRe = gapOf(c, gap);
  const innerIm = sumOf(c + xIm, gap);
  const innerGapIm = gapOf(c + xIm, gap);
  const cos1 = all(COS_FIFTH);
  const cos2 = all(COS_TWO_FIFTHS);
  const sin1 = all(SIN_FIFTH);
  const sin2 = all(SIN_TWO_FIFTHS);
  putPoint(y, yIm, re + outerRe + innerRe, im + outerIm + innerIm);
  putMirrored(
    y,
    run,
    yIm,
    1,
    re + cos1 * outerRe + cos2 * innerRe,
    im + cos1 * outerIm + cos2 * innerIm,
    sin1 * outerGapRe + sin2 * innerGapRe,
    sin1 * outerGapIm + sin2 * innerGapIm,
    twiddles,
    turn,
  );
  putMirrored(
    y,
    run,
    yIm,
    2,
    re + cos2 * outerRe + cos1 * innerRe,
    im + cos2 * outerIm + cos1 * innerIm,
    sin2 * outerGapRe - sin1 * innerGapRe,
    sin2 * outerGapIm - sin1 * innerGapIm,
    twiddles,
    turn,
  );
}
