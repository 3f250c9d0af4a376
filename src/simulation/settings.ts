// The settings in force as users see them and files store them, and what can be told from those alone.
import type { ResolvedProblem } from "../config/resolve.js";
import { modelNamed } from "../physics/models/index.js";
import { type Axis, axesOn, planeOf } from "../problem/axes.js";
import { type FieldProblem, MAIN_FIELD } from "../problem/problem.js";
import type { Settings, TermSettings, TracerSettings } from "./types.js";

export function settingsOf(problem: ResolvedProblem): Settings {
  const { model, method, axes, parameters, end, step, fit } = problem;
  const { rule: _, ...scheme } = problem.scheme;
  const [main, ...tracers] = problem.fields;
  const entries = tracers.map(({ name, background, limiter, bounds }: FieldProblem): [string, TracerSettings] => [
    name,
    { background, limiter, bounds },
  ]);
  const withTerms = problem.fields.flatMap(({ name, terms, quantity }: FieldProblem): [string, TermSettings][] =>
    terms || quantity !== "density"
      ? [[name, { diffusion: terms?.diffusion ?? 0, hyperdiffusion: terms?.hyperdiffusion, quantity }]]
      : [],
  );
  const text = JSON.stringify({
    model: model.name,
    grid: { ...planeOf(axes), background: main.background },
    parameters,
    scheme: { method: method.name, ...scheme, limiter: main.limiter, bounds: main.bounds },
    time: { end, ...step },
    auto: problem.isAuto || undefined,
    fit,
    fields: entries.length > 0 ? Object.fromEntries(entries) : undefined,
    terms: withTerms.length > 0 ? Object.fromEntries(withTerms) : undefined,
    diagnostics: problem.diagnostics.size > 0 ? [...problem.diagnostics.keys()] : undefined,
  });
  // Changing a setting afterwards would have no effect, so it is made an error.
  return JSON.parse(text, (_key: string, value: unknown): unknown => Object.freeze(value));
}

export function axesOf({ model, grid }: Pick<Settings, "model" | "grid">): Axis[] {
  return axesOn(grid, modelNamed(model).axes);
}

export function tracersOf({ fields = {} }: Pick<Settings, "fields">): string[] {
  return Object.keys(fields);
}

/** The main field, and then any tracers. */
export function fieldsOf(settings: Pick<Settings, "fields">): string[] {
  return [MAIN_FIELD, ...tracersOf(settings)];
}

export type FormatSettings = Pick<Settings, "fields" | "terms" | "diagnostics"> & {
  readonly grid?: Pick<Settings["grid"], "boundaryX" | "boundaryY">;
};

/** Whether the settings hold anything that came with terms, and so need the stored formats that did. */
export function hasTermFeatures({ terms, diagnostics, grid }: FormatSettings): boolean {
  return Boolean(terms || diagnostics) || [grid?.boundaryX, grid?.boundaryY].some(Array.isArray);
}
