// The paper's section 3.2: symmetric rules that trade degree for a long interval of stability.
// With z = 1 - 2c, half a rule must integrate even polynomials up to degree s - 2 (eq. 3.10), and
// give sum b cos(pi k z) = 0 for k = 1 to s / 2 (eq. 3.11).
import { SemilagError } from "../support/errors.js";
import { legendre } from "./legendre.js";
import { gaussLegendre, mirrored, type QuadratureRule } from "./quadrature.js";

/** A function of z that half the rule must integrate, with its derivative, and the integral. */
interface Condition {
  at(z: number): [number, number];
  readonly integral: number;
}

const CONTINUATION_STEPS = 50;
const NEWTON_STEPS = 6;
const TOLERANCE = 1e-13;

function conditionsFor(size: number): Condition[] {
  // As printed, two nodes give the composite midpoint rule, which is unstable. The paper's GL2 is
  // what they give when the degree is kept at two.
  const polynomials = Math.max(size / 2, 2);
  // Legendre polynomials state the same conditions as powers do, and far more distinctly.
  const exactness = (k: number): Condition => ({
    at: (z: number): [number, number] => legendre(2 * k, z),
    integral: k === 0 ? 1 / 2 : 0,
  });
  const root = (omega: number): Condition => ({
    at: (z: number): [number, number] => [Math.cos(omega * z), -omega * Math.sin(omega * z)],
    integral: 0,
  });
  return Array.from(
    { length: size },
    (_: unknown, k: number): Condition => (k < polynomials ? exactness(k) : root(Math.PI * (k - polynomials + 1))),
  );
}

/** Gaussian elimination with pivoting, on rows that end in their right-hand side. */
function solve(rows: number[][]): number[] {
  const size = rows.length;
  for (let k = 0; k < size; k++) {
    for (let other = k + 1; other < size; other++) {
      if (Math.abs(rows[other][k]) > Math.abs(rows[k][k])) [rows[k], rows[other]] = [rows[other], rows[k]];
    }
    for (let other = 0; other < size; other++) {
      const factor = other === k ? 0 : rows[other][k] / rows[k][k];
      for (let column = k; column <= size; column++) rows[other][column] -= factor * rows[k][column];
    }
  }
  return rows.map((row: number[], k: number): number => row[size] / row[k]);
}

/** Each condition's derivatives by the weights and then the places, followed by its residual. */
function linearize(conditions: Condition[], weights: number[], places: number[]): number[][] {
  return conditions.map(({ at, integral }: Condition): number[] => {
    const values = places.map((z: number): number => at(z)[0]);
    const slopes = places.map((z: number, k: number): number => weights[k] * at(z)[1]);
    return [
      ...values,
      ...slopes,
      values.reduce((sum: number, value: number, k: number): number => sum + weights[k] * value, -integral),
    ];
  });
}

/** Starts from Gauss-Legendre, and follows the solution as that rule's residuals are taken away. */
export function optimizedRule(size: number): QuadratureRule {
  const half = size / 2;
  const conditions = conditionsFor(size);
  const gauss = gaussLegendre(size);
  const weights = gauss.weights.slice(0, half);
  const places = gauss.nodes.slice(0, half).map((node: number): number => 1 - 2 * node);
  const residuals = (): number[] => linearize(conditions, weights, places).map((row: number[]): number => row[size]);
  const atStart = residuals();
  for (let left = CONTINUATION_STEPS - 1; left >= 0; left--) {
    for (let iteration = 0; iteration < NEWTON_STEPS; iteration++) {
      const rows = linearize(conditions, weights, places);
      for (let k = 0; k < size; k++) rows[k][size] -= (atStart[k] * left) / CONTINUATION_STEPS;
      const correction = solve(rows);
      for (let k = 0; k < half; k++) {
        weights[k] -= correction[k];
        places[k] -= correction[half + k];
      }
    }
  }
  if (!residuals().every((residual: number): boolean => Math.abs(residual) < TOLERANCE)) {
    throw new SemilagError(
      "NO_CONVERGENCE",
      `The search for a rule of ${size} nodes did not converge. Use opt4, opt8 or opt12.`,
    );
  }
  return mirrored({ weights, nodes: places.map((z: number): number => (1 - z) / 2) });
}
