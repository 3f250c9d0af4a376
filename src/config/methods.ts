// What each method is for, and what it defaults to.
import type { MethodName, ModelName, SchemeConfig } from "./types.js";

export interface MethodTraits {
  readonly conserves: boolean;
  /** The only model that it solves, if there is one. */
  readonly onlyFor?: ModelName;
  /** The settings that it has no use for. */
  readonly lacks: readonly (keyof SchemeConfig)[];
  /** The default CFL number in transport and in the other models. Without it, that follows from the stability limit. */
  readonly cfl?: readonly [number, number];
  /** The most radians of a plasma oscillation in a step set by a CFL number, by the order of splitting. */
  readonly plasmaPhase?: Readonly<Record<2 | 4, number>>;
}

/** The most radians of a plasma oscillation in a step of a method that states none. */
export const PLASMA_PHASE = 0.25;

export const METHOD_TRAITS: Readonly<Record<MethodName, MethodTraits>> = {
  flux: { conserves: true, lacks: ["splitting"] },
  advective: {
    conserves: false,
    lacks: ["reconstruction", "quadrature", "splitting"],
    cfl: [8, 5],
    plasmaPhase: { 2: 0.08, 4: 0.08 },
  },
  "large-step": {
    conserves: true,
    lacks: ["splitting"],
    cfl: [8, 5],
    plasmaPhase: { 2: PLASMA_PHASE, 4: PLASMA_PHASE },
  },
  split: {
    conserves: true,
    onlyFor: "vlasov-poisson",
    lacks: ["reconstruction", "quadrature", "tracing"],
    cfl: [16, 16],
    plasmaPhase: { 2: 0.1, 4: 0.2 },
  },
};
