// What a method is. Each has a descriptor, and a line in index.ts.

import type { AxisMode } from "../numerics/large-step.js";
import type { Complex } from "../numerics/stability-function.js";
import type { Axis } from "../problem/axes.js";
import type { Scheme } from "../problem/scheme.js";
import type { MethodTraits, ModelTraits } from "../problem/traits.js";
import type { Address } from "../runtime/kernels.js";
import type { Velocity } from "../runtime/velocity.js";
import type { Persistent } from "../state/checkpoint-state.js";
import type { Field } from "../state/field.js";
import type { Flow, Forecast, Population } from "../state/flow.js";
import type { State } from "../state/state.js";

/** What a method is to carry, by what, and how. */
export interface Transport {
  readonly scheme: Scheme;
  readonly state: Pick<State, "mesh" | "fields" | "main">;
  readonly flow: Flow;
  readonly forecast: Forecast;
  /** Where each field has a flow of its own. `flow` and `forecast` are then those of the first. */
  readonly populations?: readonly Population[];
}

/** The parts of it that each have one grid and one flow. */
export function partsOf(transport: Transport): Transport[] {
  const partOf = ({ field, flow, forecast }: Population): Transport => ({
    scheme: transport.scheme,
    state: { mesh: field.mesh, main: field, fields: [field] },
    flow,
    forecast,
  });
  return transport.populations?.map(partOf) ?? [transport];
}

/** How a step of transport is assembled from kernels. */
export interface Method extends Partial<Persistent> {
  /**
   * Advances every field from `time` by the `dt` that the forecast covers, and has each measure its update.
   * Returns false if the step is too long to try.
   */
  step(time: number, dt: number): boolean;
  /** Called once, when a run's fields hold their first values. */
  start?(): void;
  /** Looks at the step that is planned, before each is taken. Returns the longest that is stable in its flow. */
  longestStep?(): number;
  /** Where the method carries whole fields along characteristics: what the latest step left. */
  readonly characteristics?: {
    /** Each node's offset to its foot, unless the step has forgotten them. */
    readonly latestFeet: Velocity | undefined;
    /** The field at the feet, before anything was done to conserve it. */
    valuesOf(field: Field): Address;
  };
}

export type SchemeWeights = Pick<Scheme, "interpolation" | "reconstruction">;

/** Von Neumann's analysis of a method, with linear weights in a uniform flow. */
export interface LinearAnalysis {
  /** The most axes that it covers. */
  readonly axes: 1 | 2;
  /** What one step multiplies a Fourier mode by. */
  factor(scheme: Scheme, modes: readonly AxisMode[]): Complex;
  /** The largest stable CFL number, or at least `enough` if it is higher. */
  limit(scheme: Scheme, enough?: number): number;
}

/** How `auto` would use a method. */
export interface Preference {
  /** Of the methods that can do a problem, the one of least rank reaches an answer soonest. */
  readonly rank: number;
  /** That of its linear weights. */
  readonly order: number;
  /** Left out, its default. */
  readonly cfl?: number;
}

export interface MethodDescriptor<Name extends string = string> extends MethodTraits<Name> {
  /** Left out, it solves every model. */
  solves?(model: ModelTraits): boolean;
  /** Refuses edges that it cannot do. */
  checkAxes?(axes: readonly Axis[]): void;
  /** Fills in the weights that a config leaves out. */
  weights(given: Partial<SchemeWeights>): SchemeWeights;
  /** Zero for a scheme with no stable step. */
  defaultCfl(scheme: Scheme, isFlowGiven: boolean, isPlane: boolean): number;
  /** The most radians of a plasma oscillation in a step set by a CFL number, by the order of splitting. */
  readonly plasmaPhase?: Readonly<Record<2 | 4, number>>;
  /** A warning about a scheme that it takes, but should not be given. */
  caveat?(scheme: Scheme): string | undefined;
  readonly analysis?: LinearAnalysis;
  /** Left out, `auto` never chooses it. */
  readonly preferred?: Preference;
  create(transport: Transport): Method;
}

export type AnalysedDescriptor<Name extends string> = MethodDescriptor<Name> & { readonly analysis: LinearAnalysis };
