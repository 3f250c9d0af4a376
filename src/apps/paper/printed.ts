// The numbers printed in Xiong, Russo and Qiu's paper, for comparison only. Nothing computes from them.
import type { QuadratureRule } from "../../numerics/quadrature.js";

export const CFL_ORDERS = [1, 3, 5, 7, 9, 2, 4, 6, 8, 10] as const;

/** The CFL limit at each of CFL_ORDERS, and then with exact derivatives. */
export const CFL_LIMITS: Readonly<Record<string, readonly number[]>> = {
  midpoint: [1.0, 1.0, 0.14, 0.04, 0.02, 2.0, 0.04, 0.01, 0.0, 0.0, 0.0],
  trapezoid: [1.99, 1.68, 1.52, 1.44, 1.38, 1.29, 1.26, 1.24, 1.22, 1.2, 1.0],
  simpson: [1.33, 1.5, 1.35, 0.71, 0.37, 3.0, 2.91, 0.83, 0.34, 0.2, 0.0],
  gl2: [1.0, 1.22, 1.19, 1.16, 1.15, 1.85, 1.84, 1.84, 1.83, 1.83, 1.72],
  opt4: [1.0, 1.37, 1.27, 1.22, 1.19, 1.96, 1.97, 1.98, 1.98, 1.98, 4.81],
  opt8: [1.0, 1.35, 1.26, 1.21, 1.18, 1.99, 1.99, 1.99, 1.99, 1.99, 9.41],
  opt12: [1.0, 1.37, 1.25, 1.21, 1.18, 1.99, 1.99, 1.99, 1.99, 2.0, 13.76],
};

/** The first half of each optimised rule, and its CFL limit with exact derivatives. */
export const OPTIMIZED: readonly (QuadratureRule & { readonly limit: number })[] = [
  {
    limit: 4.8125674352016,
    weights: [0.199889211759008, 0.300110788240992],
    nodes: [0.083205952308564, 0.347904700949451],
  },
  {
    limit: 9.4130380474585,
    weights: [0.058702317190867, 0.11992321265069, 0.15411335030176, 0.167261119856682],
    nodes: [0.02324896596379, 0.114686793929813, 0.253867587586135, 0.415892817555109],
  },
  {
    limit: 13.7671988660496,
    weights: [
      0.027182888487959, 0.059633412276882, 0.08479952211217, 0.10162549147344, 0.111259037829236, 0.115499647820313,
    ],
    nodes: [
      0.010668025829619, 0.054560771376909, 0.127471263371368, 0.221353922812027, 0.32831805966584, 0.442082833046309,
    ],
  },
];

export const IMAGINARY_INTERVALS: Readonly<Record<string, number>> = { trapezoid: Math.PI, gl2: 5.43, gl4: 6.2765 };

/** `values` are grid sizes or CFL numbers. The first run has no order. */
export interface ErrorTable {
  readonly values: readonly number[];
  readonly errorL1: readonly number[];
  readonly errorMax?: readonly number[];
  readonly orders: readonly number[];
}

export const THIRD_ORDER_1D: ErrorTable = {
  values: [240, 480, 960, 1920],
  errorL1: [4.12e-4, 5.15e-5, 6.44e-6, 8.04e-7],
  errorMax: [6.47e-4, 8.09e-5, 1.01e-5, 1.26e-6],
  orders: [3.0, 3.0, 3.0],
};

export const FOURTH_ORDER_1D: ErrorTable = {
  values: [120, 240, 480, 960],
  errorL1: [1.76e-3, 1.1e-4, 6.89e-6, 4.76e-7],
  errorMax: [2.77e-3, 1.73e-4, 1.08e-5, 7.48e-7],
  orders: [4.0, 4.0, 3.85],
};

export const LINEAR_SPACE: ErrorTable = {
  values: [20, 40, 60, 80, 100],
  errorL1: [2.76e-4, 8.38e-6, 1.11e-6, 2.64e-7, 8.68e-8],
  orders: [5.04, 4.99, 4.98, 4.99],
};

export const LINEAR_TIME: ErrorTable = {
  values: [1.1, 1.0, 0.9, 0.8, 0.7],
  errorL1: [3.34e-9, 2.27e-9, 1.49e-9, 9.29e-10, 5.46e-10],
  orders: [4.07, 3.97, 4.02, 3.98],
};

export const EULER_SPACE: ErrorTable = {
  values: [20, 40, 60, 80, 100],
  errorL1: [1.0e-2, 3.01e-4, 3.8e-5, 8.79e-6, 2.84e-6],
  orders: [5.06, 5.1, 5.09, 5.07],
};

export const EULER_TIME: ErrorTable = {
  values: [1.15, 1.05, 0.95, 0.85],
  errorL1: [4.8e-9, 3.65e-9, 2.69e-9, 1.92e-9],
  orders: [3.03, 3.04, 3.04],
};
