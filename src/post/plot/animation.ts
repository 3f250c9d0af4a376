// Frames as a looping GIF. One palette serves all: the colour map, and greys for the lettering.
import gifenc from "gifenc";
import { type ColourScale, paletteOf, SHADES } from "./colours.js";
import type { Picture } from "./raster.js";

const GREYS = 24;
const FRAME_MS = 120;
/** The last frame is held, so that the loop's end shows. */
const LAST_FRAME_MS = 1200;

export class Animation {
  private readonly encoder = gifenc.GIFEncoder();
  private readonly palette: number[][];
  private readonly nearest = new Map<number, number>();

  constructor(map: ColourScale["map"]) {
    const shades = paletteOf(map);
    this.palette = Array.from({ length: 256 }, (_: unknown, k: number): number[] => {
      if (k < GREYS) return Array(3).fill(Math.round((255 * k) / (GREYS - 1)));
      const shade = Math.round(((k - GREYS) * (SHADES - 1)) / (255 - GREYS));
      return [...shades.subarray(3 * shade, 3 * shade + 3)];
    });
  }

  add({ width, height, pixels }: Picture, isLast: boolean): void {
    const indices = new Uint8Array(width * height).map((_: number, k: number): number =>
      this.indexOf(pixels[4 * k], pixels[4 * k + 1], pixels[4 * k + 2]),
    );
    this.encoder.writeFrame(indices, width, height, {
      palette: this.palette,
      delay: isLast ? LAST_FRAME_MS : FRAME_MS,
    });
  }

  finish(): Uint8Array {
    this.encoder.finish();
    return this.encoder.bytes();
  }

  private indexOf(red: number, green: number, blue: number): number {
    const key = (red << 16) | (green << 8) | blue;
    let index = this.nearest.get(key);
    if (index === undefined) {
      index = gifenc.nearestColorIndex(this.palette, [red, green, blue]);
      this.nearest.set(key, index);
    }
    return index;
  }
}
