// What a linear equation adds to each mode, exactly. For q' = L q + n(s), with n a straight line in time, that is
// tau phi1(L tau) (L q + n(0)) + tau^2 phi2(L tau) n', where phi1(z) = (e^z - 1) / z and phi2(z) = (phi1(z) - 1) / z.
// Where L is complex it acts on each cosine along x and the sine in the next pair, as the two parts of a complex number.
import {
  all,
  DOUBLE,
  get,
  getSplat,
  independentTurns,
  magnitude,
  PAIR,
  put,
  splat,
  square,
  where,
} from "../lanes/basic";
import { cos, exp, sin } from "../lanes/elementary";
import { Grid } from "../records";

/** Under this size of z the quotients lose digits, and phi2 is taken from its series. */
const SMALL: f64 = 0.125;
const SERIES = memory.data<f64>([1 / 3628800, 1 / 362880, 1 / 40320, 1 / 5040, 1 / 720, 1 / 120, 1 / 24, 1 / 6, 1 / 2]);
const SERIES_BYTES: i32 = 9 * DOUBLE;

/** All the arrays are spectra. */
@unmanaged
export class Linear {
  /** The real part of L, and its imaginary part or zero. */
  growth: usize = 0;
  turning: usize = 0;
  /** Those for this duration. The second may be zero, if `laterRate` always is. */
  phi1: usize = 0;
  phi2: usize = 0;
  values: usize = 0;
  /** n at the start, and `gap` later. The second, or both, may be zero. */
  rate: usize = 0;
  laterRate: usize = 0;
  /** q over `values`. */
  scale: f64 = 0;
  gap: f64 = 0;
  duration: f64 = 0;
}

function realWeights(linear: Linear, o: i32, duration: v128): void {
  const z = duration * get(linear.growth + o);
  let phi2 = all(0);
  for (let k = 0; k < SERIES_BYTES; k += DOUBLE) phi2 = phi2 * z + getSplat(SERIES + k);
  let phi1 = all(1) + z * phi2;
  const isSmall = f64x2.lt(magnitude(z), all(SMALL));
  if (!i64x2.all_true(isSmall)) {
    const inverse = all(1) / z;
    phi1 = where(isSmall, phi1, (exp(z) - all(1)) * inverse);
    phi2 = where(isSmall, phi2, (phi1 - all(1)) * inverse);
  }
  put(linear.phi1 + o, phi1);
  if (linear.phi2 !== 0) put(linear.phi2 + o, phi2);
}

function complexWeights(linear: Linear, o: i32, duration: v128): void {
  const x = duration * get(linear.growth + o);
  const y = duration * get(linear.turning + o);
  const norm = square(x) + square(y);
  const isSmall = f64x2.lt(norm, all(SMALL * SMALL));
  let re2 = all(0);
  let im2 = all(0);
  for (let k = v128.any_true(isSmall) ? 0 : SERIES_BYTES; k < SERIES_BYTES; k += DOUBLE) {
    const next = re2 * x - im2 * y + getSplat(SERIES + k);
    im2 = re2 * y + im2 * x;
    re2 = next;
  }
  let re1 = all(1) + re2 * x - im2 * y;
  let im1 = re2 * y + im2 * x;
  if (!i64x2.all_true(isSmall)) {
    const inverse = all(1) / norm;
    const size = exp(x);
    const gainRe = size * cos(y) - all(1);
    const gainIm = size * sin(y);
    re1 = where(isSmall, re1, (gainRe * x + gainIm * y) * inverse);
    im1 = where(isSmall, im1, (gainIm * x - gainRe * y) * inverse);
    re2 = where(isSmall, re2, ((re1 - all(1)) * x + im1 * y) * inverse);
    im2 = where(isSmall, im2, (im1 * x - (re1 - all(1)) * y) * inverse);
  }
  put(linear.phi1 + o, re1);
  put(linear.phi1 + o + PAIR, im1);
  if (linear.phi2 === 0) return;
  put(linear.phi2 + o, re2);
  put(linear.phi2 + o + PAIR, im2);
}

/** Fills `phi1` and `phi2` for the duration. */
export function weighModes(first: i32, last: i32, _scratch: usize, grid: Grid, linear: Linear): void {
  const duration = splat(linear.duration);
  for (let j = first; j < last; j++) {
    const end = j * grid.stride + grid.nx * DOUBLE;
    if (linear.turning === 0) for (let o = j * grid.stride; o < end; o += PAIR) realWeights(linear, o, duration);
    else for (let o = j * grid.stride; o < end; o += 2 * PAIR) complexWeights(linear, o, duration);
  }
}

/** What is absent has a factor of zero, and `values` stands in for it. */
export function changeModes(first: i32, last: i32, _scratch: usize, grid: Grid, out: usize, linear: Linear): void {
  const growth = linear.growth;
  const turning = linear.turning;
  const values = linear.values;
  const phi1 = linear.phi1;
  const rate = linear.rate || values;
  const later = linear.laterRate || values;
  const phi2 = linear.laterRate ? linear.phi2 : phi1;
  const byValues = splat(linear.duration * linear.scale);
  const byRate = splat(linear.rate ? linear.duration : 0);
  const bySlope = splat(linear.laterRate ? (linear.duration * linear.duration) / linear.gap : 0);
  for (let j = first; j < last; j++) {
    const end = j * grid.stride + grid.nx * DOUBLE;
    if (turning === 0)
      for (let o = j * grid.stride; o < end; o += PAIR) {
        independentTurns();
        const start = get(growth + o) * (byValues * get(values + o)) + byRate * get(rate + o);
        put(out + o, get(phi1 + o) * start + get(phi2 + o) * (bySlope * (get(later + o) - get(rate + o))));
      }
    else
      for (let re = j * grid.stride, im = re + PAIR; re < end; re += 2 * PAIR, im += 2 * PAIR) {
        const qRe = byValues * get(values + re);
        const qIm = byValues * get(values + im);
        const startRe = get(growth + re) * qRe - get(turning + re) * qIm + byRate * get(rate + re);
        const startIm = get(growth + re) * qIm + get(turning + re) * qRe + byRate * get(rate + im);
        const slopeRe = bySlope * (get(later + re) - get(rate + re));
        const slopeIm = bySlope * (get(later + im) - get(rate + im));
        put(
          out + re,
          get(phi1 + re) * startRe - get(phi1 + im) * startIm + (get(phi2 + re) * slopeRe - get(phi2 + im) * slopeIm),
        );
        put(
          out + im,
          get(phi1 + re) * startIm + get(phi1 + im) * startRe + (get(phi2 + re) * slopeIm + get(phi2 + im) * slopeRe),
        );
      }
  }
}
