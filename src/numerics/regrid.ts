// Moves a field between two grids on one domain. Cell centres of different grids don't coincide.
import { interpolationWeights, MOST_ORDER, stencilOffsets } from "./stencils.js";

export interface Lattice {
  readonly nx: number;
  readonly ny: number;
  readonly boundaryX: string | readonly string[];
  readonly boundaryY: string | readonly string[];
}

/** Interpolates each of the rows of `values` to `to` nodes, and returns them as columns. */
function resampleAndTranspose(values: Float64Array, from: number, to: number, isPeriodic: boolean): Float64Array {
  const rows = values.length / from;
  const order = Math.min(MOST_ORDER, from);
  const offsets = stencilOffsets(order);
  const out = new Float64Array(rows * to);
  for (let i = 0; i < to; i++) {
    const position = ((i + 0.5) * from) / to - 0.5;
    const inside = Math.min(Math.max(Math.floor(position), -offsets[0]), from - 1 - offsets[order - 1]);
    const centre = isPeriodic ? Math.floor(position) : inside;
    interpolationWeights(order, position - centre).forEach((weight: number, k: number): void => {
      const node = (centre + offsets[k] + 2 * from) % from;
      for (let j = 0; j < rows; j++) out[i * rows + j] += weight * values[j * from + node];
    });
  }
  return out;
}

export function regrid(values: Float64Array, from: Lattice, to: Lattice): Float64Array {
  const columns = resampleAndTranspose(values, from.nx, to.nx, from.boundaryX === "periodic");
  return resampleAndTranspose(columns, from.ny, to.ny, from.boundaryY === "periodic");
}
