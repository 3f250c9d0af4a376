import FFT from "fft.js";
import { expect, test } from "vitest";
import { reserveTwiddles } from "../../src/physics/poisson/twiddles.js";
import { POINT } from "../../src/runtime/generated/constants.js";
import * as kernel from "../../src/runtime/generated/kernels.js";
import { AnySizeTransform } from "../../src/runtime/host-fft.js";
import { Workspace } from "../../src/runtime/workspace.js";
import { largestGap, randomFrom, TAU } from "../support/helpers.js";

/** A line of noise, and what the kernels transform it into. */
async function transformed(size) {
  const space = new Workspace();
  const line = space.table(4 * size, randomFrom(size));
  const [out, spare] = [0, 1].map(() => space.reserve(size * POINT));
  const twiddles = reserveTwiddles(space, size);
  await space.open(1, "A line");
  kernel.transform({ space }, { size, twiddles, from: line, to: out, spare });
  return [line, out].map((address) => space.doubles.slice(address / 8, address / 8 + 4 * size));
}

const lane = (line, which) => line.filter((_, k) => k % 2 === which);

test.each([2, 4, 8, 32, 256, 2048])("the SIMD transform of %i points is fft.js's", async (size) => {
  const [line, modes] = await transformed(size);
  for (const which of [0, 1]) {
    const expected = new Float64Array(2 * size);
    new FFT(size).transform(expected, lane(line, which));
    expect(largestGap(lane(modes, which), expected)).toBeLessThan(1e-14 * size);
  }
});

test.each([3, 5, 6, 20, 45, 60, 100, 125, 1080])(
  "and of %i points, fft.js's under Bluestein's algorithm",
  async (size) => {
    const [line, modes] = await transformed(size);
    const memory = Float64Array.of(...line, ...line);
    for (const which of [0, 1]) new AnySizeTransform(size).transformLane(memory, which, 4 * size + which);
    expect(largestGap(modes, memory.subarray(4 * size))).toBeLessThan(1e-14 * size);
  },
);

test.each([1, 7, 22, 97, 30])("%i points give the sums that define the transform", async (size) => {
  const [line, modes] = (await transformed(size)).map((values) => lane(values, 1));
  const expected = new Float64Array(2 * size);
  for (let k = 0; k < size; k++) {
    for (let n = 0; n < size; n++) {
      const angle = (-TAU * ((k * n) % size)) / size;
      expected[2 * k] += line[2 * n] * Math.cos(angle) - line[2 * n + 1] * Math.sin(angle);
      expected[2 * k + 1] += line[2 * n] * Math.sin(angle) + line[2 * n + 1] * Math.cos(angle);
    }
  }
  expect(largestGap(modes, expected)).toBeLessThan(1e-14 * size);
});
