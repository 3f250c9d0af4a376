// The diagnostics that every field has.

export interface FieldDiagnostics {
  /** The integral of the field. */
  mass: number;
  /** The net mass lost through the edges so far. */
  outflow: number;
  /** The mass that sources, forcing and held edges have added so far. */
  supplied: number;
  /** The integral of the field's magnitude. */
  l1: number;
  /** The square root of the integral of its square. */
  l2: number;
  min: number;
  max: number;
  /** With a limiter: the integral of all that it has clipped and moved so far. */
  limited?: number;
  /** The mean absolute error over the nodes, where the exact solution is known at this time. */
  errorL1?: number;
  errorMax?: number;
  /** For a species in a box with ends: the part of `outflow` that has gone through each. */
  outflowLeft?: number;
  outflowRight?: number;
  /** The rate of those during the latest step. */
  fluxLeft?: number;
  fluxRight?: number;
}

export const END_DIAGNOSTICS = ["outflowLeft", "outflowRight", "fluxLeft", "fluxRight"] as const;
export type EndDiagnostics = Record<(typeof END_DIAGNOSTICS)[number], number>;

// biome-ignore format: a list of names
export const FIELD_DIAGNOSTICS: readonly (keyof FieldDiagnostics)[] = [
  "mass", "outflow", "supplied", "l1", "l2", "min", "max", "limited", "errorL1", "errorMax",
];

/** What files call a tracer's diagnostic, as in `dye_mass`. */
export function columnOf(tracer: string, diagnostic: string): string {
  return `${tracer}_${diagnostic}`;
}
