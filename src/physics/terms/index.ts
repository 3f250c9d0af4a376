// The terms that a problem's fields ask for.
import type { Problem } from "../../problem/problem.js";
import { diffuses } from "../../problem/terms.js";
import type { Field } from "../../state/field.js";
import type { Flow } from "../../state/flow.js";
import type { State } from "../../state/state.js";
import { formulaContext } from "../formulas/field-program.js";
import type { ModeSource } from "../modes/modes.js";
import type { Term } from "../term.js";
import { type Equation, equationOf } from "./equation.js";
import { Forcing } from "./forcing.js";
import { ReactionDiffusion } from "./reaction-diffusion.js";

/** The kicks come first, and so also last, which leaves the rest to meet transport. */
export function termsOf(problem: Problem, state: State, flow: Flow, modes: ModeSource): Term[] {
  const { model, inversion, velocity, graph, end } = problem;
  const { fields, mesh } = state;
  const context = { ...formulaContext(model, mesh, modes), model, inversion, velocity, graph, fields };
  const kicks = fields.flatMap((field: Field): Term[] =>
    field.terms?.forcing ? [new Forcing(context, field, field.terms.forcing)] : [],
  );
  const equations = fields.flatMap((field: Field): Equation[] =>
    field.terms && (diffuses(field.terms) || field.terms.source) ? [equationOf(context, field, field.terms)] : [],
  );
  return equations.length > 0 ? [...kicks, new ReactionDiffusion(context, state, flow, equations, end)] : kicks;
}
