// Entry points that only the benchmark needs.

import { all, get, PAIR, put } from "../lanes/basic";
import { POINT, transform } from "../spectral/fft";

export function transformLines(
  first: i32,
  last: i32,
  scratch: usize,
  size: i32,
  twiddles: usize,
  from: usize,
  to: usize,
): void {
  for (let line = first; line < last; line++)
    transform(size, twiddles, from + line * size * POINT, to + line * size * POINT, scratch);
}

export const OPERATIONS_PER_SPIN: i32 = 24;

/** Does that many additions and multiplications a turn, in enough separate chains to fill the processor. */
export function spinArithmetic(first: i32, last: i32, scratch: usize): void {
  const one = all(1);
  const start = v128.and(get(scratch), one);
  let a = start + one;
  let b = a + one;
  let c = b + one;
  let d = c + one;
  let e = d + one;
  let f = e + one;
  let g = f + one;
  let h = g + one;
  let i = h + one;
  let j = i + one;
  let k = j + one;
  let l = k + one;
  for (let turn = first; turn < last; turn++) {
    a = a * one + one;
    b = b * one + one;
    c = c * one + one;
    d = d * one + one;
    e = e * one + one;
    f = f * one + one;
    g = g * one + one;
    h = h * one + one;
    i = i * one + one;
    j = j * one + one;
    k = k * one + one;
    l = l * one + one;
  }
  put(scratch + PAIR, a + b + c + d + e + f + g + h + i + j + k + l);
}
