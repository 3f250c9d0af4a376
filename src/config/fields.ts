// The fields of a config: the main one, whose settings are spread over its sections, and the tracers under `fields`.

import { type KnownModel, modelNames } from "../physics/models/index.js";
import { planeOf } from "../problem/axes.js";
import { columnOf, FIELD_DIAGNOSTICS } from "../problem/diagnostics.js";
import { type FieldProblem, MAIN_FIELD, type Problem, settingOf } from "../problem/problem.js";
import type { Output } from "../problem/traits.js";
import { hasOpenEdge } from "../runtime/mesh.js";
import { alternatives, invalidSetting, SemilagError, show } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import type { Formulas } from "./formulas.js";
import { required } from "./merge.js";
import { longMethodsFor } from "./scheme.js";
import { mapTracers } from "./stored-config.js";
import type { ExactInput, SimulationConfig, TracerConfig } from "./types.js";

type Context = Pick<Problem, "model" | "method" | "axes">;

function resolveExact(
  formulas: Formulas,
  exact: ExactInput,
  setting: string,
  { axes }: Context,
): FieldProblem["exact"] {
  if (typeof exact !== "object") return formulas.source(exact, setting, axes);
  const path = `${setting}.period`;
  return { kind: "period", period: formulas.positive(required(exact.period, path, "1.5"), path) };
}

function resolveField(formulas: Formulas, name: string, config: TracerConfig, context: Context): FieldProblem {
  const { model, method, axes } = context;
  const { limiter = "none", bounds, exact } = config;
  const [initial, limiterSetting, boundsSetting, backgroundSetting] = [
    settingOf(name, "initial"),
    settingOf(name, "limiter", "scheme"),
    settingOf(name, "bounds", "scheme"),
    settingOf(name, "background", "grid"),
  ];
  const background = formulas.number(config.background ?? 0, backgroundSetting);
  if (background !== 0 && !hasOpenEdge(planeOf(axes)))
    throw invalidSetting(
      backgroundSetting,
      config.background,
      'It enters through open edges only. Remove it, or set a boundary to "open".',
    );
  if (limiter !== "none" && !method.conserves)
    throw invalidSetting(
      limiterSetting,
      limiter,
      `The limiters move mass, which ${method.name} does not keep. Use the method ${longMethodsFor(model)}, or no limiter.`,
    );
  if (bounds !== undefined && limiter !== "bounds")
    throw invalidSetting(boundsSetting, bounds, `They need ${limiterSetting} = "bounds".`);
  return {
    name,
    axes,
    background,
    limiter,
    bounds: bounds && formulas.interval(bounds, boundsSetting),
    initial: formulas.source(required(config.initial, initial, '"sin(x)*sin(y)"'), initial, axes),
    exact: exact === undefined ? undefined : resolveExact(formulas, exact, settingOf(name, "exact"), context),
  };
}

/** A tracer and its diagnostics share one set of names with all else in expressions and in result.nc. */
function checkNames(tracers: readonly string[], parameters: readonly string[], { model }: Context): void {
  const owners = new Map<string, string>();
  const reserve = (owner: string, names: readonly string[]): void => {
    for (const name of names) owners.set(name, owner);
  };
  reserve("an output variable", [
    ...["time", "step", "psi", ...FIELD_DIAGNOSTICS, ...Object.keys(model.diagnostics)],
    ...model.outputs.map(({ name }: Output): string => name),
  ]);
  reserve("a coordinate", ["x", "y", "t"]);
  reserve("a constant", ["pi"]);
  reserve("the main field, which is set at the top level", [MAIN_FIELD]);
  reserve("a parameter", parameters);
  for (const tracer of tracers)
    reserve(
      `a diagnostic of the tracer ${tracer}`,
      FIELD_DIAGNOSTICS.map((diagnostic: string): string => columnOf(tracer, diagnostic)),
    );
  const taken = tracers.find((name: string): boolean => owners.has(name));
  if (taken === undefined) return;
  const message = `fields has the name ${show(taken)}, which is that of ${owners.get(taken)}. Rename ${parameters.includes(taken) ? "one of them" : "the tracer"}.`;
  throw new SemilagError("INVALID_SETTING", message, { setting: `fields.${taken}` });
}

export function resolveFields(formulas: Formulas, config: SimulationConfig, context: Context): FieldProblem[] {
  const { initial, exact, grid, scheme, fields } = config;
  const { model } = context;
  const names = Object.values(mapTracers(fields, (_: TracerConfig, name: string): string => name) ?? {});
  if (names.length > 0 && !model.takesTracers) {
    const others = alternatives(modelNames(({ takesTracers }: KnownModel): boolean => takesTracers));
    throw invalidSetting(
      "fields",
      fields,
      `The model ${model.name} carries no tracers. Remove them, or use ${others}.`,
    );
  }
  checkNames(names, Object.keys(formulas.parameters), context);
  // A new name with no values is most likely a slip in changing a tracer that is there.
  const bare = names.find((name: string): boolean => fields?.[name].initial === undefined);
  if (bare !== undefined) {
    const hint = didYouMean(
      bare,
      names.filter((name: string): boolean => name !== bare),
    );
    const setting = settingOf(bare, "initial");
    throw new SemilagError("MISSING_SETTING", `${setting} is missing. ${hint}A tracer needs it, as in "sin(x)".`, {
      setting,
    });
  }
  const main = { initial, exact, background: grid?.background, limiter: scheme?.limiter, bounds: scheme?.bounds };
  return [MAIN_FIELD, ...names].map(
    (name: string): FieldProblem => resolveField(formulas, name, fields?.[name] ?? main, context),
  );
}
