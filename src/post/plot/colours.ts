// Colour maps whose lightness changes evenly, and the choice between them.

export const SHADES = 256;
/** Evenly spaced stops. The first map is van der Walt and Smith's viridis; the second is even in Oklab, out from zero. */
const STOPS = {
  sequential:
    "440154 481a6c 472f7d 414487 39568c 31688e 2a788e 23888e 1f988b 22a884 35b779 54c568 7ad151 a5db36 d2e21b fde725",
  diverging:
    "0a3f86 1c54a2 326aba 4c80ce 6998de 89afe9 abc7f0 cfdef4 f5f5f5 f3d5d1 edb5ae e3978e d5796f c35e54 ad443d 942d28 791a17",
};
/** A scheme undershoots by less than this share of the range, so more is the field's own doing. */
const UNDERSHOOT = 0.2;
const ROUND_OFF = 1e-9;

export interface ColourScale {
  readonly low: number;
  readonly high: number;
  readonly map: keyof typeof STOPS;
}

export type Extremes = readonly [min: number, max: number];

const palettes: Partial<Record<ColourScale["map"], Uint8Array>> = {};

/** Red, green and blue for each shade. Callers share it. */
export function paletteOf(map: ColourScale["map"]): Uint8Array {
  palettes[map] ??= blendStops(map);
  return palettes[map];
}

function blendStops(map: ColourScale["map"]): Uint8Array {
  const stops = STOPS[map].split(" ");
  return new Uint8Array(3 * SHADES).map((_: number, k: number): number => {
    const place = (Math.floor(k / 3) * (stops.length - 1)) / (SHADES - 1);
    const at = (stop: number): number => Number.parseInt(stops[stop].slice(2 * (k % 3), 2 * (k % 3) + 2), 16);
    return Math.round(at(Math.floor(place)) * (1 - (place % 1)) + at(Math.ceil(place)) * (place % 1));
  });
}

export function extremesOf(values: ArrayLike<number>): Extremes {
  let [min, max] = [Infinity, -Infinity];
  for (let k = 0; k < values.length; k++) {
    if (values[k] < min) min = values[k];
    if (values[k] > max) max = values[k];
  }
  return [min, max];
}

/** Centred on zero if the field has both signs. `initial` tells a field that does from one that undershoots. */
export function colourScale([low, high]: Extremes, initial?: Extremes): ColourScale {
  const hasBothSigns = ([min, max]: Extremes, share: number): boolean =>
    Math.min(-min, max) > share * Math.max(-min, max);
  const size = Math.max(-low, high);
  if (hasBothSigns([low, high], UNDERSHOOT) || (initial && hasBothSigns(initial, ROUND_OFF)))
    return { low: -size, high: size, map: "diverging" };
  const margin = high - low > 1e-13 * size ? 0 : size / 100 || 1;
  return { low: low - margin, high: high + margin, map: "sequential" };
}

export function shadeOf(value: number, scale: ColourScale): number {
  return Math.min(SHADES - 1, Math.max(0, Math.floor((SHADES * (value - scale.low)) / (scale.high - scale.low))));
}
