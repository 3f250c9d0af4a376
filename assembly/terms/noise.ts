// A spectrum in which every wave has a given amplitude and a random phase.
import { hashed, uniform } from "../expression/random";
import { all, DOUBLE, high, low, pairOf } from "../lanes/basic";
import { cos } from "../lanes/elementary";
import { Grid } from "../records";

/** What a slot of an axis holds. */
export enum Wave {
  /** One that has no partner: the mean, a periodic axis's shortest wave, or any between walls. */
  Standing = 0,
  Cosine = 1,
  Sine = 2,
}

/** The coefficient, of mean square 1, of a wave along x times one along y. */
function coefficient(stream: u64, x: f64, y: f64, alongX: Wave, alongY: Wave): f64 {
  const ahead = uniform(stream, x, y);
  if (alongX === Wave.Standing && alongY === Wave.Standing) return ahead < 0 ? -1 : 1;
  // The waves (kx, ky) and (kx, -ky) each have a phase, in half turns. A sine lags its cosine by a half of one.
  const lagX = alongX === Wave.Sine ? 0.5 : 0;
  const lagY = alongY === Wave.Sine ? 0.5 : 0;
  const both = cos(all(Math.PI) * pairOf(ahead + lagX + lagY, uniform(stream, x, -1 - y) + lagX - lagY));
  return alongX === Wave.Standing || alongY === Wave.Standing ? Math.SQRT2 * low(both) : low(both) + high(both);
}

/**
 * `slotsX` and `slotsY` hold two doubles for each slot: its wave's number, counted from the longest, and its Wave. So a seed gives
 * the same long waves on any grid.
 */
export function fillNoise(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  out: usize,
  amplitudes: usize,
  slotsX: usize,
  slotsY: usize,
  seed: f64,
  draw: f64,
): void {
  const stream = hashed(hashed(1, seed), draw);
  for (let j = first; j < last; j++) {
    for (let i = 0, o = j * grid.stride; i < grid.nx; i++, o += DOUBLE) {
      let value = load<f64>(amplitudes + o);
      if (value !== 0) {
        const x = slotsX + (4 * (j + grid.rowsBefore) + (i & 3)) * 2 * DOUBLE;
        const y = slotsY + (i >> 2) * 2 * DOUBLE;
        value *= coefficient(
          stream,
          load<f64>(x),
          load<f64>(y),
          i32(load<f64>(x + DOUBLE)),
          i32(load<f64>(y + DOUBLE)),
        );
      }
      store<f64>(out + o, value);
    }
  }
}
