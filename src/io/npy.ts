import { dump } from "npyjs";

/** A NumPy file of shape (ny, nx). */
export function encodeNpy(values: Float64Array, nx: number, ny: number): Uint8Array {
  return new Uint8Array(dump(values, [ny, nx]));
}
