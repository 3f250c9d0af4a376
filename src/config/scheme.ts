// The scheme's settings, and which of them go together.

import { NAMED_RULES, type QuadratureRule } from "../numerics/quadrature.js";
import type { Scheme } from "../problem/problem.js";
import { invalidSetting } from "../support/errors.js";
import { required } from "./merge.js";
import { METHOD_TRAITS } from "./methods.js";
import { METHOD_NAMES, type MethodName, type ModelName, type Quadrature, type SchemeConfig } from "./types.js";

const WENO_ORDER = 5;
const MOST_NODES = 32;
/** Lets through weights typed to twelve digits, which are then made to sum to one. */
const SUM_TOLERANCE = 1e-10;

export function resolveQuadrature(quadrature: Quadrature): QuadratureRule {
  if (typeof quadrature === "string") return (NAMED_RULES.get(quadrature) as () => QuadratureRule)();
  const nodes = required(quadrature.nodes, "scheme.quadrature.nodes", "[0, 1]");
  const weights = required(quadrature.weights, "scheme.quadrature.weights", "[0.5, 0.5]");
  if (nodes.length === 0 || nodes.length > MOST_NODES || nodes.some((node: number): boolean => node < 0 || node > 1)) {
    throw invalidSetting(
      "scheme.quadrature.nodes",
      nodes,
      `Give 1 to ${MOST_NODES} nodes, each from 0 to 1. Move a node z on [-1, 1] to (z + 1)/2.`,
    );
  }
  if (weights.length !== nodes.length)
    throw invalidSetting(
      "scheme.quadrature.weights",
      weights,
      `Give one weight for each of the ${nodes.length} nodes.`,
    );
  const sum = weights.reduce((total: number, weight: number): number => total + weight, 0);
  if (!(Math.abs(sum - 1) <= SUM_TOLERANCE)) {
    throw invalidSetting(
      "scheme.quadrature.weights",
      weights,
      `They sum to ${sum}, and must sum to 1. Divide each by their sum.`,
    );
  }
  return { nodes: [...nodes], weights: weights.map((weight: number): number => weight / sum) };
}

function checkMethod(config: SchemeConfig, defaults: SchemeConfig, model: ModelName): void {
  const { method = "flux", limiter = "none", interpolation, bounds } = config;
  const { conserves, onlyFor = model, lacks } = METHOD_TRAITS[method];
  if (onlyFor !== model)
    throw invalidSetting(
      "scheme.method",
      method,
      `It solves ${onlyFor} only. For long steps in ${model}, use "large-step".`,
    );
  if (limiter !== "none" && !conserves) {
    throw invalidSetting(
      "scheme.limiter",
      limiter,
      `The limiters move mass, which ${method} does not keep. Use the method "large-step", or no limiter.`,
    );
  }
  if (bounds !== undefined && limiter !== "bounds")
    throw invalidSetting("scheme.bounds", bounds, 'They need scheme.limiter = "bounds".');
  for (const name of lacks) {
    const value = config[name];
    // One config may serve several methods, so a setting that asks for nothing new is let be.
    if (value === undefined || value === defaults[name] || (name === "reconstruction" && value === interpolation))
      continue;
    const users = METHOD_NAMES.filter((other: MethodName): boolean => !METHOD_TRAITS[other].lacks.includes(name));
    throw invalidSetting(
      `scheme.${name}`,
      value,
      `The method ${method} has no use for it. Leave it out, or use ${users.join(" or ")}.`,
    );
  }
}

/** `bounds` are the config's, evaluated. */
export function resolveScheme(given: SchemeConfig, model: ModelName, bounds?: readonly [number, number]): Scheme {
  const mostTracing = model === "transport" ? 4 : 3;
  const defaults = { reconstruction: "weno", quadrature: "gl2", tracing: mostTracing, splitting: 2 } as const;
  const { method = "flux", order = WENO_ORDER, limiter = "none" } = given;
  // A shift is both an interpolation and a reconstruction, so either setting may choose its weights.
  const { interpolation = (method === "split" && given.reconstruction) || "weno" } = given;
  checkMethod({ ...given, interpolation }, defaults, model);
  const { quadrature = defaults.quadrature, tracing = mostTracing, splitting = defaults.splitting } = given;
  // In large-step only the longest waves of the reconstruction are kept, and they need no WENO.
  const reconstruction = METHOD_TRAITS[method].lacks.includes("reconstruction")
    ? interpolation
    : (given.reconstruction ?? (method === "flux" ? "weno" : "linear"));
  if (order !== WENO_ORDER && (interpolation !== "linear" || reconstruction !== "linear")) {
    const remedy = `WENO exists at order ${WENO_ORDER} only. Use that, or set both scheme.interpolation and scheme.reconstruction to "linear", which has other orders.`;
    throw invalidSetting("scheme.order", order, remedy);
  }
  if (method !== "flux" && order % 2 === 0) {
    throw invalidSetting(
      "scheme.order",
      order,
      `The method ${method} takes order + 1 points, as many on each side of the foot. Use 1, 3, 5 (six points), 7 or 9.`,
    );
  }
  if (tracing > mostTracing)
    throw invalidSetting("scheme.tracing", tracing, `The model ${model} traces at order 1, 2 or 3.`);
  const rule = resolveQuadrature(quadrature);
  return {
    method,
    interpolation,
    reconstruction,
    order,
    quadrature: typeof quadrature === "string" ? quadrature : rule,
    rule,
    tracing,
    splitting,
    limiter,
    bounds,
  };
}
