// Sections 3 and 4 of the paper: what can be worked out without running anything.

import type { QuadratureRule } from "../../numerics/quadrature.js";
import { maxStableCfl, optimizeQuadrature, stabilityInterval } from "../../post/analysis/stability.js";
import { imaginaryAxisChart, type NamedRule, namedRules, regionChart } from "../../post/plot/stability-charts.js";
import { type Comparison, compare, corrected, type Exhibit, within } from "./exhibit.js";
import { CFL_LIMITS, CFL_ORDERS, IMAGINARY_INTERVALS, OPTIMIZED } from "./printed.js";

function found(...sizes: number[]): NamedRule[] {
  return sizes.map((size: number): NamedRule => ({ name: `s = ${size}`, rule: optimizeQuadrature(size) }));
}

function hasNoInterval({ name, rule }: NamedRule): Comparison {
  return compare(`${name}: stable interval`, stabilityInterval(rule), 0, within(0));
}

export function classicalRules(): Exhibit {
  const intervals = Object.entries(IMAGINARY_INTERVALS).map(([name, printed]: [string, number]): Comparison => {
    const tolerance = name === "gl2" ? corrected(Math.sqrt(3) * Math.PI, within(1e-4)) : within(1e-4);
    return compare(`${name}: stable interval`, stabilityInterval(name), printed, tolerance);
  });
  return {
    title: "Classical quadrature rules",
    text: "A rule is usable with exact derivatives in space only if its region holds a stretch of the imaginary axis about the origin. Gauss rules with an odd number of points hold none.",
    comparisons: [...intervals, ...namedRules("midpoint", "simpson", "gl3", "gl5").map(hasNoInterval)],
    charts: [
      (): string => regionChart(namedRules("midpoint", "trapezoid", "simpson", "gl2"), 8),
      (): string => regionChart(namedRules("gl2", "gl3", "gl4", "gl5"), 20),
      (): string => imaginaryAxisChart(namedRules("gl3", "gl4", "gl5"), 10, [-0.002, 0.002]),
    ],
  };
}

export function optimizedRules(): Exhibit {
  const comparisons = OPTIMIZED.flatMap((printed: QuadratureRule & { limit: number }): Comparison[] => {
    const size = 2 * printed.nodes.length;
    const rule = optimizeQuadrature(size);
    // The system for twelve nodes has a condition number near 5e11, which leaves a few digits.
    const tolerance = within(size === 12 ? 1e-4 : 1e-10);
    const coefficients = printed.nodes.flatMap((node: number, k: number): Comparison[] => [
      compare(`s = ${size}: weight ${k + 1}`, rule.weights[k], printed.weights[k], tolerance),
      compare(`s = ${size}: node ${k + 1}`, rule.nodes[k], node, tolerance),
    ]);
    return [
      ...coefficients,
      compare(`s = ${size}: CFL limit`, stabilityInterval(rule) / Math.PI, printed.limit, within(1e-4)),
    ];
  });
  const gaussNode = compare(
    "s = 2: node 1 (GL2)",
    optimizeQuadrature(2).nodes[0],
    1 / 2 - 1 / Math.sqrt(12),
    within(1e-10),
  );
  return {
    title: "Optimised quadrature rules",
    text: "Each rule is found afresh by Newton's method, continued from the Gauss-Legendre rule of the same size. Half of each is listed; the rest is its mirror image. Those of 6 and 10 nodes are unstable from the origin on.",
    comparisons: [gaussNode, ...comparisons, ...found(6, 10).map(hasNoInterval)],
    charts: [
      (): string => imaginaryAxisChart(found(4, 8, 12), 48, [-1.05, 0.5]),
      (): string => regionChart(found(4, 8, 12), 50),
      (): string => imaginaryAxisChart(found(6, 10), 30, [-0.01, 0.05]),
    ],
  };
}

export function cflTable(): Exhibit {
  const comparisons = Object.entries(CFL_LIMITS).flatMap(
    ([quadrature, printed]: [string, readonly number[]]): Comparison[] => [
      ...CFL_ORDERS.map(
        (order: number, k: number): Comparison =>
          compare(`${quadrature}, order ${order}`, maxStableCfl({ quadrature, order }), printed[k], within(0)),
      ),
      compare(
        `${quadrature}, exact`,
        stabilityInterval(quadrature) / Math.PI,
        printed[CFL_ORDERS.length],
        within(0.015),
      ),
    ],
  );
  return {
    title: "The table of CFL limits",
    text: "The largest CFL number at which none of 100 Fourier modes grows by more than 1e-11 in a step, by order. Each cell has our value, the paper's and the difference. They must be equal, and in the last column within 0.015.",
    comparisons,
    grid: { rows: Object.keys(CFL_LIMITS), columns: [...CFL_ORDERS.map(String), "exact"] },
    charts: [],
  };
}
