// The named fields that a simulation evolves.
import type { FieldProblem } from "../problem/problem.js";
import type { Mesh } from "../runtime/mesh.js";
import { invalidSetting } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { Field } from "./field.js";

export class State {
  /** The main field, and then any tracers. */
  readonly fields: readonly Field[];

  constructor(
    readonly mesh: Mesh,
    fields: readonly FieldProblem[],
  ) {
    this.fields = fields.map((field: FieldProblem): Field => new Field(mesh, field));
  }

  get main(): Field {
    return this.fields[0];
  }

  /** With no name, that of the main field. */
  indexOf(name: string = this.main.name): number {
    const names = this.fields.map((field: Field): string => field.name);
    if (names.includes(name)) return names.indexOf(name);
    const hint = typeof name === "string" ? didYouMean(name, names) : "";
    throw invalidSetting("The field's name", name, `${hint}This simulation has ${names.join(", ")}.`);
  }
}
