import * as Plot from "@observablehq/plot";
import type { QuadratureRule } from "../../numerics/quadrature.js";
import { stabilityFunctionOf } from "../../numerics/stability-function.js";
import { amplificationFactor, type LinearScheme, quadratureRule, stabilityRegion } from "../analysis/stability.js";
import { axis, COLOURS, drawChart } from "./canvas.js";
import { lineChart, type Series } from "./line-chart.js";

export interface NamedRule {
  readonly name: string;
  readonly rule: QuadratureRule;
}

export function namedRules(...names: string[]): NamedRule[] {
  return names.map((name: string): NamedRule => ({ name, rule: quadratureRule(name) }));
}

function evenly(count: number, end: number): number[] {
  return Array.from({ length: count + 1 }, (_: unknown, k: number): number => (end * k) / count);
}

/** The regions where |R| <= 1, out to `reach` along the imaginary axis. */
export function regionChart(rules: readonly NamedRule[], reach: number): string {
  const window = { re: [-0.75 * reach, 0.25 * reach], im: [-reach, reach], samples: 300 } as const;
  const extent = {
    width: window.samples,
    height: window.samples,
    x1: window.re[0],
    x2: window.re[1],
    y1: -reach,
    y2: reach,
  };
  const regions = rules.map(({ rule }: NamedRule, k: number): Plot.Markish => {
    const damping = stabilityRegion(rule, window).modulus.map((size: number): number => -Math.log(size + 1e-9));
    return Plot.contour(damping, {
      ...extent,
      thresholds: [0],
      stroke: COLOURS[k],
      strokeWidth: 1.6,
      fill: COLOURS[k],
      fillOpacity: 0.07,
    });
  });
  return drawChart(
    "Stability regions: |R(y)| at most 1",
    rules.map(({ name }: NamedRule): string => name),
    {
      x: axis("Re y", { domain: window.re }),
      y: axis("Im y", { domain: window.im }),
      marks: [Plot.ruleX([0], { strokeOpacity: 0.4 }), Plot.ruleY([0], { strokeOpacity: 0.4 }), ...regions],
    },
  );
}

/** |R(iy)|^2 - 1 for y up to `reach`. The rule is stable where this is not positive. */
export function imaginaryAxisChart(
  rules: readonly NamedRule[],
  reach: number,
  yRange: readonly [number, number],
): string {
  const x = evenly(900, reach);
  const series = rules.map(({ name, rule }: NamedRule): Series => {
    const y = x.map((im: number): number => {
      const value = stabilityFunctionOf(rule, { re: 0, im });
      return value.re ** 2 + value.im ** 2 - 1;
    });
    return { name, x, y };
  });
  return lineChart({
    title: "Along the imaginary axis",
    xLabel: "y",
    yLabel: "|R(iy)|\u00b2 \u2212 1",
    series,
    yRange,
  });
}

/** |Q| against the wave number, at a few CFL numbers. */
export function amplificationChart(name: string, scheme: LinearScheme, cfls: readonly number[]): string {
  const x = evenly(400, Math.PI);
  const series = cfls.map((cfl: number): Series => {
    const y = x.map((xi: number): number => Math.hypot(...Object.values(amplificationFactor(scheme, xi, cfl))));
    return { name: `CFL ${cfl.toFixed(2)}`, x, y };
  });
  return lineChart({
    title: `Growth in a step: ${name}`,
    xLabel: "wave number \u00d7 dx",
    yLabel: "|Q|",
    series,
  });
}
