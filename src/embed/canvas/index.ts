// The surface of `semilag/canvas`: a field, drawn on a canvas.

import { type ColourScale, colourScale, extremesOf, paletteOf, SHADES, shadeOf } from "../../post/plot/colours.js";
import { invalidSetting } from "../../support/errors.js";
import { checkOptions } from "../../support/options.js";

export type { ColourScale };

export interface DrawOptions {
  /** The values at the ends of the colour map. By default the field's, about zero if it has both signs. */
  low?: number;
  high?: number;
  map?: ColourScale["map"];
}

type Canvas = HTMLCanvasElement | OffscreenCanvas;

const images = new WeakMap<Canvas, ImageData>();
const palettes = new Map<string, Uint32Array>();

/** Each shade as the four bytes of a pixel. */
function pixelsOf(map: ColourScale["map"]): Uint32Array {
  const known = palettes.get(map);
  if (known !== undefined) return known;
  const colours = paletteOf(map);
  const bytes = new Uint8Array(4 * SHADES).map((_: number, k: number): number =>
    k % 4 === 3 ? 255 : colours[k - (k >> 2)],
  );
  const pixels = new Uint32Array(bytes.buffer);
  palettes.set(map, pixels);
  return pixels;
}

function drawLine(context: CanvasRenderingContext2D, values: ArrayLike<number>, { low, high }: ColourScale): void {
  const { width, height } = context.canvas;
  context.clearRect(0, 0, width, height);
  context.beginPath();
  for (let i = 0; i < values.length; i++)
    context.lineTo(((i + 0.5) * width) / values.length, height * (0.95 - (0.9 * (values[i] - low)) / (high - low)));
  Object.assign(context, { strokeStyle: "#2a788e", lineWidth: 2, lineJoin: "round" }).stroke();
}

/**
 * Draws a field with y upward, and gives the canvas a pixel for each node: size it with CSS. A 1D field is a line,
 * on the canvas as it is. Returns the colour scale, which may be passed back to hold it still.
 */
export function drawField(
  canvas: Canvas,
  values: ArrayLike<number>,
  grid: { readonly nx: number; readonly ny: number },
  options: DrawOptions = {},
): ColourScale {
  checkOptions(options, "drawField", { low: "number", high: "number", map: "string" });
  const { nx, ny } = grid ?? {};
  if (![nx, ny].every((size: number): boolean => Number.isInteger(size) && size > 0))
    throw invalidSetting("grid", grid, "It must have nx and ny, as sim.settings.grid does.");
  if (values?.length === undefined)
    throw invalidSetting("values", values, "It must be an array: sim.field(), or from a worker await sim.field().");
  if (values.length !== nx * ny)
    throw invalidSetting("values.length", values.length, `The grid has ${nx} x ${ny} = ${nx * ny} nodes.`);
  const context = canvas?.getContext?.("2d") as CanvasRenderingContext2D | null;
  if (!context) throw invalidSetting("canvas", canvas, "It must be a canvas that can have a 2D context.");
  const usual = options.low === undefined || options.high === undefined ? colourScale(extremesOf(values)) : undefined;
  const { low = usual?.low as number, high = usual?.high as number } = options;
  const scale = { low, high, map: options.map ?? (low === -high ? "diverging" : "sequential") } as const;
  if (!(low < high && high - low < Infinity))
    throw invalidSetting("The colour scale", [low, high], "Its ends must be finite, with low under high.");
  if (scale.map !== "diverging" && scale.map !== "sequential")
    throw invalidSetting("map", scale.map, 'It must be "sequential" or "diverging".');
  if (ny === 1) {
    drawLine(context, values, scale);
    return scale;
  }
  if (canvas.width !== nx || canvas.height !== ny) Object.assign(canvas, { width: nx, height: ny });
  const kept = images.get(canvas);
  const image = kept?.width === nx && kept.height === ny ? kept : context.createImageData(nx, ny);
  images.set(canvas, image);
  const [pixels, palette] = [new Uint32Array(image.data.buffer), pixelsOf(scale.map)];
  // NaN has no shade, and is left clear.
  for (let j = 0; j < ny; j++)
    for (let i = 0; i < nx; i++) pixels[(ny - 1 - j) * nx + i] = palette[shadeOf(values[j * nx + i], scale)];
  context.putImageData(image, 0, 0);
  return scale;
}
