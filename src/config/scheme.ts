// The scheme's settings, and which of them go together.
import { invalidSetting } from "../errors.js";
import { NAMED_RULES, type QuadratureRule } from "../numerics/quadrature.js";
import { required } from "./merge.js";
import type { Scheme } from "./problem.js";
import type { ModelName, Quadrature, SchemeConfig } from "./types.js";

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

export function resolveScheme(config: SchemeConfig, model: ModelName): Scheme {
  const {
    method = "flux",
    interpolation = "weno",
    reconstruction = "weno",
    order = WENO_ORDER,
    quadrature = "gl2",
    limiter = "none",
  } = config;
  if (order !== WENO_ORDER && (interpolation !== "linear" || reconstruction !== "linear")) {
    const remedy = `WENO exists at order ${WENO_ORDER} only. Use that, or set both scheme.interpolation and scheme.reconstruction to "linear", which has every order.`;
    throw invalidSetting("scheme.order", order, remedy);
  }
  const mostTracing = model === "transport" ? 4 : 3;
  const { tracing = mostTracing } = config;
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
    limiter,
  };
}
