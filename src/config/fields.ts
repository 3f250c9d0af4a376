// The fields of a config: the main one, whose settings are spread over its sections, and the tracers under `fields`.

import { type KnownModel, modelNames } from "../physics/models/index.js";
import { type AxisTraits, planeOf } from "../problem/axes.js";
import { columnOf, FIELD_DIAGNOSTICS } from "../problem/diagnostics.js";
import { type FieldProblem, MAIN_FIELD, type Problem, settingOf } from "../problem/problem.js";
import type { Formula } from "../problem/terms.js";
import type { Output } from "../problem/traits.js";
import { hasOpenEdge } from "../runtime/mesh.js";
import { alternatives, invalidSetting, SemilagError, show } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import type { Formulas } from "./formulas.js";
import { required } from "./merge.js";
import { hasTerms, isSpectrum, TERM_SETTINGS } from "./schema.js";
import { longMethodsFor } from "./scheme.js";
import { mapTracers } from "./stored-config.js";
import { resolveTerms, resolveWaves, type TermContext } from "./terms.js";
import type { ExactInput, Scalar, SimulationConfig, TermsConfig, TracerConfig } from "./types.js";

type Context = TermContext & Pick<Problem, "method">;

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

function resolveInitial(context: Context, name: string, { initial }: TracerConfig): FieldProblem["initial"] {
  const { formulas, axes } = context;
  const setting = settingOf(name, "initial");
  if (!isSpectrum(initial)) return formulas.source(required(initial, setting, '"sin(x)*sin(y)"'), setting, axes);
  const rms = formulas.nonNegative(initial.rms ?? 1, `${setting}.rms`);
  return { kind: "waves", ...resolveWaves(context, name, "initial", initial, rms) };
}

function resolveField(formulas: Formulas, name: string, config: TracerConfig, context: Context): FieldProblem {
  const { model, method, axes } = context;
  const { limiter = "none", bounds, exact } = config;
  const [limiterSetting, boundsSetting, backgroundSetting] = [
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
    initial: resolveInitial(context, name, config),
    quantity: config.quantity ?? "density",
    terms: resolveTerms(context, name, config),
    exact: exact === undefined ? undefined : resolveExact(formulas, exact, settingOf(name, "exact"), context),
  };
}

/** Whose each name is. Tracers and diagnostics share one set of them with all else in expressions and in result.nc. */
function ownersOfNames(tracers: readonly string[], model: Context["model"], isSupplied: boolean): Map<string, string> {
  // Only a run with terms writes `supplied`, which older configs were free to use.
  const written = FIELD_DIAGNOSTICS.filter((name: string): boolean => isSupplied || name !== "supplied");
  const owners = new Map<string, string>();
  const reserve = (owner: string, names: readonly string[]): void => {
    for (const name of names) owners.set(name, owner);
  };
  reserve("an output variable", [
    ...["time", "step", "psi", ...written, ...Object.keys(model.diagnostics)],
    ...model.outputs.map(({ name }: Output): string => name),
  ]);
  reserve("a coordinate", ["x", "y", "t", ...model.axes.map(({ name }: AxisTraits): string => name)]);
  reserve("a constant", ["pi"]);
  reserve("the main field, which is set at the top level", [MAIN_FIELD]);
  for (const tracer of tracers)
    reserve(
      `a diagnostic of the tracer ${tracer}`,
      written.map((diagnostic: string): string => columnOf(tracer, diagnostic)),
    );
  return owners;
}

function checkNames(
  section: string,
  names: readonly string[],
  ownerOf: (name: string) => string | undefined,
  kind: string,
): void {
  const taken = names.find(ownerOf);
  if (taken === undefined) return;
  const message = `${section} has the name ${show(taken)}, which is that of ${ownerOf(taken)}. Rename ${ownerOf(taken) === "a parameter" ? "one of them" : `the ${kind}`}.`;
  throw new SemilagError("INVALID_SETTING", message, { setting: `${section}.${taken}` });
}

export function namesIn(table: Readonly<Record<string, unknown>> | undefined): string[] {
  return Object.values(mapTracers(table, (_: unknown, name: string): string => name) ?? {});
}

export function resolveDiagnostics(config: SimulationConfig, { model, ofState }: Context): Map<string, Formula> {
  const [tracers, names] = [namesIn(config.fields), namesIn(config.diagnostics)];
  const owners = ownersOfNames(tracers, model, true);
  checkNames(
    "diagnostics",
    names,
    (name: string): string | undefined => (tracers.includes(name) ? "a tracer" : owners.get(name)),
    "diagnostic",
  );
  return new Map(
    names.map((name: string): [string, Formula] => [
      name,
      ofState.ofState(config.diagnostics?.[name] as Scalar, `diagnostics.${name}`),
    ]),
  );
}

export function resolveFields(formulas: Formulas, config: SimulationConfig, context: Context): FieldProblem[] {
  const { grid, scheme, fields } = config;
  const { model } = context;
  const names = namesIn(fields);
  const term = TERM_SETTINGS.find((setting: keyof TermsConfig): boolean => config[setting] !== undefined);
  const lacking = model.takesTracers ? undefined : names.length > 0 ? "fields" : term;
  if (lacking) {
    const others = alternatives(modelNames(({ takesTracers }: KnownModel): boolean => takesTracers));
    const lack = lacking === "fields" ? "carries no tracers. Remove them" : "has no such term. Remove it";
    throw invalidSetting(lacking, config[lacking], `The model ${model.name} ${lack}, or use ${others}.`);
  }
  const owners = ownersOfNames(names, model, [config, ...Object.values(fields ?? {})].some(hasTerms));
  const ownerOf = (name: string): string | undefined =>
    Object.hasOwn(formulas.parameters, name) ? "a parameter" : owners.get(name);
  checkNames("fields", names, ownerOf, "tracer");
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
  const main = { ...config, background: grid?.background, limiter: scheme?.limiter, bounds: scheme?.bounds };
  return [MAIN_FIELD, ...names].map(
    (name: string): FieldProblem => resolveField(formulas, name, fields?.[name] ?? main, context),
  );
}
