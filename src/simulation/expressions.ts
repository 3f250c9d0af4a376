// Expressions in a simulation's state that users ask for: their own diagnostics, and `evaluate`.
import { FieldProgram, type FormulaContext, formulaContext } from "../physics/formulas/field-program.js";
import { StateInputs } from "../physics/formulas/state-inputs.js";
import { ARRAYS, type Formula } from "../problem/terms.js";
import type { ModelTraits } from "../problem/traits.js";
import type { Address } from "../runtime/kernels.js";
import { Mesh } from "../runtime/mesh.js";
import { Workspace } from "../runtime/workspace.js";
import type { Field } from "../state/field.js";
import type { Flow } from "../state/flow.js";
import type { State } from "../state/state.js";
import { invalidSetting } from "../support/errors.js";
import { SINGLE_PROCESS } from "./decomposition/decomposition.js";
import type { NodeVelocity, Simulation } from "./types.js";

export class OwnDiagnostics {
  private readonly program: FieldProgram;
  private readonly inputs: StateInputs;
  private readonly outputs: readonly Address[];

  constructor(
    context: FormulaContext,
    private readonly state: State,
    flow: Flow,
    private readonly formulas: ReadonlyMap<string, Formula>,
  ) {
    this.program = new FieldProgram(context, [...formulas.values()]);
    this.inputs = new StateInputs(this.program.inputs, state, flow);
    this.outputs = [...formulas].map((): Address => state.mesh.array());
  }

  /** Each one's integral over the domain. */
  at(time: number): Record<string, number> {
    const { mesh } = this.state;
    this.inputs.fill(time, ({ present }: Field): Address => present.array);
    this.program.runChecked(time, this.outputs);
    return Object.fromEntries(
      [...this.formulas.keys()].map((name: string, k: number): [string, number] => [
        name,
        mesh.summarize(this.outputs[k]).sum * mesh.dx * mesh.dy,
      ]),
    );
  }
}

/** A simulation's memory never grows, so each expression is compiled and run in a workspace of its own. */
export class Evaluator {
  private latest: Workspace | undefined;

  constructor(
    private readonly model: ModelTraits,
    private readonly mesh: Mesh,
    private readonly readFormula: (text: string, setting: string) => Formula,
  ) {}

  evaluate(text: string, sim: Pick<Simulation, "time" | "field" | "velocity">): Float64Array {
    const setting = "The expression";
    if (typeof text !== "string") throw invalidSetting(setting, text, 'It must be text, as in evaluate("u*f").');
    const space = new Workspace();
    const mesh = new Mesh(space, this.mesh.shape, this.mesh.halo);
    const program = new FieldProgram(formulaContext(this.model, mesh, SINGLE_PROCESS.modes), [
      this.readFormula(text, setting),
    ]);
    const out = mesh.array();
    space.openBeside(this.mesh.space, this.latest, "That expression");
    this.latest = space;
    let velocity: NodeVelocity | undefined;
    for (const [name, array] of program.inputs) {
      const component = name === ARRAYS.u ? "u" : name === ARRAYS.v ? "v" : undefined;
      if (component) velocity ??= sim.velocity();
      mesh.write(array, component && velocity ? velocity[component] : sim.field(name));
    }
    program.runChecked(sim.time, [out]);
    return mesh.read(out);
  }
}
