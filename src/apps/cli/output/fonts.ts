// The font ships with the package, so pictures look the same on a bare cluster node.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** The font's other parts are loaded for a chart that needs them, as one of the tracer θ does. */
const SUBSETS: Readonly<Record<string, RegExp>> = {
  latin: /^/,
  "latin-ext": /[\u0100-\u024f]/,
  greek: /\p{Script=Greek}/u,
  cyrillic: /\p{Script=Cyrillic}/u,
};
const WEIGHTS = [400, 600];
const fonts = new Map<string, Uint8Array>();

export function fontsFor(svg: string): Uint8Array[] {
  const subsets = Object.keys(SUBSETS).filter((subset: string): boolean => SUBSETS[subset].test(svg));
  return subsets.flatMap((subset: string): Uint8Array[] =>
    WEIGHTS.map((weight: number): Uint8Array => {
      const file = `@fontsource/inter/files/inter-${subset}-${weight}-normal.woff2`;
      const font = fonts.get(file) ?? readFileSync(createRequire(import.meta.url).resolve(file));
      fonts.set(file, font);
      return font;
    }),
  );
}
