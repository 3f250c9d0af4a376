import { decode } from "fast-png";
import { expect, test } from "vitest";
import { colourScale, paletteOf, shadeOf } from "../../src/post/plot/colours.js";
import { encodePng } from "../../src/post/plot/png-encoder.js";
import { composite, rasterOf } from "../../src/post/plot/raster.js";
import { randomFrom } from "../support/helpers.js";

test("another library reads our PNG files, in full colour and with a palette", () => {
  const random = randomFrom(1);
  const bytes = (count) => new Uint8Array(count).map(() => 256 * random());
  const [rgba, shades, palette] = [bytes(4 * 7 * 5), bytes(7 * 5), bytes(3 * 256)];
  expect(decode(encodePng(7, 5, rgba), { checkCrc: true })).toMatchObject({ width: 7, height: 5, data: rgba });
  const indexed = decode(encodePng(7, 5, shades, palette), { checkCrc: true });
  expect([indexed.data, indexed.palette.flat()]).toEqual([shades, [...palette]]);
});

test("a raster has the scale's shades, from the top", () => {
  const scale = colourScale([1, 2]);
  const [bottom, top] = [
    [-5, 1, 1.3],
    [1.9, 2, 1e300],
  ];
  const { shades } = rasterOf(Float64Array.of(...bottom, ...top), 3, 2, scale, 10);
  expect([...shades]).toEqual([...top, ...bottom].map((value) => shadeOf(value, scale)));
});

test("ink lies over the colour map, and that over white", () => {
  const { map } = colourScale([1, 2]);
  const raster = { width: 1, height: 1, shades: Uint8Array.of(200), map };
  const [clear, halfBlack, red] = [
    [0, 0, 0, 0],
    [0, 0, 0, 128],
    [255, 0, 0, 255],
  ];
  const ink = { width: 4, height: 1, pixels: Uint8Array.from([clear, halfBlack, clear, red].flat()) };
  const { pixels } = composite(ink, [{ raster, box: { x: 1, y: 0, width: 1, height: 0.5 } }], 2);
  const colour = [...paletteOf(map).subarray(600, 603), 255];
  expect([...pixels]).toEqual([[255, 255, 255, 255], [127, 127, 127, 255], colour, red].flat());
});
