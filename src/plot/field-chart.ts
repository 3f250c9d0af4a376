// A field as a colour map with a colour bar or, in 1D, as a line.
import * as Plot from "@observablehq/plot";
import { encode } from "fast-png";
import { axis, drawElement, HEIGHT, MARGINS, titleMark } from "./canvas.js";
import { lineChart } from "./line-chart.js";

const MOST_PIXELS = 1024;
const SHADES = 256;
const BAR_SPACE = 104;
/** A field counts as signed when each sign reaches this share of the other, so a slight undershoot doesn't. */
const SIGNED_SHARE = 0.2;
const FIELD_NAMES: Readonly<Record<string, string>> = { euler: "vorticity", "guiding-center": "density" };

export interface FieldChart {
  readonly title: string;
  readonly model: string;
  readonly values: Float64Array;
  readonly grid: {
    readonly nx: number;
    readonly ny: number;
    readonly x: readonly number[];
    readonly y: readonly number[];
  };
  /** Draws this many evenly spaced contours on top. */
  readonly contours?: number;
}

function colourRange(values: Float64Array): { low: number; high: number; scheme: Plot.ColorScheme } {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  const size = Math.max(-low, high);
  if (Math.min(-low, high) > SIGNED_SHARE * size) return { low: -size, high: size, scheme: "burd" };
  const margin = high - low > 1e-13 * size ? 0 : size / 100 || 1;
  return { low: low - margin, high: high + margin, scheme: "viridis" };
}

function paletteOf(scheme: Plot.ColorScheme): number[][] {
  const scale = Plot.scale({ color: { type: "linear", scheme, domain: [0, SHADES - 1] } });
  return Array.from({ length: SHADES }, (_: unknown, shade: number): number[] => {
    const colour: string = scale.apply(shade);
    const parts = colour.startsWith("#") ? colour.match(/\w\w/g) : colour.match(/\d+/g);
    return (parts ?? []).map((part: string): number => Number.parseInt(part, colour.startsWith("#") ? 16 : 10));
  });
}

/** A mark that stretches an image over the frame. `shadeAt` takes shares of the width and height, from the bottom left. */
function imageMark(
  width: number,
  height: number,
  palette: number[][],
  shadeAt: (x: number, y: number) => number,
): Plot.RenderFunction {
  const data = new Uint8Array(3 * width * height);
  for (let k = 0; k < width * height; k++) {
    const shade = shadeAt(((k % width) + 0.5) / width, 1 - (Math.floor(k / width) + 0.5) / height);
    data.set(palette[Math.min(SHADES - 1, Math.max(0, Math.floor(shade * SHADES)))], 3 * k);
  }
  const png = Array.from(encode({ width, height, data, channels: 3 }), (byte: number): string =>
    String.fromCharCode(byte),
  ).join("");
  return (
    _index: number[],
    _scales: unknown,
    _values: unknown,
    frame: Plot.Dimensions,
    context: Plot.Context,
  ): SVGElement => {
    const image = context.document.createElementNS("http://www.w3.org/2000/svg", "image");
    const attributes = {
      x: frame.marginLeft,
      y: frame.marginTop,
      width: frame.width - frame.marginLeft - frame.marginRight,
      height: frame.height - frame.marginTop - frame.marginBottom,
      preserveAspectRatio: "none",
      // Each node shows as its own cell, and smoothing would take longer than most runs.
      "image-rendering": "optimizeSpeed",
      href: `data:image/png;base64,${btoa(png)}`,
    };
    for (const [name, value] of Object.entries(attributes)) image.setAttribute(name, String(value));
    return image;
  };
}

export function fieldChart({ title, model, values, grid, contours }: FieldChart): string {
  const { nx, ny, x, y } = grid;
  const name = FIELD_NAMES[model] ?? "f";
  if (ny === 1) {
    const nodes = values.map((_: number, i: number): number => x[0] + ((i + 0.5) * (x[1] - x[0])) / nx);
    return lineChart({ title, xLabel: "x", yLabel: name, series: [{ name, x: nodes, y: values }] });
  }
  const { low, high, scheme } = colourRange(values);
  const palette = paletteOf(scheme);
  // Space keeps its proportions, within reason. Phase space has none.
  const aspect = model === "vlasov-poisson" ? 4 / 3 : Math.min(2, Math.max(2 / 3, (x[1] - x[0]) / (y[1] - y[0])));
  const frameRight = MARGINS.marginLeft + Math.round(aspect * (HEIGHT - MARGINS.marginTop - MARGINS.marginBottom));
  const shadeAt = (across: number, up: number): number =>
    (values[Math.floor(up * ny) * nx + Math.floor(across * nx)] - low) / (high - low);
  const levels = Array.from(
    { length: contours ?? 0 },
    (_: unknown, k: number): number => low + ((k + 1) * (high - low)) / ((contours ?? 0) + 1),
  );
  const extent = { width: nx, height: ny, x1: x[0], x2: x[1], y1: y[0], y2: y[1] };
  const map = drawElement({
    ...MARGINS,
    width: frameRight + BAR_SPACE,
    marginRight: BAR_SPACE,
    ariaLabel: title,
    x: axis("x", { domain: x }),
    y: axis(model === "vlasov-poisson" ? "v" : "y", { domain: y, labelOffset: 48 }),
    marks: [
      imageMark(Math.min(nx, MOST_PIXELS), Math.min(ny, MOST_PIXELS), palette, shadeAt),
      contours
        ? Plot.contour(values, { ...extent, thresholds: levels, stroke: "#000", strokeWidth: 0.4, strokeOpacity: 0.7 })
        : null,
      Plot.frame(),
      titleMark(title),
    ],
  });
  const bar = drawElement({
    ...MARGINS,
    width: frameRight + BAR_SPACE,
    marginLeft: frameRight + 14,
    marginRight: BAR_SPACE - 28,
    y: axis(name, { domain: [low, high], axis: "right", labelOffset: BAR_SPACE - 32 }),
    marks: [imageMark(1, SHADES, palette, (_: number, up: number): number => up), Plot.frame()],
  });
  map.append(...Array.from(bar.children));
  return map.outerHTML;
}
