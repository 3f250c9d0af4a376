// Charts as PNG files. The font ships with the package, so pictures look the same on a bare cluster node.
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import type { Picture } from "../../../post/plot/animation.js";

const FONTS = [400, 600].map((weight: number): string => `@fontsource/inter/files/inter-latin-${weight}-normal.woff2`);
let loadedFonts: Promise<Uint8Array[]> | undefined;

async function loadRenderer(): Promise<Uint8Array[]> {
  const read = (file: string): Promise<Uint8Array> => readFile(createRequire(import.meta.url).resolve(file));
  await initWasm(read("@resvg/resvg-wasm/index_bg.wasm"));
  return Promise.all(FONTS.map(read));
}

export async function render(svg: string): Promise<Picture & { png: Uint8Array }> {
  loadedFonts ??= loadRenderer();
  const font = { fontBuffers: await loadedFonts, defaultFontFamily: "Inter" };
  const renderer = new Resvg(svg, { font, background: "white", fitTo: { mode: "zoom", value: 1.5 } });
  const image = renderer.render();
  const picture = { width: image.width, height: image.height, pixels: image.pixels, png: image.asPng() };
  image.free();
  renderer.free();
  return picture;
}

export async function renderPng(svg: string): Promise<Uint8Array> {
  return (await render(svg)).png;
}
