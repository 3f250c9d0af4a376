// Gives a FieldProgram the state that it reads.
import { ARRAYS } from "../../problem/terms.js";
import type { Address } from "../../runtime/kernels.js";
import type { Field } from "../../state/field.js";
import type { Flow, ValuesOf } from "../../state/flow.js";
import type { State } from "../../state/state.js";

export class StateInputs {
  private readonly fields: readonly (readonly [Field, Address])[];
  private readonly u: Address | undefined;
  private readonly v: Address | undefined;

  constructor(
    inputs: ReadonlyMap<string, Address>,
    private readonly state: State,
    private readonly flow: Flow,
  ) {
    this.fields = state.fields.flatMap((field: Field): [Field, Address][] =>
      inputs.has(field.name) ? [[field, inputs.get(field.name) as Address]] : [],
    );
    [this.u, this.v] = [inputs.get(ARRAYS.u), inputs.get(ARRAYS.v)];
  }

  fill(time: number, valuesOf: ValuesOf): void {
    const { flow, u, v } = this;
    const { mesh } = this.state;
    for (const [field, array] of this.fields) field.mesh.combine(array, field.reference, field.scale, valuesOf(field));
    if ((u ?? v) === undefined) return;
    const velocity = flow.coupling?.inducedAt?.(time, valuesOf(flow.coupling.source)) ?? flow.now(time);
    if (u !== undefined) mesh.combine(u, 0, mesh.dx, velocity.u);
    if (v !== undefined) mesh.combine(v, 0, mesh.dy, velocity.v);
  }
}
