// Expressions in a simulation's state that users ask for: their own diagnostics, and `evaluate`.

import { FieldProgram, formulaContext } from "../physics/formulas/field-program.js";
import { StateInputs } from "../physics/formulas/state-inputs.js";
import type { Model } from "../physics/models/model.js";
import type { ModeSource } from "../physics/modes/modes.js";
import type { Problem } from "../problem/problem.js";
import { ARRAYS, type Formula } from "../problem/terms.js";
import type { ModelTraits } from "../problem/traits.js";
import type { Address } from "../runtime/kernels.js";
import { Mesh } from "../runtime/mesh.js";
import { Workspace } from "../runtime/workspace.js";
import { presentArray } from "../state/flow.js";
import type { State } from "../state/state.js";
import { invalidSetting } from "../support/errors.js";
import { SINGLE_PROCESS } from "./decomposition/decomposition.js";
import type { NodeVelocity, Simulation } from "./types.js";

/** The diagnostics that are worked out on one grid. */
interface Group {
  readonly mesh: Mesh;
  readonly names: readonly string[];
  readonly program: FieldProgram;
  readonly inputs: StateInputs;
  readonly outputs: readonly Address[];
}

export class OwnDiagnostics {
  private readonly names: readonly string[];
  private readonly groups: readonly Group[];

  constructor(
    { model: traits, diagnostics }: Problem,
    state: State,
    private readonly model: Model,
    modes: ModeSource,
  ) {
    const formulaOf = (name: string): Formula => diagnostics.get(name) as Formula;
    const meshOf = (name: string): Mesh => state.meshFor(formulaOf(name).term);
    this.names = [...diagnostics.keys()];
    this.groups = [...new Set(this.names.map(meshOf))].map((mesh: Mesh): Group => {
      const names = this.names.filter((name: string): boolean => meshOf(name) === mesh);
      const program = new FieldProgram(formulaContext(traits, mesh, modes), names.map(formulaOf));
      const inputs = new StateInputs(program.inputs, state, model.flow);
      return { mesh, names, program, inputs, outputs: names.map((): Address => mesh.array()) };
    });
  }

  /** Each one's integral over its domain. */
  at(time: number): Record<string, number> {
    const integrals = Object.fromEntries(this.names.map((name: string): [string, number] => [name, 0]));
    const profiles = this.model.profiles?.(time);
    for (const { mesh, names, program, inputs, outputs } of this.groups) {
      inputs.fill(time, presentArray);
      if (profiles) program.readProfiles(profiles);
      program.runChecked(time, outputs);
      for (const [k, name] of names.entries()) integrals[name] = mesh.summarize(outputs[k]).sum * mesh.dx * mesh.dy;
    }
    return integrals;
  }
}

/** A simulation's memory never grows, so each expression is compiled and run in a workspace of its own. */
export class Evaluator {
  private latest: Workspace | undefined;

  constructor(
    private readonly traits: ModelTraits,
    private readonly state: State,
    private readonly model: Model,
    private readonly readFormula: (text: string, setting: string) => Formula,
  ) {}

  evaluate(text: string, sim: Pick<Simulation, "time" | "field" | "velocity">): Float64Array {
    const setting = "The expression";
    if (typeof text !== "string") throw invalidSetting(setting, text, 'It must be text, as in evaluate("u*f").');
    const [space, formula] = [new Workspace(), this.readFormula(text, setting)];
    const home = this.state.meshFor(formula.term);
    const mesh = new Mesh(space, home.shape, home.halo);
    const program = new FieldProgram(formulaContext(this.traits, mesh, SINGLE_PROCESS.modes), [formula]);
    const out = mesh.array();
    space.openBeside(home.space, this.latest, "That expression");
    this.latest = space;
    let velocity: NodeVelocity | undefined;
    for (const [name, array] of program.inputs) {
      const component = name === ARRAYS.u ? "u" : name === ARRAYS.v ? "v" : undefined;
      if (component) velocity ??= sim.velocity();
      mesh.write(array, component && velocity ? velocity[component] : sim.field(name));
    }
    if (this.model.profiles) program.readProfiles(this.model.profiles(sim.time));
    program.runChecked(sim.time, [out]);
    return mesh.read(out);
  }
}
