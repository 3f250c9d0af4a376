// The limiter reads rows at any distance, which may be farther than a halo and on any rank.

import { LIMITER_ARRAYS, Limiter } from "../../methods/limiter.js";
import type { Address } from "../../runtime/kernels.js";
import type { Velocity } from "../../runtime/velocity.js";
import type { Field } from "../../state/field.js";
import type { Message } from "./communicator.js";
import { foldedRow, ownerOf } from "./partition.js";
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
    const { communicator, bounds, firstRow, allRows, shape } = slab;
    const [sends, receives]: Message[][] = [[], []];
    // Every rank goes through the rows in the same order, so that their messages match.
    for (const [side, offset] of [-spacing, spacing].entries()) {
      for (let row = 0; row < allRows; row++) {
        const source = foldedRow(row + offset, allRows, shape.boundaryY === "periodic");
        const [from, to] = [ownerOf(bounds, source), ownerOf(bounds, row)];
        const own = from === communicator.rank ? slab.row(array, source - firstRow) : undefined;
        const place = to === communicator.rank ? slab.row(apart[side], row - firstRow) : undefined;
        if (own && place) place.set(own);
        else if (own) sends.push({ peer: to, values: own });
        else if (place) receives.push({ peer: from, values: place });
      }
    }
    communicator.exchange(sends, receives);
    return apart;
  }
}
