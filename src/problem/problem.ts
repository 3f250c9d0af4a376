// A config with everything checked, filled in and evaluated.

import type { StoredConfig } from "../config/stored-config.js";
import type {
  Boundary,
  FieldFunction,
  FitConfig,
  LimiterName,
  MethodName,
  ModelName,
  Weights,
} from "../config/types.js";
import type { Expression } from "../numerics/expression/graph.js";
import type { QuadratureRule } from "../numerics/quadrature.js";

/** Where a field's values come from. `setting` is for messages. */
export type Source = { readonly setting: string } & (
  | { readonly kind: "term"; readonly term: Expression }
  | { readonly kind: "function"; readonly call: FieldFunction }
  // `scaled` velocities are in cells per unit time already.
  | { readonly kind: "values"; readonly values: Float64Array; readonly scaled?: boolean }
);

export interface ResolvedGrid {
  readonly nx: number;
  readonly ny: number;
  readonly x: readonly [number, number];
  readonly y: readonly [number, number];
  readonly boundaryX: Boundary;
  readonly boundaryY: Boundary;
  readonly background: number;
}

export interface Flow {
  /** u and v, or a stream function that has to be differenced. */
  readonly sources: readonly [Source, Source] | readonly [Source];
  /** The expression that u and v are the exact derivatives of, if they are. */
  readonly streamFunction?: Source;
  readonly steady: boolean;
  /** Undefined where it has to be measured. */
  readonly divergenceFree: boolean | undefined;
}

export interface Scheme {
  readonly method: MethodName;
  readonly interpolation: Weights;
  readonly reconstruction: Weights;
  readonly order: number;
  readonly quadrature: string | QuadratureRule;
  readonly rule: QuadratureRule;
  readonly tracing: number;
  readonly splitting: 2 | 4;
  readonly limiter: LimiterName;
  readonly bounds?: readonly [number, number];
}

/** `plasmaPhase` caps a step at so many radians of the plasma's oscillation. */
export type StepRule = { readonly cfl: number; readonly plasmaPhase?: number } | { readonly dt: number };

export interface Fit {
  readonly of: NonNullable<FitConfig["of"]>;
  readonly window: readonly [number, number];
  readonly through: NonNullable<FitConfig["through"]>;
  readonly theory: number | undefined;
}

export interface Problem {
  /** The config that this came from, with its case filled in. */
  readonly storedConfig: StoredConfig;
  readonly model: ModelName;
  readonly grid: ResolvedGrid;
  readonly parameters: Readonly<Record<string, number>>;
  readonly initial: Source;
  readonly flow: Flow | undefined;
  readonly exact: Source | { readonly kind: "period"; readonly period: number } | undefined;
  readonly scheme: Scheme;
  readonly end: number;
  readonly step: StepRule;
  readonly fit: Fit | undefined;
  readonly threads: "auto" | number;
}
