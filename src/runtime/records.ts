// The layouts and codes of assembly/records.ts, for the host's side.
import type { Address } from "./kernels.js";

export const TILE_BYTES = 512 * 8;
export const REACH = 6;
export const NEAR = 0.99;
export const EDGE = { periodic: 0, open: 1, wall: 2 } as const;
export const WEIGHTS = { weno: 0, "weno-z": 1, linear: 2 } as const;
export const CONTENT = { field: 0, flux: 1, velocity: 2, potential: 3, compressedField: 4, compressedFlux: 5 } as const;

export interface Layout<Name extends string> {
  readonly bytes: number;
  readonly offsets: Readonly<Record<Name, number>>;
  readonly firstDouble: number;
}

/** Every record has its 32-bit fields first, and then its doubles. */
function layout<const Name extends string>(integers: readonly Name[], doubles: readonly Name[] = []): Layout<Name> {
  const firstDouble = 8 * Math.ceil(integers.length / 2);
  const offsets = Object.fromEntries([
    ...integers.map((name: Name, k: number): [Name, number] => [name, 4 * k]),
    ...doubles.map((name: Name, k: number): [Name, number] => [name, firstDouble + 8 * k]),
  ]) as Record<Name, number>;
  return { bytes: firstDouble + 8 * doubles.length, offsets, firstDouble };
}

export const GRID = layout(["nx", "ny", "stride", "edgeX", "edgeY", "rowsBefore", "rowsAfter", "reach"]);
export const SCHEME = layout(
  ["interpolation", "reconstruction", "order", "lagrangeScales", "faceWeights"],
  ["epsilon"],
);
export const VELOCITY = layout(["u", "v", "uStride", "vStride"], ["peakU", "peakV"]);
export const MOTION = layout(
  ["first", "second", "third", "spare", "order", "divergent"],
  [
    "dt",
    "sharedPart",
    "slopeBySecond",
    "slopeByThird",
    "curveBySecond",
    "curveByThird",
    "spareAt",
    "cubic1",
    "cubic2",
    "cubic3",
  ],
);
export const STAGE = layout(["feetX", "feetY", "out", "next", "mayBeFar"], ["node", "weight"]);
export const FLUXES = layout(
  ["x", "y", "mean", "sides", "knowsSidesX", "knowsSidesY"],
  ["dt", "epsilonX", "epsilonY", "imposesInflow", "inflow"],
);
export const SPECTRA = layout(["twiddlesX", "twiddlesY", "ofU", "ofV", "lineStride"], ["unitX", "unitY"]);

export interface Views {
  readonly integers: Int32Array;
  readonly doubles: Float64Array;
}

/** A record in wasm memory. */
export class Struct<Name extends string> {
  constructor(
    private readonly memory: Views,
    private readonly shape: Layout<Name>,
    readonly address: Address,
  ) {}

  set(name: Name, value: number): void {
    const offset = this.shape.offsets[name];
    if (offset < this.shape.firstDouble) this.memory.integers[(this.address + offset) / 4] = value;
    else this.memory.doubles[(this.address + offset) / 8] = value;
  }
}

export type StructOf<Shape> = Shape extends Layout<infer Name> ? Struct<Name> : never;
