// Charts as PNG files. The font ships with the package, so pictures look the same on a bare cluster node.
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import type { Picture } from "../../../post/plot/animation.js";

/** The font's other parts are loaded for a chart that needs them, as one of the tracer θ does. */
const SUBSETS: Readonly<Record<string, RegExp>> = {
  latin: /^/,
  "latin-ext": /[\u0100-\u024f]/,
  greek: /\p{Script=Greek}/u,
  cyrillic: /\p{Script=Cyrillic}/u,
};
const WEIGHTS = [400, 600];
const fonts = new Map<string, Promise<Uint8Array>>();
let loading: Promise<void> | undefined;

function read(file: string): Promise<Uint8Array> {
  return readFile(createRequire(import.meta.url).resolve(file));
}

function fontsFor(svg: string): Promise<Uint8Array>[] {
  const subsets = Object.keys(SUBSETS).filter((subset: string): boolean => SUBSETS[subset].test(svg));
  return subsets.flatMap((subset: string): Promise<Uint8Array>[] =>
    WEIGHTS.map((weight: number): Promise<Uint8Array> => {
      const file = `@fontsource/inter/files/inter-${subset}-${weight}-normal.woff2`;
      const font = fonts.get(file) ?? read(file);
      fonts.set(file, font);
      return font;
    }),
  );
}

export async function render(svg: string): Promise<Picture & { png: Uint8Array }> {
  loading ??= initWasm(read("@resvg/resvg-wasm/index_bg.wasm"));
  await loading;
  const font = { fontBuffers: await Promise.all(fontsFor(svg)), defaultFontFamily: "Inter" };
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
