// The settings in force as users see them and files store them, and what can be told from those alone.
import type { ResolvedProblem } from "../config/resolve.js";
import { modelNamed } from "../physics/models/index.js";
import { type Axis, axesOn, planeOf } from "../problem/axes.js";
import { type FieldProblem, MAIN_FIELD } from "../problem/problem.js";
import type { Settings, TracerSettings } from "./types.js";

export function settingsOf(problem: ResolvedProblem): Settings {
  const { model, method, axes, parameters, end, step, fit } = problem;
  const { rule: _, ...scheme } = problem.scheme;
  const [main, ...tracers] = problem.fields;
  const entries = tracers.map(({ name, background, limiter, bounds }: FieldProblem): [string, TracerSettings] => [
    name,
    { background, limiter, bounds },
  ]);
  const text = JSON.stringify({
    model: model.name,
    grid: { ...planeOf(axes), background: main.background },
    parameters,
    scheme: { method: method.name, ...scheme, limiter: main.limiter, bounds: main.bounds },
    time: { end, ...step },
    auto: problem.isAuto || undefined,
    fit,
    fields: entries.length > 0 ? Object.fromEntries(entries) : undefined,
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
