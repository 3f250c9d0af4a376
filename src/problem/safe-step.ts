// Which CFL numbers a scheme can take. docs/schemes.md has the measurements behind these.

import { METHOD_TRAITS } from "../config/methods.js";
import type { ModelName } from "../config/types.js";
import { maxStableCflOf } from "../numerics/amplification.js";
import type { QuadratureRule } from "../numerics/quadrature.js";
import { SemilagError } from "../support/errors.js";
import type { Scheme, StepRule } from "./problem.js";

type Choice = Pick<Scheme, "interpolation" | "reconstruction" | "order" | "quadrature" | "rule">;

export const DEFAULT_SCHEME_LIMIT = 1.19;
/** The default scheme's 0.8, over that limit. */
const SHARE_OF_LIMIT = 0.675;

/** The most radians of a plasma oscillation in a long step whose tracing or quadrature is of low order. */
const LOW_ORDER_PHASE = 0.05;

function integratesParabolas({ nodes, weights }: QuadratureRule): boolean {
  return (
    Math.abs(
      nodes.reduce((sum: number, node: number, k: number): number => sum + weights[k] * node * node, 0) - 1 / 3,
    ) < 1e-3
  );
}

/** Limits that the 1D Fourier analysis cannot see. The first that applies is the lowest. */
function ceiling({ interpolation, reconstruction, order, rule }: Choice, isPlane: boolean): number {
  // One-sided stage values undo the damping that a linear flux relies on.
  if (interpolation !== "linear" && reconstruction === "linear") return 0.25;
  // In an oblique flow, even orders let short waves grow by about CFL^3 / 50 a step.
  if (order % 2 === 0 && isPlane) return 0.4;
  // These two ring at jumps.
  if (reconstruction !== "linear" && !integratesParabolas(rule)) return 0.5;
  if (interpolation === "weno" && reconstruction === "weno-z") return 0.7;
  return 0.8;
}

export function describeScheme({ quadrature, order }: Pick<Choice, "quadrature" | "order">): string {
  return `${typeof quadrature === "string" ? quadrature : "your quadrature rule"} at order ${order}`;
}

/** The linear limit, or at least `enough` if it is higher. */
export function linearLimit({ quadrature, rule, order }: Choice, enough: number): number {
  // The default scheme's search is resumed from its known result, which saves 10 ms of start-up.
  return maxStableCflOf(rule, order, enough, quadrature === "gl2" && order === 5 ? DEFAULT_SCHEME_LIMIT : 0);
}

/** Zero for a scheme with no stable step. */
export function safeCfl(scheme: Choice, isPlane: boolean): number {
  const most = ceiling(scheme, isPlane);
  const limit = linearLimit(scheme, most / SHARE_OF_LIMIT);
  return Math.min(most, Math.floor(1000 * SHARE_OF_LIMIT * limit) / 1000);
}

/** A plasma's step resolves its oscillation whatever the CFL number. */
export function stepByCfl({ method, splitting, tracing, rule }: Scheme, model: ModelName, cfl: number): StepRule {
  const { plasmaPhase } = METHOD_TRAITS[method];
  if (model !== "vlasov-poisson" || !plasmaPhase) return { cfl };
  return { cfl, plasmaPhase: tracing < 3 || !integratesParabolas(rule) ? LOW_ORDER_PHASE : plasmaPhase[splitting] };
}

export function defaultCfl(scheme: Scheme, model: ModelName, isPlane: boolean): number {
  const cfl = METHOD_TRAITS[scheme.method].cfl?.[model === "transport" ? 0 : 1] ?? safeCfl(scheme, isPlane);
  if (cfl > 0) return cfl;
  const remedy = "Use gl2, trapezoid or opt4, which are stable at every order, or set time.cfl to run it anyway.";
  throw new SemilagError(
    "INVALID_SETTING",
    `scheme.quadrature: ${describeScheme(scheme)} has no stable step. ${remedy}`,
    { setting: "scheme.quadrature" },
  );
}
