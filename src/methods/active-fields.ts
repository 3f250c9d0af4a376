// A field that drives the flow, as buoyancy does, cannot be moved by differences of fluxes. A short wave's velocity has no divergence,
// but its differences have, and that times the field's background feeds the wave: a stable layer would overturn. So beside a method
// that has only fluxes, such fields are interpolated at the feet and given back their mass, as in `remap`.
import { type Address, NO_RECORD } from "../runtime/kernels.js";
import type { CheckpointState } from "../state/checkpoint-state.js";
import type { Field } from "../state/field.js";
import { AliasFilter } from "./long-steps/alias-filter.js";
import type { Method, MethodDescriptor, Transport } from "./method.js";
import { Paths, schemeAtFeet } from "./paths.js";
import { restoreMass } from "./restore-mass.js";
import type { SchemeRecord } from "./scheme-record.js";

class ActiveFields implements Method {
  private readonly paths: Paths;
  private readonly filter: AliasFilter;
  private readonly scheme: SchemeRecord;
  private readonly values: Address;

  /** `method` carries the other fields. */
  constructor(
    private readonly transport: Transport,
    private readonly method: Method,
    private readonly active: readonly Field[],
  ) {
    const { mesh } = transport.state;
    this.paths = new Paths(transport, method);
    this.filter = new AliasFilter(transport);
    this.scheme = schemeAtFeet(transport);
    this.values = mesh.array();
  }

  persist(saved: CheckpointState): void {
    this.method.persist?.(saved);
  }

  step(time: number, dt: number): boolean {
    const { paths, filter, scheme, values } = this;
    const { upwind } = this.transport.flow;
    paths.trace();
    if (!this.method.step(time, dt)) return false;
    filter.longestStep();
    for (const field of this.active) {
      scheme.set("epsilon", field.epsilon);
      field.fillHalo(field.array, field.mesh.halo, upwind);
      paths.carry(values, field.array, scheme, field.inflow, field.compressed);
      filter.apply(field, values, dt, NO_RECORD);
      restoreMass(field, values, upwind);
    }
    return true;
  }
}

export function createMethod(descriptor: MethodDescriptor, transport: Transport, active: readonly Field[]): Method {
  if (descriptor.takesLongSteps || active.length === 0) return descriptor.create(transport);
  const { mesh, main, fields } = transport.state;
  const state = { mesh, main, fields: fields.filter((field: Field): boolean => !active.includes(field)) };
  return new ActiveFields(transport, descriptor.create({ ...transport, state }), active);
}
