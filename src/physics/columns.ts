// Work that needs whole columns of an array, and changes them in place.
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";

/** The columns that one process works on, with all their rows. */
export interface Columns {
  readonly first: number;
  readonly count: number;
  readonly stride: number;
  /** Returns where the first of them starts. */
  take(array: Address): Address;
  giveBack?(array: Address): void;
}

export function allColumns({ nx, stride }: Mesh): Columns {
  return { first: 0, count: nx, stride, take: (array: Address): Address => array };
}
