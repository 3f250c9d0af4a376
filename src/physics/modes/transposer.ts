// Where a transform in the plane is kept halfway: with a line along y for each slot along x.
import type { Address } from "../../runtime/kernels.js";
import { Mesh, type MeshShape } from "../../runtime/mesh.js";
import { slotCount } from "./axis-basis.js";

/** Lines, and the bytes from one to the next. */
export interface Lines {
  readonly start: Address;
  readonly stride: number;
}

/** An odd number of cache lines keeps a line of so many rows out of the cache sets of the next. */
export function lineStride(rows: number): number {
  return 64 * (Math.ceil(rows / 8) | 1);
}

/** A row of a spectrum has four slots along x side by side, for each slot along y. */
export function spectrumShape({ nx, allRows }: Mesh): MeshShape {
  return {
    nx: 4 * slotCount(allRows),
    ny: slotCount(nx) / 4,
    x: [0, 1],
    y: [0, 1],
    boundaryX: "wall",
    boundaryY: "wall",
  };
}

/** Where a grid is divided among processes, src/simulation/decomposition/slab-transposer.ts moves the lines between them. */
export class Transposer {
  /** Every line, over the rows that are here. */
  readonly ofRows: Lines;

  /** `spectrum` holds the modes of the lines that are here in whole. */
  constructor(
    readonly mesh: Mesh,
    readonly spectrum: Mesh = new Mesh(mesh.space, spectrumShape(mesh), 0),
  ) {
    const stride = lineStride(mesh.ny);
    this.ofRows = { start: mesh.space.reserve(4 * spectrum.allRows * stride), stride };
  }

  get whole(): Lines {
    return this.ofRows;
  }

  /** From `ofRows` to `whole`. Here they are the same. */
  join(): void {}

  /** The way back. Rows are transformed in fours, and what is left over from earlier work would change their rounding. */
  part(): void {
    const { mesh, ofRows } = this;
    for (let line = 0; mesh.ny % 4 !== 0 && line < 4 * this.spectrum.allRows; line++) {
      const start = (ofRows.start + line * ofRows.stride) / 8;
      mesh.space.doubles.fill(0, start + mesh.ny, start + (mesh.ny | 3) + 1);
    }
  }
}
