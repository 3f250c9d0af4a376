// The named fields that a simulation evolves.
import { indexOfField } from "../problem/field-choice.js";
import type { Mesh } from "../runtime/mesh.js";
import { Field, type HeldField } from "./field.js";

export class State {
  /** The main field, and then any tracers. */
  readonly fields: readonly Field[];

  constructor(
    readonly mesh: Mesh,
    fields: readonly HeldField[],
  ) {
    this.fields = fields.map((field: HeldField): Field => new Field(mesh, field));
  }

  get main(): Field {
    return this.fields[0];
  }

  /** With no name, that of the main field. */
  indexOf(name: string = this.main.name): number {
    const names = this.fields.map((field: Field): string => field.name);
    return indexOfField(name, names, "The field's name", "This simulation has");
  }
}
