// Keeps the start of a step, so that it can be taken again.
import type { Address } from "../../runtime/kernels.js";
import type { CheckpointState, Persistent } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";

export class Rollback {
  private readonly arrays: readonly Address[];
  private readonly values: unknown[] = [];
  /** Each field's reference and scale. */
  private readonly units: (readonly [number, number])[] = [];
  private count = 0;

  /** What a checkpoint would hold of `others` is all that later steps depend on. */
  constructor(
    private readonly fields: readonly Field[],
    private readonly others: Persistent,
  ) {
    this.arrays = fields.map(({ mesh }: Field): Address => mesh.array());
  }

  save(): void {
    this.pass(this.keep);
    for (const [k, { mesh, array, reference, scale }] of this.fields.entries()) {
      mesh.combine(this.arrays[k], 0, 1, array);
      this.units[k] = [reference, scale];
    }
  }

  restore(): void {
    this.pass(this.recall);
    for (const [k, field] of this.fields.entries()) {
      field.mesh.combine(field.array, 0, 1, this.arrays[k]);
      field.version++;
    }
  }

  /** Fills `out` with how far a field has come since, in its own units. */
  changeOf(field: Field, out: Address): void {
    const k = this.fields.indexOf(field);
    const [reference, scale] = this.units[k];
    field.mesh.combine(out, field.reference - reference, field.scale, field.array, -scale, this.arrays[k]);
  }

  private pass(saved: CheckpointState): void {
    this.count = 0;
    for (const field of this.fields) field.persist(saved);
    this.others.persist(saved);
  }

  private readonly keep = ((_name: string, value: unknown): unknown => {
    this.values[this.count++] = value;
    return value;
  }) as CheckpointState;

  private readonly recall = ((): unknown => this.values[this.count++]) as CheckpointState;
}
