// Moves a periodic field between the cell centres of two square grids, by its trigonometric interpolant.

/** The interpolant of one node among `n`, so many cells from that node. An even grid's last mode is a cosine. */
function periodicSinc(cells: number, n: number): number {
  if (cells === 0) return 1;
  const angle = (Math.PI * cells) / n;
  return Math.sin(Math.PI * cells) / (n * (n % 2 === 0 ? Math.tan(angle) : Math.sin(angle)));
}

/** Interpolates each row of `values` to `to` nodes, and returns them as columns. */
function resampleAndTranspose(values: Float64Array, from: number, to: number): Float64Array {
  const rows = values.length / from;
  const out = new Float64Array(rows * to);
  const weights = new Float64Array(from);
  for (let i = 0; i < to; i++) {
    for (let k = 0; k < from; k++) weights[k] = periodicSinc(((i + 0.5) * from) / to - 0.5 - k, from);
    for (let j = 0; j < rows; j++) {
      let sum = 0;
      for (let k = 0; k < from; k++) sum += weights[k] * values[j * from + k];
      out[i * rows + j] = sum;
    }
  }
  return out;
}

/** Modes that the new grid cannot hold are sampled, not dropped, so what a coarse grid misses counts as error. */
export function fourierResample(field: Float64Array, to: number): Float64Array {
  const from = Math.sqrt(field.length);
  return resampleAndTranspose(resampleAndTranspose(field, from, to), from, to);
}
