// The problem that every implementation solves: the three bodies in rigid rotation, on a periodic grid.
import type { SimulationConfig } from "../../config/types.js";

/** Ghosts on each side of the implementations' arrays. */
export const HALO = 8;
export const CFL = 0.8;
/** WENO's epsilon for the field, and for its fluxes at the peak speed. */
export const EPSILON = 1e-6;
export const FLUX_EPSILON: number = EPSILON * (CFL / 2) ** 2;

/** In the order that native.c reads them. */
export const TASKS = ["interpolation", "sweep", "reconstruction", "update", "tracing", "fft", "step"] as const;
export type Task = (typeof TASKS)[number];

export interface KernelProblem {
  /** Nodes along each side: a power of two, as fft.js needs. */
  readonly n: number;
  readonly field: Float64Array;
  /** The velocity, in cells per step. */
  readonly u: Float64Array;
  readonly v: Float64Array;
}

export interface Implementation {
  readonly name: string;
  /**
   * Does a task once from the starting data, and returns n * n numbers of its result. The tasks are
   * the first stage's values; F + 2 G + 3 mean; the faces along x; the field after the update; the
   * second stage's feet, as x + 2 y; the transforms of the rows paired as real and imaginary parts,
   * with the two parts in the same rows; and the field after CHECKED_STEPS steps.
   */
  result(task: Task): Promise<Float64Array>;
  /** The seconds that `repeats` of a task take. */
  time(task: Task, repeats: number): Promise<number>;
  close(): void;
}

export const CHECKED_STEPS = 3;

export function problemConfig(n: number): SimulationConfig {
  return {
    case: "rotation",
    grid: { nx: n, ny: n, boundaryX: "periodic", boundaryY: "periodic" },
    time: { cfl: CFL },
    threads: 1,
  };
}

export function makeProblem(n: number, field: Float64Array): KernelProblem {
  const speed = (k: number): number => (CFL * (k + 0.5 - n / 2)) / (n - 1);
  const u = field.map((_: number, k: number): number => -speed(Math.floor(k / n)));
  return { n, field, u, v: field.map((_: number, k: number): number => speed(k % n)) };
}
