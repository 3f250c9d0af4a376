// The weights, orders and quadrature that a method works with.
import type { QuadratureRule } from "../numerics/quadrature.js";
import { invalidSetting } from "../support/errors.js";

export const WEIGHT_NAMES = ["weno", "weno-z", "linear"] as const;
export const WENO_ORDER = 5;

export type Weights = (typeof WEIGHT_NAMES)[number];

/** What decides the stencils in space. */
export interface Stencils {
  readonly interpolation: Weights;
  readonly reconstruction: Weights;
  readonly order: number;
}

export interface Scheme extends Stencils {
  readonly quadrature: string | QuadratureRule;
  readonly rule: QuadratureRule;
  readonly tracing: number;
  readonly splitting: 2 | 4;
  /** Whether linear weights are kept from ringing. It is left out unless they are. */
  readonly clip?: boolean;
}

export function describeScheme({ quadrature, order }: Pick<Scheme, "quadrature" | "order">): string {
  return `${typeof quadrature === "string" ? quadrature : "your quadrature rule"} at order ${order}`;
}

/** `prefix` goes before each setting's name in the message. */
export function checkWenoOrder({ interpolation, reconstruction, order }: Stencils, prefix: string): void {
  if (order === WENO_ORDER || (interpolation === "linear" && reconstruction === "linear")) return;
  const remedy = `Use that, or set both ${prefix}interpolation and ${prefix}reconstruction to "linear", which has other orders.`;
  throw invalidSetting(`${prefix}order`, order, `WENO exists at order ${WENO_ORDER} only. ${remedy}`);
}
