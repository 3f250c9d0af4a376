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
  /** The most radians of a plasma oscillation in a default step, by the order of splitting. */
  readonly plasmaPhase?: Readonly<Record<2 | 4, number>>;
}

const LONG_STEPS = { cfl: [8, 5], plasmaPhase: { 2: 0.5, 4: 0.5 } } as const;

export const METHOD_TRAITS: Readonly<Record<MethodName, MethodTraits>> = {
  flux: { conserves: true, lacks: ["splitting"] },
  advective: { conserves: false, lacks: ["reconstruction", "quadrature", "splitting"], ...LONG_STEPS },
  "large-step": { conserves: true, lacks: ["splitting"], ...LONG_STEPS },
  split: {
    conserves: true,
    onlyFor: "vlasov-poisson",
    lacks: ["reconstruction", "quadrature", "tracing"],
    cfl: [16, 16],
    plasmaPhase: { 2: 0.1, 4: 0.2 },
  },
};
