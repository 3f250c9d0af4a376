// Sums of f, u f and u^2 f down each column, added in an order that no sharing out of the rows changes.

import { MOMENT_BLOCK } from "../runtime/generated/constants.js";
import * as kernel from "../runtime/generated/kernels.js";
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";

export const MOMENTS = 3;

export interface Moments {
  /** Writes the first `count` of them as rows at `out`. */
  take(values: Address, speeds: Address, count: number, out: Address): void;
}

export class ColumnMoments implements Moments {
  private readonly blocks: number;
  private readonly blockSums: Address;

  constructor(private readonly mesh: Mesh) {
    this.blocks = Math.ceil(mesh.ny / MOMENT_BLOCK);
    this.blockSums = mesh.rows(MOMENTS * this.blocks);
  }

  take(values: Address, speeds: Address, count: number, out: Address): void {
    const { mesh, blockSums } = this;
    kernel.sumMomentBlocks(mesh, { field: values, speeds, count, blocks: blockSums }, this.blocks);
    kernel.foldMomentBlocks(mesh, { count, blocks: blockSums, moments: out });
  }
}
