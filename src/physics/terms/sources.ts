// Every field's source, worked out from one state.

import { type Formula, isUnsteady } from "../../problem/terms.js";
import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import { Program } from "../../runtime/program.js";
import type { Field } from "../../state/field.js";
import type { Flow, ValuesOf } from "../../state/flow.js";
import { ownArray } from "../../state/flow.js";
import type { State } from "../../state/state.js";
import { FieldProgram, type FormulaContext } from "../formulas/field-program.js";
import { StateInputs } from "../formulas/state-inputs.js";
import type { Evolution } from "./evolution.js";

/** The state's round-off, as a share of each field's size. */
const DISTURBANCE = 1e-15;
/** This share of what a source is about to be is negligible, which spares resolving the far tail of a pulse. */
const OF_COMING = 1e-6;
/** That is looked for so many of the present durations ahead. */
const AHEAD = [1, 2, 4, 8];

export class Sources {
  private readonly mesh: Mesh;
  private readonly program: FieldProgram;
  private readonly inputs: StateInputs;
  private readonly outputs: readonly Address[];
  /** For each field that is read: its stored values at a stage, and what fills those with noise. */
  private readonly staged = new Map<Field, { readonly values: Address; readonly noise: Program }>();
  private readonly evolutions: ReadonlyMap<Field, Evolution>;
  private readonly ahead: readonly number[];

  /** `owners` have the sources. They read the fields `read`, some of which are among those that `evolve`. */
  constructor(
    context: FormulaContext,
    state: State,
    flow: Flow,
    private readonly owners: readonly Evolution[],
    read: readonly Field[],
    evolve: readonly Evolution[],
  ) {
    const formulas = owners.map(({ equation }: Evolution): Formula => equation.source as Formula);
    const { graph } = formulas[0].term;
    this.mesh = context.mesh;
    this.program = new FieldProgram(context, formulas);
    this.inputs = new StateInputs(this.program.inputs, state, flow);
    this.outputs = owners.map(({ source }: Evolution): Address => source);
    this.evolutions = new Map(evolve.map((each: Evolution): [Field, Evolution] => [each.field, each]));
    this.ahead = formulas.some(isUnsteady) ? AHEAD : [];
    for (const [seed, field] of read.entries()) {
      const noise = graph.apply("random", seed, graph.index("column"), graph.index("row"));
      this.staged.set(field, { values: this.mesh.array(), noise: new Program(this.mesh, [noise]) });
    }
  }

  reads(field: Field): boolean {
    return this.staged.has(field);
  }

  /** Refuses a source that is not finite. */
  check(time: number): void {
    this.inputs.fill(time, ownArray);
    this.program.runChecked(time, this.outputs);
  }

  /** For the fields as they stand. */
  evaluate(time: number): void {
    this.run(time, ownArray);
  }

  /** For the fields with each one's `change` added. */
  evaluateStage(time: number): void {
    for (const [field, { values }] of this.staged) {
      const change = this.evolutions.get(field)?.change;
      if (change) this.mesh.combine(values, 0, 1, field.array, 1 / field.scale, change);
    }
    this.run(time, this.atStage);
  }

  measureNoise(time: number, duration: number): void {
    this.evaluate(time);
    const coming = this.ahead.map((count: number): number[] => this.gapsAt(time + count * duration));
    for (const [field, { values, noise }] of this.staged) {
      noise.run(0, [values]);
      this.mesh.combine(values, 0, 1, field.array, (DISTURBANCE * field.size) / field.scale, values);
    }
    this.inputs.fill(time, this.disturbed);
    for (const [k, gap] of this.gapsAt(time).entries())
      this.owners[k].noise = gap + OF_COMING * Math.max(0, ...coming.map((gaps: number[]): number => gaps[k]));
  }

  /** How far each source is from its latest value, with the inputs as they are; or zero where that is not finite. */
  private gapsAt(time: number): number[] {
    const { mesh, owners } = this;
    this.program.run(
      time,
      owners.map(({ change }: Evolution): Address => change),
    );
    return owners.map(({ source, change }: Evolution): number => {
      mesh.combine(change, 0, 1, change, -1, source);
      return mesh.sizeOf(change) || 0;
    });
  }

  private run(time: number, valuesOf: ValuesOf): void {
    this.inputs.fill(time, valuesOf);
    this.program.run(time, this.outputs);
  }

  private readonly disturbed = (field: Field): Address => this.staged.get(field)?.values ?? field.array;
  private readonly atStage = (field: Field): Address =>
    this.evolutions.has(field) ? this.disturbed(field) : field.array;
}
