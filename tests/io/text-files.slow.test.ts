import { expect, test } from "vitest";
import { readField } from "../../src/io/index.js";

test("a 4096 x 4096 matrix is read a piece at a time, and once", async () => {
  const row = Buffer.from(`${Array.from({ length: 4096 }, (_, i) => (i % 90) + 10).join(" ")}\r\n`);
  const tape = Buffer.alloc(2 ** 20 + 2 * row.length, row);
  let taken = 0;
  const piece = (offset, length) => {
    taken += length;
    return tape.subarray(offset % row.length, (offset % row.length) + length);
  };
  const { values, nx, ny } = await readField({ size: 4096 * row.length, read: piece });
  expect([nx, ny, values[4096 * 4095 + 91], values.at(-1)]).toEqual([4096, 4096, 11, 55]);
  expect(taken).toBeLessThan(4097 * row.length);
});
