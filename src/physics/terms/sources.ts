// Every field's source, worked out from one state.

import type { Formula } from "../../problem/terms.js";
import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import { Program } from "../../runtime/program.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import type { Flow } from "../../state/flow.js";
import type { State } from "../../state/state.js";
import { FieldProgram, type FormulaContext } from "../formulas/field-program.js";
import { StateInputs, type ValuesOf } from "../formulas/state-inputs.js";
import type { Evolution } from "./evolution.js";
import { sizeOf } from "./propagators.js";

/** The state's round-off, as a share of each field's size. */
const DISTURBANCE = 1e-14;
/** This share of a source's swing over the run is negligible, which spares resolving the far tail of a pulse. */
const OF_SWING = 1e-6;
const SWING_SAMPLES = 32;

export class Sources {
  private readonly mesh: Mesh;
  private readonly program: FieldProgram;
  private readonly inputs: StateInputs;
  private readonly outputs: readonly Address[];
  /** For each field that is read: its stored values at a stage, and what fills those with noise. */
  private readonly staged = new Map<Field, { readonly values: Address; readonly noise: Program }>();
  private readonly evolutions: ReadonlyMap<Field, Evolution>;
  private readonly swings: number[];

  /** `owners` have the sources. They read the fields `read`, some of which are among those that `evolve`. */
  constructor(
    context: FormulaContext,
    state: State,
    flow: Flow,
    readonly owners: readonly Evolution[],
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
    this.swings = owners.map((): number => 0);
    for (const [seed, field] of read.entries()) {
      const noise = graph.apply("random", seed, graph.index("column"), graph.index("row"));
      this.staged.set(field, { values: this.mesh.array(), noise: new Program(this.mesh, [noise]) });
    }
  }

  persist(saved: CheckpointState): void {
    for (const [k, { field }] of this.owners.entries())
      this.swings[k] = field.ownPartOf(saved)("terms.swing", this.swings[k]);
  }

  reads(field: Field): boolean {
    return this.staged.has(field);
  }

  /** Refuses a source that is not finite. */
  check(time: number): void {
    this.inputs.fill(time, this.asItStands);
    this.program.runChecked(time, this.outputs);
  }

  /** For the fields as they stand. */
  evaluate(time: number): void {
    this.run(time, this.asItStands, this.outputs);
  }

  /** For the fields with each one's `change` added. */
  evaluateStage(time: number): void {
    for (const [field, { values }] of this.staged) {
      const change = this.evolutions.get(field)?.change;
      if (change) this.mesh.combine(values, 0, 1, field.array, 1 / field.scale, change);
    }
    this.run(time, this.atStage, this.outputs);
  }

  /** Finds how far each source moves between `time` and the `end`, with the state held. */
  measureSwings(time: number, end: number): void {
    this.evaluate(time);
    for (let k = 1; k <= SWING_SAMPLES; k++)
      for (const [owner, gap] of this.gapsAt(
        time + ((end - time) * (k - Math.SQRT1_2)) / SWING_SAMPLES,
        this.asItStands,
      ).entries())
        this.swings[owner] = Math.max(this.swings[owner], gap);
  }

  measureNoise(time: number): void {
    this.evaluate(time);
    for (const [field, { values, noise }] of this.staged) {
      noise.run(0, [values]);
      this.mesh.combine(values, 0, 1, field.array, (DISTURBANCE * field.size) / field.scale, values);
    }
    for (const [owner, gap] of this.gapsAt(time, this.disturbed).entries())
      this.owners[owner].noise = gap + OF_SWING * this.swings[owner];
  }

  /** How far each source is from its latest value, at another time or state; or zero where that is not finite. */
  private gapsAt(time: number, valuesOf: ValuesOf): number[] {
    const { mesh, owners } = this;
    this.run(
      time,
      valuesOf,
      owners.map(({ change }: Evolution): Address => change),
    );
    return owners.map(({ source, change }: Evolution): number => {
      mesh.combine(change, 0, 1, change, -1, source);
      return sizeOf(mesh, change) || 0;
    });
  }

  private run(time: number, valuesOf: ValuesOf, outputs: readonly Address[]): void {
    this.inputs.fill(time, valuesOf);
    this.program.run(time, outputs);
  }

  private readonly asItStands = (field: Field): Address => field.array;
  private readonly disturbed = (field: Field): Address => this.staged.get(field)?.values ?? field.array;
  private readonly atStage = (field: Field): Address =>
    this.evolutions.has(field) ? this.disturbed(field) : field.array;
}
