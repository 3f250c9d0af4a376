// Rules for integrating over a step: the integral over [0, 1] is the sum of weight * f(node).
import { legendre } from "./legendre.js";
import { OPTIMIZED_RULES } from "./optimized-rules.js";

export interface QuadratureRule {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

export const MOST_GAUSS_POINTS = 12;

export function gaussLegendre(points: number): QuadratureRule {
  const nodes: number[] = [];
  const weights: number[] = [];
  for (let k = 0; k < points; k++) {
    // A rounded start gives the same bits on every engine, whatever its cosine does in the last place.
    let root = Math.round(1e6 * Math.cos((Math.PI * (k + 0.75)) / (points + 0.5))) / 1e6;
    for (let iteration = 0; iteration < 8; iteration++) {
      const [value, slope] = legendre(points, root);
      root -= value / slope;
    }
    const slope = legendre(points, root)[1];
    nodes.push((1 - root) / 2);
    weights.push(1 / ((1 - root * root) * slope * slope));
  }
  return { nodes, weights };
}

/** The rule on equally spaced nodes, ends included, that integrates their polynomial exactly. */
function newtonCotes(points: number): QuadratureRule {
  const nodes = Array.from({ length: points }, (_: unknown, k: number): number => k / (points - 1));
  const gauss = gaussLegendre(points);
  const basis = (node: number, at: number): number =>
    nodes.reduce(
      (product: number, other: number): number =>
        other === node ? product : (product * (at - other)) / (node - other),
      1,
    );
  const weights = nodes.map((node: number): number =>
    gauss.nodes.reduce((sum: number, at: number, k: number): number => sum + gauss.weights[k] * basis(node, at), 0),
  );
  return { nodes, weights };
}

/** The whole of a rule that is symmetric about 1/2, from its first half. */
export function mirrored({ nodes, weights }: QuadratureRule): QuadratureRule {
  return {
    nodes: [...nodes, ...nodes.map((node: number): number => 1 - node).reverse()],
    weights: [...weights, ...[...weights].reverse()],
  };
}

type Entry = [string, () => QuadratureRule];

export const NAMED_RULES: ReadonlyMap<string, () => QuadratureRule> = new Map<string, () => QuadratureRule>([
  ["midpoint", (): QuadratureRule => gaussLegendre(1)],
  ["trapezoid", (): QuadratureRule => newtonCotes(2)],
  ["simpson", (): QuadratureRule => newtonCotes(3)],
  ...Array.from(
    { length: MOST_GAUSS_POINTS },
    (_: unknown, k: number): Entry => [`gl${k + 1}`, (): QuadratureRule => gaussLegendre(k + 1)],
  ),
  ...OPTIMIZED_RULES.map(
    (half: QuadratureRule): Entry => [`opt${2 * half.nodes.length}`, (): QuadratureRule => mirrored(half)],
  ),
]);

export function integratesParabolas({ nodes, weights }: QuadratureRule): boolean {
  const secondMoment = nodes.reduce(
    (sum: number, node: number, k: number): number => sum + weights[k] * node * node,
    0,
  );
  return Math.abs(secondMoment - 1 / 3) < 1e-3;
}
