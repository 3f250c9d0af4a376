// Elementary functions on pairs, good to a few units in the last place.
import { all, any, high, low, magnitude, pairOf, put, smaller, square, twice, where } from "./basic";

/** Adding this rounds to a whole number, and leaves that number in the low bits. */
const ROUNDER: f64 = 6755399441055744.0;
// Leading parts have trailing zero bits, so that their whole multiples are exact.
const LN2_LEAD: f64 = 0.693145751953125;
const LN2_REST: f64 = 1.4286068203094173e-6;
const HALF_PI_LEAD: f64 = 1.5707963267341256;
const HALF_PI_NEXT: f64 = 6.077100506303966e-11;
const HALF_PI_REST: f64 = 2.0222662487959506e-21;

/** e^r - 1 for |r| <= ln(2) / 2, by its Taylor series in two independent chains. */
function expm1Reduced(r: v128): v128 {
  const z = square(r);
  let even = all(1 / 3628800) + z * all(1 / 479001600);
  even = all(1 / 2) + z * (all(1 / 24) + z * (all(1 / 720) + z * (all(1 / 40320) + z * even)));
  let odd = all(1 / 39916800) + z * all(1 / 6227020800);
  odd = all(1 / 6) + z * (all(1 / 120) + z * (all(1 / 5040) + z * (all(1 / 362880) + z * odd)));
  return r + z * (even + r * odd);
}

/** e^x - subtrahend, for |x| <= 708. */
function expMinus(x: v128, subtrahend: v128): v128 {
  const rounded = x * all(Math.LOG2E) + all(ROUNDER);
  const k = rounded - all(ROUNDER);
  const powerOfTwo = i64x2.add(i64x2.shl(rounded, 52), all(1));
  const r = x - k * all(LN2_LEAD) - k * all(LN2_REST);
  return powerOfTwo * expm1Reduced(r) + (powerOfTwo - subtrahend);
}

/** Results under 1e-307 are zero, never subnormal. */
export function exp(x: v128): v128 {
  if (any(f64x2.gt(x, all(708)))) return pairOf(Math.exp(low(x)), Math.exp(high(x)));
  const vanishes = f64x2.lt(x, all(-707));
  return v128.andnot(expMinus(v128.andnot(x, vanishes), all(0)), vanishes);
}

function withSignOf(value: v128, x: v128): v128 {
  return v128.or(value, v128.and(x, all(-0.0)));
}

export function tanh(x: v128): v128 {
  const grown = expMinus(smaller(twice(magnitude(x)), all(80)), all(1));
  return withSignOf(grown / (grown + all(2)), x);
}

export function sinh(x: v128): v128 {
  if (any(f64x2.gt(magnitude(x), all(708)))) return pairOf(Math.sinh(low(x)), Math.sinh(high(x)));
  const grown = expMinus(magnitude(x), all(1));
  return withSignOf(all(0.5) * (grown + grown / (grown + all(1))), x);
}

/** sin(x + quarterTurns pi / 2), for |x| up to 1e5. */
function shiftedSine(x: v128, quarterTurns: v128): v128 {
  const rounded = x * all(2 / Math.PI) + all(ROUNDER);
  const k = rounded - all(ROUNDER);
  const r = x - k * all(HALF_PI_LEAD) - k * all(HALF_PI_NEXT) - k * all(HALF_PI_REST);
  const z = square(r);
  let odd = all(-1 / 39916800) + z * (all(1 / 6227020800) + z * all(-1 / 1307674368000));
  odd = all(-1 / 6) + z * (all(1 / 120) + z * (all(-1 / 5040) + z * (all(1 / 362880) + z * odd)));
  let even = all(1 / 479001600) + z * (all(-1 / 87178291200) + z * all(1 / 20922789888000));
  even = all(-1 / 720) + z * (all(1 / 40320) + z * (all(-1 / 3628800) + z * even));
  const sine = r + r * z * odd;
  const cosine = all(1) + z * (all(-1 / 2) + z * (all(1 / 24) + z * even));
  const quadrant = rounded + quarterTurns;
  const value = where(i64x2.shr_s(i64x2.shl(quadrant, 63), 63), cosine, sine);
  return v128.xor(value, v128.and(i64x2.shl(quadrant, 62), all(-0.0)));
}

export function sin(x: v128): v128 {
  if (any(f64x2.gt(magnitude(x), all(1e5)))) return pairOf(Math.sin(low(x)), Math.sin(high(x)));
  return shiftedSine(x, all(0));
}

export function cos(x: v128): v128 {
  if (any(f64x2.gt(magnitude(x), all(1e5)))) return pairOf(Math.cos(low(x)), Math.cos(high(x)));
  return shiftedSine(x, all(1));
}

/** log(x) - lift log(2), for a normal and positive x. */
function loweredLog(x: v128, lift: v128): v128 {
  // x = 2^k m with m between sqrt(1/2) and sqrt(2), and log m = 2 artanh(s).
  const exponent = i64x2.shr_s(i64x2.sub(x, all(Math.SQRT1_2)), 52);
  const m = i64x2.sub(x, i64x2.shl(exponent, 52));
  const k = i64x2.add(exponent, all(ROUNDER)) - all(ROUNDER) - lift;
  const s = (m - all(1)) / (m + all(1));
  const z = square(s);
  let series = all(1 / 15) + z * (all(1 / 17) + z * (all(1 / 19) + z * all(1 / 21)));
  series = all(1 / 9) + z * (all(1 / 11) + z * (all(1 / 13) + z * series));
  series = all(1 / 3) + z * (all(1 / 5) + z * (all(1 / 7) + z * series));
  return k * all(LN2_LEAD) + (twice(s + s * z * series) + k * all(LN2_REST));
}

/** The standard library's would add 4 kB of tables to the package, for the sake of the rare cases alone. */
export function log(x: v128): v128 {
  const isTiny = f64x2.lt(x, all(1e-307));
  const value = loweredLog(where(isTiny, x * all(18014398509481984.0), x), v128.and(isTiny, all(54)));
  const isOrdinary = v128.and(f64x2.gt(x, all(0)), f64x2.lt(x, all(Number.POSITIVE_INFINITY)));
  if (!any(v128.not(isOrdinary))) return value;
  // This is -Infinity at zero, NaN below it, and Infinity at Infinity.
  return where(isOrdinary, value, f64x2.sqrt(x) - all(1) / magnitude(x));
}

// x log x is summed over the grid for each row of diagnostics. It comes in two halves, for a loop each, as one long chain
// of operations would keep the processor waiting. As in `loweredLog`, x = 2^k m, and log m = 2 artanh(s).

/** Stores k log(2) and s, for an x that is zero or more. The exponent is kept positive, as no instruction shifts with a sign. */
export function reduceForLog(whole: usize, rest: usize, x: v128): void {
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.sub(all(1), all(Math.SQRT1_2))), 52);
  const m = i64x2.sub(i64x2.add(x, all(1)), i64x2.shl(biased, 52));
  put(whole, all(Math.LN2) * (i64x2.add(biased, all(ROUNDER)) - all(ROUNDER + 1023)));
  put(rest, (m - all(1)) / (m + all(1)));
}

/** The logarithm from those, to 3e-16. The series is (2 artanh(s) - 2 s) / s^3, interpolated at Chebyshev's nodes. */
export function logFrom(whole: v128, s: v128): v128 {
  const z = square(s);
  const zz = square(z);
  const last =
    all(0.2857142413663627) +
    z * all(0.22222862463799065) +
    zz * (all(0.18140185772958126) + z * all(0.16621938471804512));
  return whole + twice(s) + s * z * (all(0.6666666666666208) + z * all(0.4000000001121182) + zz * last);
}
