// What result.nc holds. docs/output.md describes it.

import type { StoredConfig } from "../../config/stored-config.js";
import { modelNamed } from "../../physics/models/index.js";
import { type Axis, PLANE } from "../../problem/axes.js";
import type { FieldDiagnostics } from "../../problem/diagnostics.js";
import { MAIN_FIELD } from "../../problem/problem.js";
import type { Output } from "../../problem/traits.js";
import { axesOf, type FormatSettings, hasTermFeatures, tracersOf } from "../../simulation/settings.js";
import type { Settings } from "../../simulation/types.js";
import type { Attributes, FilePlan, VariablePlan } from "../formats/netcdf/writer.js";
import { splitColumn } from "./diagnostics-table.js";

/**
 * The version of result.nc, and of the folder about it. Version 2 adds tracers, and 3 terms, the user's diagnostics and
 * an axis with two kinds of end. A run is written in the oldest that can hold it, which earlier releases open too.
 */
export function outputFormatOf(settings: FormatSettings): number {
  return hasTermFeatures(settings) ? 3 : settings.fields ? 2 : 1;
}

export interface ResultDescription {
  readonly title: string;
  readonly version: string;
  readonly config: StoredConfig;
  readonly settings: Settings;
  /** As diagnostics.csv names them. */
  readonly columns: readonly string[];
}

/** An axis, with the name of its dimension in the file. */
type Dimension = Axis & { readonly dimension: string };

function dimensionsOf(settings: Settings): Dimension[] {
  return axesOf(settings).map((axis: Axis, k: number): Dimension => ({ ...axis, dimension: PLANE[k].range }));
}

/** Such an axis has a second coordinate, under the model's name for it. */
function isRenamed({ name, dimension }: Dimension): boolean {
  return name !== dimension;
}

/** A field's shape in a file, where the fastest axis comes last. */
export function shapeOf(settings: Settings): number[] {
  return axesOf(settings)
    .map(({ n }: Axis): number => n)
    .reverse();
}

function centres({ range: [low, high], n }: Axis): Float64Array {
  return new Float64Array(n).map((_: number, k: number): number => low + (k + 0.5) * ((high - low) / n));
}

/** The values of the variables outside the records, in order. */
export function coordinatesOf(settings: Settings): Float64Array[] {
  const axes = dimensionsOf(settings);
  return [...axes, ...axes.filter(isRenamed)].map(centres);
}

function variable(name: string, dimensions: string[], meaning: string, more: Attributes = {}): VariablePlan {
  return { name, dimensions, attributes: { long_name: meaning, ...more } };
}

function meaningsOf(field: string): Record<keyof FieldDiagnostics, string> {
  const of = field === MAIN_FIELD ? "" : ` of ${field}`;
  return {
    mass: `integral of ${field}`,
    outflow: `net mass${of} lost through the edges`,
    supplied: `mass${of} added by sources, forcing and held edges`,
    l1: `integral of |${field}|`,
    l2: `square root of the integral of ${field}^2`,
    min: `least value of ${field}`,
    max: `greatest value of ${field}`,
    limited: `integral of all${of} that the limiter has clipped`,
    errorL1: `mean absolute error${of}`,
    errorMax: `largest absolute error${of}`,
  };
}

function diagnosticVariable(column: string, settings: Settings, { diagnostics }: StoredConfig): VariablePlan {
  if (settings.diagnostics?.includes(column)) return variable(column, ["time"], `integral of ${diagnostics?.[column]}`);
  const [field, name] = splitColumn(column, settings);
  const meanings: Record<string, string> = { ...meaningsOf(field), ...modelNamed(settings.model).diagnostics };
  return variable(column, ["time"], meanings[name], name.startsWith("error") ? { _FillValue: Number.NaN } : {});
}

/** A record is the time, the step, the diagnostics, and then what `Driver.snapshot` gives. */
export function resultPlan({ title, version, config, settings, columns }: ResultDescription): FilePlan {
  const model = modelNamed(settings.model);
  const axes = dimensionsOf(settings);
  const renamed = axes.filter(isRenamed);
  const over = (some: Dimension[]): string[] => [
    "time",
    ...some.map(({ dimension }: Dimension): string => dimension).reverse(),
  ];
  const coordinates = renamed.map(({ name }: Axis): string => name).join(" ");
  const field = (name: string, meaning: string): VariablePlan =>
    variable(name, over(axes), meaning, coordinates ? { coordinates } : {});
  return {
    dimensions: {
      time: 0,
      ...Object.fromEntries(axes.map(({ dimension, n }: Dimension): [string, number] => [dimension, n]).reverse()),
    },
    attributes: {
      title,
      source: `semilag ${version}`,
      semilag_version: version,
      semilag_format: outputFormatOf(settings),
      model: model.name,
      settings: JSON.stringify(settings),
      config: JSON.stringify(config),
    },
    variables: [
      ...axes.map(
        ({ name, dimension }: Dimension): VariablePlan =>
          variable(dimension, [dimension], name, { axis: dimension.toUpperCase() }),
      ),
      ...renamed.map(({ name, dimension }: Dimension): VariablePlan => variable(name, [dimension], name)),
      variable("time", ["time"], "time", { axis: "T" }),
      variable("step", ["time"], "steps taken"),
      ...columns.map((column: string): VariablePlan => diagnosticVariable(column, settings, config)),
      field(MAIN_FIELD, model.quantity),
      ...model.outputs.map(
        ({ name, meaning, axes: count }: Output): VariablePlan => variable(name, over(axes.slice(0, count)), meaning),
      ),
      ...tracersOf(settings).map(
        (name: string): VariablePlan => field(name, `${settings.terms ? "" : "passive "}tracer ${name}`),
      ),
    ],
  };
}
