// A field as a colour map with a colour bar or, in 1D, as a line.

import * as Plot from "@observablehq/plot";
import { encode } from "fast-png";
import { type AxisTraits, isPhaseSpace } from "../../problem/axes.js";
import { latin1 } from "../../support/bytes.js";
import { axis, drawElement, HEIGHT, MARGINS, titleMark } from "./canvas.js";
import { type ColourScale, colourScale, extremesOf, paletteOf, SHADES, shadeOf } from "./colours.js";
import { lineChart, type Series } from "./line-chart.js";

const MOST_PIXELS = 1024;
const BAR_SPACE = 104;

export interface FieldChart {
  readonly title: string;
  /** What the field is called. */
  readonly label: string;
  readonly axes: readonly AxisTraits[];
  readonly values: Float64Array;
  readonly grid: {
    readonly nx: number;
    readonly ny: number;
    readonly x: readonly number[];
    readonly y: readonly number[];
  };
  /** By default that of the values. */
  readonly scale?: ColourScale;
  /** Draws this many evenly spaced contours on top. */
  readonly contours?: number;
}

type Sampled = Pick<FieldChart, "values" | "grid">;

/** `shadeAt` takes shares of the width and height, from the bottom left. */
function imageUrl(
  width: number,
  height: number,
  { map }: ColourScale,
  shadeAt: (x: number, y: number) => number,
): string {
  const colours = paletteOf(map);
  const palette = Array.from({ length: SHADES }, (_: unknown, shade: number): number[] => [
    ...colours.subarray(3 * shade, 3 * shade + 3),
  ]);
  const data = new Uint8Array(width * height).map((_: number, k: number): number =>
    shadeAt(((k % width) + 0.5) / width, 1 - (Math.floor(k / width) + 0.5) / height),
  );
  return `data:image/png;base64,${btoa(latin1(encode({ width, height, data, channels: 1, palette })))}`;
}

/** The field alone, a pixel to a node, as a data URL. */
export function fieldImage({ values, grid: { nx, ny } }: Sampled, scale: ColourScale): string {
  const shadeAt = (across: number, up: number): number =>
    shadeOf(values[Math.floor(up * ny) * nx + Math.floor(across * nx)], scale);
  return imageUrl(Math.min(nx, MOST_PIXELS), Math.min(ny, MOST_PIXELS), scale, shadeAt);
}

export function lineOf(name: string, { values, grid: { nx, x } }: Sampled): Series {
  return { name, x: values.map((_: number, i: number): number => x[0] + ((i + 0.5) * (x[1] - x[0])) / nx), y: values };
}

/** A mark that stretches an image over the frame. */
function imageMark(href: string): Plot.RenderFunction {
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
      href,
    };
    for (const [name, value] of Object.entries(attributes)) image.setAttribute(name, String(value));
    return image;
  };
}

export function fieldChart({
  title,
  label,
  axes,
  values,
  grid,
  contours,
  scale = colourScale(extremesOf(values)),
}: FieldChart): string {
  const { nx, ny, x, y } = grid;
  const { low, high } = scale;
  if (ny === 1) {
    const margin = (high - low) / 40;
    return lineChart({
      title,
      xLabel: axes[0].name,
      yLabel: label,
      yRange: [low - margin, high + margin],
      series: [lineOf(label, { values, grid })],
    });
  }
  // Space keeps its proportions, within reason. Phase space has none.
  const aspect = isPhaseSpace(axes) ? 4 / 3 : Math.min(2, Math.max(2 / 3, (x[1] - x[0]) / (y[1] - y[0])));
  const frameRight = MARGINS.marginLeft + Math.round(aspect * (HEIGHT - MARGINS.marginTop - MARGINS.marginBottom));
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
    x: axis(axes[0].name, { domain: x }),
    y: axis(axes[1].name, { domain: y, labelOffset: 48 }),
    marks: [
      imageMark(fieldImage({ values, grid }, scale)),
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
    y: axis(label, { domain: [low, high], axis: "right", labelOffset: BAR_SPACE - 32 }),
    marks: [
      imageMark(imageUrl(1, SHADES, scale, (_: number, up: number): number => Math.floor(up * SHADES))),
      Plot.frame(),
    ],
  });
  map.append(...Array.from(bar.children));
  return map.outerHTML;
}
