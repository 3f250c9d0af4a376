import { expect, test } from "vitest";
import { encodeNpy } from "../../src/io/formats/npy.js";
import { loadFiles } from "../../src/io/index.js";
import { failure } from "../support/helpers.js";

test("a file on another grid than an earlier one is refused with that one's name", async () => {
  const files = { "dye.npy": encodeNpy(new Float64Array(30), 6, 5), "salt.npy": encodeNpy(new Float64Array(56), 8, 7) };
  const fields = { dye: { initial: { file: "dye.npy" } }, salt: { initial: { file: "salt.npy" } } };
  const error = await failure(() => loadFiles({ case: "swirl", fields }, (path) => Buffer.from(files[path])));
  expect(error.message).toMatch(/salt.npy.*8 x 7.*6 x 5. That is the grid of dye.npy/);
});
