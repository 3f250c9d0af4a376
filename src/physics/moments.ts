// Sums of f, u f and u^2 f down each column, added in an order that no sharing out of the rows changes.

import { MOMENT_BLOCK } from "../runtime/generated/constants.js";
import * as kernel from "../runtime/generated/kernels.js";
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";

export const MOMENTS = 3;

export interface Moments {
  /** Writes the first `count` of them as rows at `out`. The density alone may come from `blockSums` that are known. */
  take(values: Address, speeds: Address, count: number, out: Address, blockSums?: Address): void;
}

export class ColumnMoments implements Moments {
  private readonly blocks: number;
  private readonly blockSums: Address;

  constructor(private readonly mesh: Mesh) {
    this.blocks = Math.ceil(mesh.ny / MOMENT_BLOCK);
    this.blockSums = mesh.rows(MOMENTS * this.blocks);
  }

  take(values: Address, speeds: Address, count: number, out: Address, known?: Address): void {
    const { mesh } = this;
    const blockSums = known ?? this.blockSums;
    if (known === undefined)
      kernel.sumMomentBlocks(mesh, { field: values, speeds, count, blocks: blockSums }, this.blocks);
    kernel.foldMomentBlocks(mesh, { count, blocks: blockSums, moments: out });
  }
}
