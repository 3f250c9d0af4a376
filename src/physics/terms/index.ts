// The terms that a problem's fields ask for.
import type { Problem } from "../../problem/problem.js";
import { diffuses } from "../../problem/terms.js";
import type { Field } from "../../state/field.js";
import type { Flow } from "../../state/flow.js";
import type { State } from "../../state/state.js";
import { formulaContext } from "../formulas/field-program.js";
import type { ModeSource } from "../modes/modes.js";
import type { Term } from "../term.js";
import { type Equation, equationOf, isVorticity, reads } from "./equation.js";
import { Forcing } from "./forcing.js";
import { ReactionDiffusion } from "./reaction-diffusion.js";

/** The kicks come first, and so also last, which leaves the rest to meet transport. */
export function termsOf(problem: Problem, state: State, flow: Flow, modes: ModeSource): Term[] {
  const { model, inversion, velocity, graph } = problem;
  const { fields, mesh } = state;
  const context = { ...formulaContext(model, mesh, modes), model, inversion, velocity, graph, fields };
  const equations = fields.flatMap((field: Field): Equation[] =>
    field.terms && (diffuses(field.terms) || field.terms.source) ? [equationOf(context, field, field.terms)] : [],
  );
  const kicks = fields.flatMap((field: Field): Term[] => {
    const growth = equations.find((equation: Equation): boolean => equation.field === field)?.growth;
    return field.terms?.forcing ? [new Forcing(context, field, field.terms.forcing, growth)] : [];
  });
  return equations.length > 0 ? [...kicks, new ReactionDiffusion(context, state, flow, equations)] : kicks;
}

/** The fields that a vorticity's source reads, at once or through the sources of others. */
export function activeFields(problem: Problem, { main, fields }: State): Field[] {
  const felt = new Set(isVorticity(problem, main) ? [main] : []);
  for (const { terms } of felt)
    for (const field of fields) if (terms?.source && reads(problem, terms.source.term, field)) felt.add(field);
  return fields.filter((field: Field): boolean => field !== main && felt.has(field));
}
