// A mixing ratio keeps its value along each path, however the flow compresses. While it does not, that is a density's equation
// too, and the method conserves it. Once it does, the method's result gives way to the field's values at the feet.
import type { Address } from "../runtime/kernels.js";
import type { CheckpointState } from "../state/checkpoint-state.js";
import type { Field } from "../state/field.js";
import type { Method, Transport } from "./method.js";
import { Paths, schemeAtFeet } from "./paths.js";
import type { SchemeRecord } from "./scheme-record.js";

class MixingRatios implements Method {
  readonly characteristics: Method["characteristics"];
  private readonly paths: Paths;
  private readonly scheme: SchemeRecord;
  /** Each ratio before the step, where the method does not carry it to the feet itself. */
  private readonly before: readonly Address[];

  constructor(
    private readonly transport: Transport,
    private readonly method: Method,
    private readonly ratios: readonly Field[],
  ) {
    const { mesh } = transport.state;
    this.characteristics = method.characteristics;
    this.paths = new Paths(transport, method);
    this.scheme = schemeAtFeet(transport);
    this.before = ratios.map((): Address => (method.characteristics ? 0 : mesh.array()));
  }

  persist(saved: CheckpointState): void {
    this.method.persist?.(saved);
  }

  longestStep(): number {
    return this.method.longestStep?.() ?? Infinity;
  }

  step(time: number, dt: number): boolean {
    const { method, ratios, before, paths, scheme, characteristics } = this;
    const { mesh } = this.transport.state;
    if (!ratios[0].isAdvected) return method.step(time, dt);
    const budgetOf = (field: Field): number => field.massOf(mesh.summarize(field.array).sum) + field.outflow;
    const budgets = ratios.map(budgetOf);
    paths.trace();
    for (const [k, field] of characteristics ? [] : ratios.entries()) {
      mesh.combine(before[k], 0, 1, field.array);
      field.fillHalo(before[k], mesh.halo, this.transport.flow.upwind);
    }
    if (!method.step(time, dt)) return false;
    for (const [k, field] of ratios.entries()) {
      scheme.set("epsilon", field.epsilon);
      if (characteristics) mesh.combine(field.array, 0, 1, characteristics.valuesOf(field));
      else paths.carry(field.array, before[k], scheme, field.inflow, false);
      // The equation is a density's with the source q div u.
      field.supplied += budgetOf(field) - budgets[k];
      mesh.measure(field.array, field.array);
      field.measureUpdate();
    }
    return true;
  }
}

export function withMixingRatios(transport: Transport, method: Method): Method {
  const ratios = transport.state.fields.filter(({ isRatio }: Field): boolean => isRatio);
  return ratios.length > 0 ? new MixingRatios(transport, method, ratios) : method;
}
