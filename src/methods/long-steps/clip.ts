// The limits within which assembly/interpolation/clip.ts holds a field.
import { CLIP } from "../../runtime/generated/records.js";
import type { AddressOf } from "../../runtime/kernels.js";
import type { Struct } from "../../runtime/records.js";
import type { Field } from "../../state/field.js";

/** A smooth crest between nodes is higher than any of them. This share of the range allows for one that is resolved. */
const HEADROOM = 0.02;
/** Ripples under this share of the range are let be. */
const SLACK = 1e-4;

export class Clip {
  readonly address: AddressOf<"Clip">;
  private readonly record: Struct<"Clip">;

  constructor(private readonly field: Field) {
    this.record = field.mesh.space.record(CLIP, {});
    this.address = this.record.address;
  }

  /** Call this before each step, as a field may be rescaled, or turn out to be compressed. */
  update(): void {
    const { record, field } = this;
    const { extent, reference, scale } = field;
    const range = (extent[1] - extent[0]) / scale;
    const headroom = field.compressed || (field.crossesEdges && field.edges?.hasInlets) ? Infinity : HEADROOM * range;
    record.set("lowest", (extent[0] - reference) / scale - headroom);
    record.set("highest", (extent[1] - reference) / scale + headroom);
    record.set("slack", SLACK * range);
  }
}
