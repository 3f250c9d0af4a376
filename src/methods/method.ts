import { faceWeights, lagrangeScales } from "../numerics/stencils.js";
import type { Model } from "../physics/models/model.js";
import type { Problem, Scheme } from "../problem/problem.js";
import { REACH, Weights } from "../runtime/generated/constants.js";
import { SCHEME } from "../runtime/generated/records.js";
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import type { Struct } from "../runtime/records.js";
import type { Workspace } from "../runtime/workspace.js";
import type { CheckpointState } from "../state/checkpoint-state.js";
import type { Field } from "../state/field.js";
import { MOST_TRACING_HALO } from "../state/motion.js";

const WEIGHTS = { weno: Weights.Weno, "weno-z": Weights.WenoZ, linear: Weights.Linear } as const;

/** How a step is assembled from kernels. */
export interface Method {
  /**
   * Advances the field from `time` by the `dt` that the model has planned, and leaves its magnitudes
   * in the mesh's tallies. Returns false, with the field as it was, if the step is too long to try.
   */
  step(time: number, dt: number): boolean;
  /** Looks at the step that the model has planned, before each is taken. Returns the longest that is stable in its flow. */
  longestStep?(): number;
  /** The most that the last step spread out from one place: in cells of the field's peak, or in height over its data's range. */
  readonly smeared?: number;
  /** Passes on whatever it remembers from step to step. */
  keep?(keep: CheckpointState): void;
}

export type MethodClass = new (problem: Problem, mesh: Mesh, field: Field, model: Model) => Method;

/** The ghosts that arrays need on each side. */
export function haloFor({ order }: Scheme): number {
  return Math.max(REACH + (order >> 1), MOST_TRACING_HALO);
}

export type SchemeRecord = Struct<"Scheme">;

/** The kernels' Scheme record, for interpolation on `points` nodes. */
export function schemeRecord(
  space: Workspace,
  { interpolation, reconstruction, order }: Scheme,
  points: number,
): SchemeRecord {
  const tableOf = (values: number[]): Address => space.table(values.length, (k: number): number => values[k]);
  return space.record(SCHEME, {
    interpolation: WEIGHTS[interpolation],
    reconstruction: WEIGHTS[reconstruction],
    order,
    lagrangeScales: tableOf(lagrangeScales(points)),
    faceWeights: tableOf(faceWeights(order)),
  });
}
