// The limiter reads rows at any distance, which may be farther than a halo and on any rank.

import { LIMITER_ARRAYS, Limiter } from "../../methods/limiter.js";
import type { Address } from "../../runtime/kernels.js";
import type { Velocity } from "../../runtime/velocity.js";
import type { Field } from "../../state/field.js";
import { foldedRow } from "./partition.js";
import type { SlabMesh } from "./slab-mesh.js";

export class SlabLimiter extends Limiter {
  private readonly apart: readonly [Address, Address];

  constructor(
    private readonly slab: SlabMesh,
    field: Field,
    upwind: Velocity,
  ) {
    super(field, upwind);
    this.apart = [slab.transient(LIMITER_ARRAYS), slab.transient(LIMITER_ARRAYS + 1)];
  }

  protected override rowsApart(array: Address, spacing: number): readonly [Address, Address] {
    const { slab, apart } = this;
    const wraps = slab.shape.boundaryY === "periodic";
    for (const [side, offset] of [-spacing, spacing].entries())
      slab.copyRows(apart[side], array, (row: number): number => foldedRow(row + offset, slab.allRows, wraps));
    return apart;
  }
}
