// The settings, as users write them. docs/config.md describes each.

import type { MethodChoice, MethodName } from "../methods/index.js";
import type { QuadratureRule } from "../numerics/quadrature.js";
import type { ModelAmplitude, ModelName } from "../physics/models/index.js";
import type { Boundary } from "../problem/axes.js";
import type { FieldFunction, LimiterName } from "../problem/problem.js";
import type { Weights } from "../problem/scheme.js";

export type { Boundary, FieldFunction, LimiterName, MethodName, ModelName, Weights };

/** A number, or an expression in the parameters such as `"2*pi/k"`. */
export type Scalar = number | string;
/** Values at the nodes, with node (i, j) at `j * nx + i`. */
export type NodeValues = Float64Array | Float32Array | readonly number[];
/** A number, an expression in x, y and t, a function of them, or values at the nodes. */
export type FieldInput = Scalar | FieldFunction | NodeValues;
/** `midpoint`, `trapezoid`, `simpson`, `gl1` to `gl12`, `opt4`, `opt8`, `opt12`, or a rule of your own on [0, 1]. */
export type Quadrature = string | QuadratureRule;

export interface GridConfig {
  nx?: number;
  /** 1 makes a 1D problem. */
  ny?: number;
  /** The domain's two ends. Nodes are at cell centres. */
  x?: readonly Scalar[];
  /** The velocity axis, in Vlasov-Poisson. */
  y?: readonly Scalar[];
  boundaryX?: Boundary;
  boundaryY?: Boundary;
  /** The value of the main field that flows in through open edges. */
  background?: Scalar;
}

export interface VelocityConfig {
  u?: FieldInput;
  v?: FieldInput;
  /** In place of u and v: u = psi_y and v = -psi_x. */
  streamFunction?: FieldInput;
  /** Promises that functions ignore t, so that they are called only once for each node. */
  steady?: boolean;
  /** Settles whether the flow compresses the field. Left out, this is measured. */
  divergenceFree?: boolean;
}

export interface SchemeConfig {
  /** `auto` chooses the method, weights, order and step, other than those that are given. */
  method?: MethodChoice;
  interpolation?: Weights;
  reconstruction?: Weights;
  /** 1 to 10 with linear weights; WENO is of order 5. */
  order?: number;
  quadrature?: Quadrature;
  /** The order of the characteristics: 1 to 3, or to 4 in transport. */
  tracing?: number;
  /** The order in time of the method `split`. */
  splitting?: 2 | 4;
  /** Keeps linear weights from ringing at jumps, in `advective`, `large-step` and `remap`. */
  clip?: boolean;
  limiter?: LimiterName;
  /** For the limiter `bounds`; by default the range of the initial and inflow data. */
  bounds?: readonly Scalar[];
}

export interface TimeConfig {
  end?: Scalar;
  cfl?: number;
  /** A fixed step, in place of `cfl`. */
  dt?: Scalar;
}

/** A diagnostic that a rate may be fitted to. */
export type Amplitude = ModelAmplitude | "l2" | "max";

/** A growth or damping rate for the command to measure. */
export interface FitConfig {
  /** The diagnostic to fit. */
  of?: Amplitude;
  /** The times between which to fit. */
  window?: readonly Scalar[];
  through?: "peaks" | "samples";
  /** The rate to compare with. */
  theory?: number;
}

/** The exact solution, or the period after which the field is the initial one again. */
export type ExactInput = Scalar | FieldFunction | { period: Scalar };

/** A field that the flow carries beside the main one. It takes none of that one's settings. */
export interface TracerConfig {
  initial?: FieldInput;
  /** What flows in through open edges; by default 0. */
  background?: Scalar;
  limiter?: LimiterName;
  /** For the limiter `bounds`; by default the range of the initial and inflow data. */
  bounds?: readonly Scalar[];
  exact?: ExactInput;
}

export interface SimulationConfig {
  /** Where an editor finds the JSON Schema. It has no effect. */
  $schema?: string;
  /** The version of this format. */
  version?: 1;
  /** A built-in case, which fills in whatever is left out. */
  case?: string;
  model?: ModelName;
  grid?: GridConfig;
  /** Names that expressions may use. */
  parameters?: Readonly<Record<string, Scalar>>;
  initial?: FieldInput;
  /** For transport only. */
  velocity?: VelocityConfig;
  exact?: ExactInput;
  /** Passive tracers, by name. */
  fields?: Readonly<Record<string, TracerConfig>>;
  scheme?: SchemeConfig;
  time?: TimeConfig;
  fit?: FitConfig;
  threads?: "auto" | number;
}
