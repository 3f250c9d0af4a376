// Colour maps as grids of shades, and how they get into a page or a picture.
import { type ColourScale, paletteOf, SHADES } from "./colours.js";
import { encodePng } from "./png-encoder.js";

/** Shades of a colour map, from the top left. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  readonly shades: Uint8Array;
  readonly map: ColourScale["map"];
}

/** A raster that is stretched over a part of a chart. */
export interface Underlay {
  readonly raster: Raster;
  readonly box: Readonly<Record<"x" | "y" | "width" | "height", number>>;
}

/** A chart whose colour maps are kept apart from its SVG, so that a picture need not encode and decode them. */
export interface Figure {
  readonly svg: string;
  readonly underlays: readonly Underlay[];
}

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Red, green, blue and alpha. */
  readonly pixels: Uint8Array;
}

const WHITE = 0xffffffff;

/** For each of `count` pixels, the nearest of `nodes`. */
export function nearestNodes(count: number, nodes: number): Int32Array {
  const nearest = new Int32Array(count);
  for (let k = 0; k < count; k++) nearest[k] = ((k + 0.5) * nodes) / count;
  return nearest;
}

/** As `shadeOf`, with the clamping left to the array. */
function shadeRow(shades: Uint8ClampedArray, row: Float64Array, columns: Int32Array, low: number, span: number): void {
  for (let i = 0; i < columns.length; i++) shades[i] = Math.floor((SHADES * (row[columns[i]] - low)) / span);
}

/** Of values from the bottom left, with at most `most` pixels along a side. */
export function rasterOf(values: Float64Array, nx: number, ny: number, scale: ColourScale, most: number): Raster {
  const [width, height] = [Math.min(nx, most), Math.min(ny, most)];
  const [columns, rows] = [nearestNodes(width, nx), nearestNodes(height, ny)];
  const shades = new Uint8ClampedArray(width * height);
  const { low, high, map } = scale;
  for (let j = 0; j < height; j++)
    shadeRow(shades.subarray((height - 1 - j) * width), values.subarray(rows[j] * nx), columns, low, high - low);
  return { width, height, shades: new Uint8Array(shades.buffer), map };
}

export function dataUrl({ width, height, shades, map }: Raster): string {
  return `data:image/png;base64,${encodePng(width, height, shades, paletteOf(map)).toString("base64")}`;
}

/** One SVG that holds it all. */
export function svgOf({ svg, underlays }: Figure): string {
  // Each node shows as its own cell.
  const images = underlays.map(
    ({ raster, box: { x, y, width, height } }: Underlay): string =>
      `<image x="${x}" y="${y}" width="${width}" height="${height}" preserveAspectRatio="none" image-rendering="optimizeSpeed" href="${dataUrl(raster)}" />`,
  );
  const start = svg.indexOf(">") + 1;
  return svg.slice(0, start) + images.join("") + svg.slice(start);
}

function colourRow(line: Uint32Array, shades: Uint8Array, columns: Int32Array, colours: Uint32Array): void {
  for (let i = 0; i < columns.length; i++) line[i] = colours[shades[columns[i]]];
}

function paint(canvas: Uint32Array, stride: number, { raster, box }: Underlay, zoom: number): void {
  const palette = paletteOf(raster.map);
  const bytes = new Uint8Array(4 * SHADES).fill(255);
  for (let shade = 0; shade < SHADES; shade++) bytes.set(palette.subarray(3 * shade, 3 * shade + 3), 4 * shade);
  const colours = new Uint32Array(bytes.buffer);
  const [left, top, right, bottom] = [box.x, box.y, box.x + box.width, box.y + box.height].map((at: number): number =>
    Math.round(zoom * at),
  );
  const [columns, rows] = [nearestNodes(right - left, raster.width), nearestNodes(bottom - top, raster.height)];
  const line = new Uint32Array(columns.length);
  for (let j = 0; j < rows.length; j++) {
    if (j === 0 || rows[j] !== rows[j - 1])
      colourRow(line, raster.shades.subarray(rows[j] * raster.width), columns, colours);
    canvas.set(line, (top + j) * stride + left);
  }
}

function blend(under: Uint8Array, over: Uint8Array, isInked: Int32Array, first: number, last: number): void {
  for (let k = first; k < last; k++) {
    if (isInked[k] === 0) continue;
    const through = 255 - over[4 * k + 3];
    for (let at = 4 * k; at < 4 * k + 3; at++) under[at] = over[at] + (under[at] * through + 127) / 255;
  }
}

/** Lays `ink`, whose colours are multiplied by its alpha, over the underlays on white. */
export function composite(ink: Picture, underlays: readonly Underlay[], zoom: number): Picture {
  const { width, height } = ink;
  const canvas = new Uint32Array(width * height).fill(WHITE);
  for (const underlay of underlays) paint(canvas, width, underlay, zoom);
  const pixels = new Uint8Array(canvas.buffer);
  const words = new Int32Array(ink.pixels.buffer, ink.pixels.byteOffset, width * height);
  for (let j = 0; j < height; j++) blend(pixels, ink.pixels, words, j * width, (j + 1) * width);
  return { width, height, pixels };
}
