// The named fields that a simulation evolves.
import type { Expression } from "../numerics/expression/graph.js";
import { indexOfField } from "../problem/field-choice.js";
import { fieldsIn, isProfile } from "../problem/plasma.js";
import type { Mesh } from "../runtime/mesh.js";
import { Field, type HeldField } from "./field.js";

export class State {
  /** The main field, and then any tracers; or else the species. */
  readonly fields: readonly Field[];

  /** `mesh` is that of the first field, and of any other that is not given its own. */
  constructor(
    readonly mesh: Mesh,
    fields: readonly HeldField[],
    meshes: readonly Mesh[] = [],
  ) {
    this.fields = fields.map((field: HeldField, k: number): Field => new Field(meshes[k] ?? mesh, field, k === 0));
  }

  get main(): Field {
    return this.fields[0];
  }

  /** Where an expression is worked out. In a plasma that is the grid of a species that it reads, or x alone if it has no v. */
  meshFor(term: Expression): Mesh {
    if (this.main.species && isProfile(term)) return this.mesh.line;
    const names = fieldsIn(term);
    return (this.fields.find(({ name }: Field): boolean => names.includes(name)) ?? this).mesh;
  }

  /** With no name, that of the main field. */
  indexOf(name: string = this.main.name): number {
    const names = this.fields.map((field: Field): string => field.name);
    return indexOfField(name, names, "The field's name", "This simulation has");
  }
}
