// The choice of the field on show, where there is more than one.
import { MAIN_FIELD } from "../../../problem/problem.js";
import type { Setup } from "../setup.js";
import type { Tracer } from "../tracers.js";
import { labelled, select } from "./dom.js";

export class FieldChooser {
  private readonly choice = select([], (): void => this.onChoice(this.choice.value));
  readonly root = labelled("Field", this.choice);

  constructor(private readonly onChoice: (name: string) => void) {}

  show({ model, carriedTracers, species, shownField }: Setup): void {
    const label = model?.label ?? MAIN_FIELD;
    const main = new Option(label === MAIN_FIELD ? label : `${MAIN_FIELD} (${label})`, MAIN_FIELD);
    this.choice.replaceChildren(
      ...(species.length > 0 ? species.map((name: string): HTMLOptionElement => new Option(name, name)) : [main]),
      ...carriedTracers.map(({ name }: Tracer): HTMLOptionElement => new Option(name, name)),
    );
    this.choice.value = shownField;
    this.root.hidden = this.choice.length < 2;
  }
}
