// What a linear equation adds to each mode, exactly. For q' = L q + n(s), with n a straight line in time, that is
// tau phi1(L tau) (L q + n(0)) + tau^2 phi2(L tau) n', where phi1(z) = (e^z - 1) / z and phi2(z) = (phi1(z) - 1) / z.
import { all, DOUBLE, get, getSplat, magnitude, PAIR, put, splat, square, where } from "../lanes/basic";
import { cos, exp, sin } from "../lanes/elementary";
import { Grid } from "../records";

/** Under this size of z the quotients lose digits, and phi2 is taken from its series. */
const SMALL: f64 = 0.125;
const SERIES = memory.data<f64>([1 / 3628800, 1 / 362880, 1 / 40320, 1 / 5040, 1 / 720, 1 / 120, 1 / 24, 1 / 6, 1 / 2]);
const SERIES_BYTES: i32 = 9 * DOUBLE;

/** All the arrays are spectra. */
@unmanaged
export class Linear {
  /** The real part of L. */
  growth: usize = 0;
  /** Its imaginary part, which turns each cosine along x into the sine in the next pair; or zero. */
  turning: usize = 0;
  values: usize = 0;
  /** n at the start, and `gap` later. The second, or both, may be zero. */
  rate: usize = 0;
  laterRate: usize = 0;
  /** q over `values`. */
  scale: f64 = 0;
  gap: f64 = 0;
  duration: f64 = 0;
}

/** n at the start, times tau. */
function startOf(linear: Linear, o: i32): v128 {
  return linear.rate === 0 ? all(0) : splat(linear.duration) * get(linear.rate + o);
}

/** n', times tau^2. */
function slopeOf(linear: Linear, o: i32, byGap: v128): v128 {
  return linear.laterRate === 0 ? all(0) : byGap * (get(linear.laterRate + o) - get(linear.rate + o));
}

function realChange(out: usize, linear: Linear, o: i32, byGap: v128): void {
  const z = splat(linear.duration) * get(linear.growth + o);
  const q = splat(linear.scale) * get(linear.values + o);
  const gain = exp(z) - all(1);
  if (linear.rate === 0) {
    put(out + o, gain * q);
    return;
  }
  let series = all(0);
  for (let k = 0; k < SERIES_BYTES; k += DOUBLE) series = series * z + getSplat(SERIES + k);
  const isSmall = f64x2.lt(magnitude(z), all(SMALL));
  const inverse = all(1) / z;
  const phi1 = where(isSmall, all(1) + z * series, gain * inverse);
  const phi2 = where(isSmall, series, (phi1 - all(1)) * inverse);
  put(out + o, phi1 * (z * q + startOf(linear, o)) + phi2 * slopeOf(linear, o, byGap));
}

/** The same for cosines and the sines that follow them, as the two parts of complex numbers. */
function complexChange(out: usize, linear: Linear, o: i32, byGap: v128): void {
  const x = splat(linear.duration) * get(linear.growth + o);
  const y = splat(linear.duration) * get(linear.turning + o);
  const qRe = splat(linear.scale) * get(linear.values + o);
  const qIm = splat(linear.scale) * get(linear.values + o + PAIR);
  const size = exp(x);
  const gainRe = size * cos(y) - all(1);
  const gainIm = size * sin(y);
  let re = gainRe * qRe - gainIm * qIm;
  let im = gainRe * qIm + gainIm * qRe;
  if (linear.rate !== 0) {
    let seriesRe = all(0);
    let seriesIm = all(0);
    for (let k = 0; k < SERIES_BYTES; k += DOUBLE) {
      const next = seriesRe * x - seriesIm * y + getSplat(SERIES + k);
      seriesIm = seriesRe * y + seriesIm * x;
      seriesRe = next;
    }
    const norm = square(x) + square(y);
    const isSmall = f64x2.lt(norm, all(SMALL * SMALL));
    const phi1Re = where(isSmall, all(1) + seriesRe * x - seriesIm * y, (gainRe * x + gainIm * y) / norm);
    const phi1Im = where(isSmall, seriesRe * y + seriesIm * x, (gainIm * x - gainRe * y) / norm);
    const phi2Re = where(isSmall, seriesRe, ((phi1Re - all(1)) * x + phi1Im * y) / norm);
    const phi2Im = where(isSmall, seriesIm, (phi1Im * x - (phi1Re - all(1)) * y) / norm);
    const startRe = startOf(linear, o);
    const startIm = startOf(linear, o + PAIR);
    const slopeRe = slopeOf(linear, o, byGap);
    const slopeIm = slopeOf(linear, o + PAIR, byGap);
    re += phi1Re * startRe - phi1Im * startIm + (phi2Re * slopeRe - phi2Im * slopeIm);
    im += phi1Re * startIm + phi1Im * startRe + (phi2Re * slopeIm + phi2Im * slopeRe);
  }
  put(out + o, re);
  put(out + o + PAIR, im);
}

export function changeModes(first: i32, last: i32, _scratch: usize, grid: Grid, out: usize, linear: Linear): void {
  const byGap = splat((linear.duration * linear.duration) / linear.gap);
  for (let j = first; j < last; j++) {
    const end = j * grid.stride + grid.nx * DOUBLE;
    if (linear.turning === 0) for (let o = j * grid.stride; o < end; o += PAIR) realChange(out, linear, o, byGap);
    else for (let o = j * grid.stride; o < end; o += 2 * PAIR) complexChange(out, linear, o, byGap);
  }
}
