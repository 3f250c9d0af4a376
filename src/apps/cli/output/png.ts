// Charts as PNG files. resvg draws the lines and the lettering, which are laid over any colour maps.
import { encodePng } from "../../../post/plot/png-encoder.js";
import { composite, type Figure, type Picture } from "../../../post/plot/raster.js";
import { fontsFor } from "./fonts.js";
import { loadResvg } from "./resvg.js";

const ZOOM = 1.5;

async function inkOf(svg: string): Promise<Picture> {
  const { Resvg } = await loadResvg();
  const font = { fontBuffers: fontsFor(svg), defaultFontFamily: "Inter" };
  const renderer = new Resvg(svg, { font, fitTo: { mode: "zoom", value: ZOOM } });
  const image = renderer.render();
  const ink = { width: image.width, height: image.height, pixels: image.pixels };
  image.free();
  renderer.free();
  return ink;
}

export async function render(chart: string | Figure): Promise<Picture & { png: Uint8Array }> {
  const { svg, underlays } = typeof chart === "string" ? { svg: chart, underlays: [] } : chart;
  const picture = composite(await inkOf(svg), underlays, ZOOM);
  return { ...picture, png: encodePng(picture.width, picture.height, picture.pixels) };
}

export async function renderPng(chart: string | Figure): Promise<Uint8Array> {
  return (await render(chart)).png;
}
