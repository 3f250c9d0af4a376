// The font ships with the package, so pictures look the same on a bare cluster node.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { inflateSync } from "node:zlib";

/** The font's other parts are loaded for a chart that needs them, as one of the tracer θ does. */
const SUBSETS: Readonly<Record<string, RegExp>> = {
  latin: /^/,
  "latin-ext": /[\u0100-\u024f]/,
  greek: /\p{Script=Greek}/u,
  cyrillic: /\p{Script=Cyrillic}/u,
};
const WEIGHTS = [400, 600];
/** In bytes: each format's header, and an entry in its list of tables. */
const [WOFF, OPEN_TYPE] = [
  { header: 44, entry: 20 },
  { header: 12, entry: 16 },
];
const fonts = new Map<string, Uint8Array>();

/** WOFF is OpenType with each table deflated. resvg would unpack WOFF2 itself, but slowly, and for every picture. */
function unpacked(woff: Buffer): Uint8Array {
  const tables = woff.readUInt16BE(12);
  const font = Buffer.alloc(woff.readUInt32BE(16));
  woff.copy(font, 0, 4, 8);
  font.writeUInt16BE(tables, 4);
  let at = OPEN_TYPE.header + OPEN_TYPE.entry * tables;
  for (let k = 0; k < tables; k++) {
    const [from, to] = [WOFF.header + WOFF.entry * k, OPEN_TYPE.header + OPEN_TYPE.entry * k];
    const [start, stored, length] = [4, 8, 12].map((field: number): number => woff.readUInt32BE(from + field));
    const table = woff.subarray(start, start + stored);
    woff.copy(font, to, from, from + 4);
    font.writeUInt32BE(at, to + 8);
    font.writeUInt32BE(length, to + 12);
    font.set(stored < length ? inflateSync(table) : table, at);
    at += 4 * Math.ceil(length / 4);
  }
  return font;
}

export function fontsFor(svg: string): Uint8Array[] {
  const subsets = Object.keys(SUBSETS).filter((subset: string): boolean => SUBSETS[subset].test(svg));
  return subsets.flatMap((subset: string): Uint8Array[] =>
    WEIGHTS.map((weight: number): Uint8Array => {
      const file = `@fontsource/inter/files/inter-${subset}-${weight}-normal.woff`;
      const font = fonts.get(file) ?? unpacked(readFileSync(createRequire(import.meta.url).resolve(file)));
      fonts.set(file, font);
      return font;
    }),
  );
}
