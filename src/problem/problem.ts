// A config with everything checked, filled in and evaluated.

import type { Expression, Graph } from "../numerics/expression/graph.js";
import type { Axis } from "./axes.js";
import type { Electric, SpeciesProblem } from "./plasma.js";
import type { Scheme } from "./scheme.js";
import type { FieldTerms, Formula, Inversion, Quantity, RandomWaves } from "./terms.js";
import type { MethodTraits, ModelTraits } from "./traits.js";

export const LIMITER_NAMES = ["none", "positive", "bounds"] as const;
/** The name of the field that the top level of a config sets. */
export const MAIN_FIELD = "f";
/** The most radians of a plasma oscillation in a step whose rule states none. */
export const PLASMA_PHASE = 0.25;

export type LimiterName = (typeof LIMITER_NAMES)[number];
export type FieldFunction = (x: number, y: number, t: number) => number;

/** Where a field's values come from. `setting` is for messages. */
export type Source = { readonly setting: string } & (
  | { readonly kind: "term"; readonly term: Expression }
  | { readonly kind: "function"; readonly call: FieldFunction }
  // `scaled` velocities are in cells per unit time already.
  | { readonly kind: "values"; readonly values: Float64Array; readonly scaled?: boolean }
);

export interface Limits {
  readonly limiter: LimiterName;
  readonly bounds?: readonly [number, number];
}

export interface FieldProblem extends Limits {
  readonly name: string;
  readonly axes: readonly Axis[];
  /** What flows in through open edges. */
  readonly background: number;
  readonly initial: Source | (RandomWaves & { readonly kind: "waves" });
  readonly quantity: Quantity;
  /** Where it is a distribution function. */
  readonly species?: SpeciesProblem;
  /** Absent where the field is only carried, and its edges are the grid's. */
  readonly terms: FieldTerms | undefined;
  readonly exact: Source | { readonly kind: "period"; readonly period: number } | undefined;
}

/** The path of one of a field's settings. The main field has its own in `section`, or else at the top level. */
export function settingOf(field: string, setting: string, section?: string): string {
  if (field !== MAIN_FIELD) return `fields.${field}.${setting}`;
  return section === undefined ? setting : `${section}.${setting}`;
}

/** The same for any field: a species with a name has its settings under `species`. */
export function ownSetting(
  { name, species }: Pick<FieldProblem, "name" | "species">,
  setting: string,
  section?: string,
): string {
  return species?.prefix ? species.prefix + setting : settingOf(name, setting, section);
}

export interface GivenVelocity {
  /** u and v, or a stream function that has to be differenced. */
  readonly sources: readonly [Source, Source] | readonly [Source];
  /** The expression that u and v are the exact derivatives of, if they are. */
  readonly streamFunction?: Source;
  readonly steady: boolean;
  /** Undefined where it has to be measured. */
  readonly divergenceFree: boolean | undefined;
}

/** `plasmaPhase` caps a step at so many radians of the plasma's oscillation, and `longest` at a length of time within the window of a fit. */
export type StepRule =
  { readonly cfl: number; readonly plasmaPhase?: number; readonly longest?: number } | { readonly dt: number };

export interface Fit<Amplitude extends string = string> {
  readonly of: Amplitude;
  readonly window: readonly [number, number];
  readonly through: "peaks" | "samples";
  readonly theory: number | undefined;
}

export interface Problem {
  readonly model: ModelTraits;
  readonly method: MethodTraits;
  readonly axes: readonly Axis[];
  readonly parameters: Readonly<Record<string, number>>;
  /** What all its expressions are part of. */
  readonly graph: Graph;
  /** The main field, and then any tracers; or else the species. `axes` are those of the first. */
  readonly fields: readonly FieldProblem[];
  readonly velocity: GivenVelocity | undefined;
  /** Where the main field is a vorticity. */
  readonly inversion: Inversion | undefined;
  /** Only where a plasma's config has more than one species of unit charge and mass, left alone in a periodic box. */
  readonly electric?: Electric;
  /** Whether the config left the method to be chosen. */
  readonly isAuto: boolean;
  /** The user's own, by name. */
  readonly diagnostics: ReadonlyMap<string, Formula>;
  readonly scheme: Scheme;
  readonly end: number;
  readonly step: StepRule;
  readonly fit: Fit | undefined;
}
