// The least damped root of the dispersion relation of a unit Maxwellian: k^2 + 1 + z Z(z) = 0, with z = omega / (k sqrt 2).
import type { RateFit } from "./rate-fit.js";
import type { Complex } from "./stability-function.js";

/** Outside these the rate is lost in round-off, or the series below is. */
const WAVE_NUMBERS = [0.15, 2];
const TERMS = 150;

const times = (a: Complex, b: Complex): Complex => ({ re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re });
const plus = (a: Complex, scale: number, b: Complex): Complex => ({ re: a.re + scale * b.re, im: a.im + scale * b.im });

/** Z(z) = exp(-z^2) (i sqrt(pi) - 2 times the integral of exp(s^2) from 0 to z). */
function plasmaZ(z: Complex): Complex {
  const square = times(z, z);
  let [sum, power] = [{ re: 0, im: Math.sqrt(Math.PI) }, z];
  for (let n = 0; n < TERMS; n++) {
    sum = plus(sum, -2 / (2 * n + 1), power);
    power = times(power, { re: square.re / (n + 1), im: square.im / (n + 1) });
  }
  const size = Math.exp(-square.re);
  return times(sum, { re: size * Math.cos(square.im), im: -size * Math.sin(square.im) });
}

/** Follows the root from k = 0.5 by Newton's method. Returns nothing for a wave number out of range. */
export function landauRoot(k: number): RateFit | undefined {
  if (!(k >= WAVE_NUMBERS[0] && k <= WAVE_NUMBERS[1])) return undefined;
  let z = { re: 2, im: -0.2 };
  for (let stage = 0; stage <= 40; stage++) {
    const wave = 0.5 * (2 * k) ** (stage / 40);
    for (let iteration = 0; iteration < 6; iteration++) {
      const zeta = plasmaZ(z);
      const response = plus({ re: 1, im: 0 }, 1, times(z, zeta));
      const slope = plus(zeta, -2, times(z, response));
      z = plus(
        z,
        -1 / (slope.re ** 2 + slope.im ** 2),
        times({ re: response.re + wave * wave, im: response.im }, { re: slope.re, im: -slope.im }),
      );
    }
  }
  return { rate: Math.SQRT2 * k * z.im, frequency: Math.SQRT2 * k * z.re };
}
