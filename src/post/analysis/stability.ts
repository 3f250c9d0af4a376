// The stability analysis as users call it: by a rule's name or their own rule, with arguments checked.

import { checkConfig } from "../../config/schema.js";
import { resolveScheme } from "../../config/scheme.js";
import type { Quadrature } from "../../config/types.js";
import type { AnalysedMethodName } from "../../methods/index.js";
import { AUTO, type KnownMethod, type MethodChoice, methodNamed, methodNames } from "../../methods/index.js";
import type { AnalysedDescriptor } from "../../methods/method.js";
import type { AxisMode } from "../../numerics/large-step.js";
import { optimizedRule } from "../../numerics/optimizer.js";
import type { QuadratureRule } from "../../numerics/quadrature.js";
import { type Complex, imaginaryIntervalOf, stabilityFunctionOf } from "../../numerics/stability-function.js";
import type { Scheme } from "../../problem/scheme.js";
import { invalidSetting } from "../../support/errors.js";
import { checkOptions } from "../../support/options.js";

const MOST_SAMPLES = 2000;
const MOST_LAMBDA = 1000;
const MOST_Y = 700;

/** A scheme with linear weights. The defaults are `flux`, `gl2` and 5. */
export interface LinearScheme {
  method?: AnalysedMethodName;
  quadrature?: Quadrature;
  order?: number;
}

/** A value along x or, for the long steps in 2D, along x and y. */
export type PerAxis = number | readonly [number, number];

export interface RegionWindow {
  /** The range of the real part; by default -8 to 2. */
  re?: readonly [number, number];
  /** The range of the imaginary part; by default -8 to 8. */
  im?: readonly [number, number];
  /** Samples along each axis; by default 200. */
  samples?: number;
}

export interface StabilityRegion extends Required<RegionWindow> {
  /** |R| at the centres of a grid over the window, a row for each imaginary part. The region is where it is 1 or less. */
  modulus: Float64Array;
}

type AnalysedMethod = AnalysedDescriptor<AnalysedMethodName>;

export function analysedMethodNames(): AnalysedMethodName[] {
  return methodNames(({ analysis }: KnownMethod): boolean => analysis !== undefined) as AnalysedMethodName[];
}

export function analysedMethod(name: MethodChoice | undefined, setting = "scheme.method"): AnalysedMethod {
  const method = methodNamed(name);
  if (method.analysis && name !== AUTO) return method as AnalysedMethod;
  throw invalidSetting(
    setting,
    name,
    `${method.takesLongSteps ? "It has no CFL limit. " : ""}The analysis covers ${analysedMethodNames().join(", ")}.`,
  );
}

function checkedScheme(scheme: LinearScheme): Scheme {
  checkConfig({ scheme });
  analysedMethod(scheme.method);
  return resolveScheme({ ...scheme, interpolation: "linear", reconstruction: "linear" });
}

function checkNumber(value: number, name: string, most: number): number {
  if (typeof value === "number" && Math.abs(value) <= most) return value;
  throw invalidSetting(name, value, `It must be a number from -${most} to ${most}.`);
}

/** A rule's nodes and weights on [0, 1]. */
export function quadratureRule(quadrature: Quadrature): QuadratureRule {
  return checkedScheme({ quadrature }).rule;
}

/** R(y) = 1 + y sum b exp(c y): what the rule makes of z' = y z over a unit step. */
export function stabilityFunction(quadrature: Quadrature, y: Complex | number): Complex {
  const { re, im } = typeof y === "number" ? { re: y, im: 0 } : { ...y };
  return stabilityFunctionOf(quadratureRule(quadrature), {
    re: checkNumber(re, "y.re", MOST_Y),
    im: checkNumber(im, "y.im", MOST_Y),
  });
}

/** |R| over a window of the complex plane. */
export function stabilityRegion(quadrature: Quadrature, window: RegionWindow = {}): StabilityRegion {
  checkOptions(window, "stabilityRegion", { re: "object", im: "object", samples: "number" });
  const { re = [-8, 2], im = [-8, 8], samples = 200 } = window;
  const rule = quadratureRule(quadrature);
  if (!Number.isInteger(samples) || samples < 1 || samples > MOST_SAMPLES)
    throw invalidSetting("samples", samples, `It must be a whole number from 1 to ${MOST_SAMPLES}.`);
  const along = (range: readonly [number, number], name: string): number[] => {
    const [low, high] = [0, 1].map((end: number): number => checkNumber(range?.[end], name, MOST_Y));
    if (low >= high) throw invalidSetting(name, range, "Put the lower end first.");
    return Array.from(
      { length: samples },
      (_: unknown, k: number): number => low + ((k + 0.5) * (high - low)) / samples,
    );
  };
  const [reals, imaginaries] = [along(re, "re"), along(im, "im")];
  const modulus = Float64Array.from({ length: samples * samples }, (_: unknown, k: number): number => {
    const value = stabilityFunctionOf(rule, { re: reals[k % samples], im: imaginaries[Math.floor(k / samples)] });
    return Math.hypot(value.re, value.im);
  });
  return { re, im, samples, modulus };
}

/** The y* up to which |R(iy)| <= 1. Over pi, it is the CFL limit with exact derivatives in space. */
export function stabilityInterval(quadrature: Quadrature): number {
  return imaginaryIntervalOf(quadratureRule(quadrature));
}

/** Q(xi, lambda): what one step of f_t + f_x = 0 at the CFL number `lambda` multiplies exp(i j xi) by. */
export function amplificationFactor(scheme: LinearScheme, xi: PerAxis, lambda: PerAxis): Complex {
  const resolved = checkedScheme(scheme);
  const { analysis } = analysedMethod(scheme.method);
  const [waves, courants] = [[xi].flat(), [lambda].flat()];
  if (waves.length !== courants.length || waves.length < 1 || waves.length > analysis.axes) {
    throw invalidSetting(
      "xi",
      xi,
      "Give xi and lambda as numbers or, for the long steps only, both as [along x, along y].",
    );
  }
  return analysis.factor(
    resolved,
    waves.map(
      (wave: number, k: number): AxisMode => ({
        xi: checkNumber(wave, "xi", 1e6),
        lambda: checkNumber(courants[k], "lambda", MOST_LAMBDA),
      }),
    ),
  );
}

/** The largest CFL number, in hundredths, up to which no Fourier mode grows. Infinity for long steps with no limit. */
export function maxStableCfl(scheme: LinearScheme = {}): number {
  const resolved = checkedScheme(scheme);
  return analysedMethod(scheme.method).analysis.limit(resolved);
}

/** Finds the paper's symmetric rule of `size` nodes, starting from Gauss-Legendre. */
export function optimizeQuadrature(size: number): QuadratureRule {
  if ([2, 4, 6, 8, 10, 12].includes(size)) return optimizedRule(size);
  throw invalidSetting(
    "The number of nodes",
    size,
    "It must be 2, 4, 6, 8, 10 or 12: the rules are symmetric, and those with a middle node are unstable.",
  );
}
