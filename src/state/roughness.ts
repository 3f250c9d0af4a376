// Whether a field has jumps, or anything else so short that linear weights would ring at it.
import { Content, FILTER_HALO } from "../runtime/generated/constants.js";
import * as kernel from "../runtime/generated/kernels.js";
import { NO_RECORD } from "../runtime/kernels.js";
import type { Velocity } from "../runtime/velocity.js";
import type { Field } from "./field.js";

/**
 * The share of the range that the shortest waves may hold at any node. Beside a jump they hold 0.11 of its height,
 * and in a Gaussian whose deviation is 1.5 cells, under 0.003.
 */
const MOST_RIPPLE = 0.01;

export function isRough(field: Field, upwind: Velocity): boolean {
  const { mesh, array, dataRange, scale } = field;
  const ripples = mesh.transient();
  return (["x", "y"] as const).slice(0, mesh.allRows > 1 ? 2 : 1).some((axis: "x" | "y"): boolean => {
    mesh.fillEnds(array, axis, FILTER_HALO, Content.Field, upwind.address, field.inflow);
    kernel.filterAlong(mesh, { out: ripples, source: array, strength: 1, alongX: axis === "x", clip: NO_RECORD });
    mesh.combine(ripples, 0, 1, array, -1, ripples);
    const { min, max } = mesh.summarize(ripples);
    return Math.max(-min, max) * scale > MOST_RIPPLE * (dataRange[1] - dataRange[0]);
  });
}
