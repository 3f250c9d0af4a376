// Feet as Taylor series in the share s of the step. Velocities here are in cells per step.
import { AXES, type Plane, range, remembered, sum, type Vector } from "./grid.js";
import { derivative } from "./stencils.js";

/**
 * The integral b of `source` along the characteristics obeys b_s + W . grad b = source, with b = 0 at
 * s = 0. Given the coefficients of 1, s and s^2 in W and in the source, this returns b(s).
 */
export function integralAlongPath(W: Vector[], source: Plane[], order: number, divergent: boolean) {
  const b: Plane[] = [];
  for (const k of range(1, order)) {
    const differenceOrder = divergent || k === 2 ? 4 : 2;
    const carried = range(1, k - 1).flatMap((m) =>
      AXES.map(
        (axis): Plane =>
          (i, j) =>
            W[k - 1 - m][axis](i, j) * derivative(b[m], axis, differenceOrder)(i, j),
      ),
    );
    b[k] = remembered((i, j) => ((source[k - 1]?.(i, j) ?? 0) - sum(carried.map((term) => term(i, j)))) / k);
  }
  return (s: number): Plane =>
    (i, j) =>
      sum(range(1, order).map((k) => b[k](i, j) * s ** k));
}

/** A node's foot lies behind it by the integral of the velocity. */
export function feetOf(W: Vector[], order: number, divergent = false) {
  const lags = AXES.map((axis) =>
    integralAlongPath(
      W,
      W.map((term) => term[axis]),
      order,
      divergent,
    ),
  );
  return (s: number) =>
    lags.map(
      (lag): Plane =>
        (i, j) =>
          -lag(s)(i, j),
    ) as Vector;
}

/** The field grows along a path by exp(-integral of div). */
export function gainOf(W: Vector[], order: number) {
  const divergence = W.map((term) =>
    remembered((i, j) => sum(AXES.map((axis) => derivative(term[axis], axis, 4)(i, j)))),
  );
  const integral = integralAlongPath(W, divergence, order, true);
  return (s: number): Plane =>
    (i, j) =>
      Math.exp(-integral(s)(i, j));
}
