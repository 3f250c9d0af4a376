// The error function and Bessel's, from the primitives, so that they fold, compile and differentiate like any other term.
// Each is good to about 1e-15.
import { unitCircle } from "../unit-circle.js";
import type { Expression, Graph } from "./graph.js";

/** Under this erf is taken from its series, and from there on erfc is taken from the trapezoid rule. */
const ERF_SEAM = 0.5;
const ERF_TERMS = 13;
const ERF_SPACING = 0.5;
/** From here on Bessel's functions are taken from Hankel's expansion. */
const BESSEL_SEAM = 25;
const BESSEL_TERMS = 16;

function sum(g: Graph, count: number, termAt: (k: number) => Expression): Expression {
  let total = g.constant(0);
  for (let k = count - 1; k >= 0; k--) total = g.apply("add", total, termAt(k));
  return total;
}

function polynomial(g: Graph, z: Expression, coefficients: readonly number[]): Expression {
  return coefficients.reduceRight(
    (higher: Expression, coefficient: number): Expression =>
      g.apply("add", higher.value === 0 ? 0 : g.apply("multiply", higher, z), coefficient),
    g.constant(0),
  );
}

function erfNearZero(g: Graph, x: Expression): Expression {
  const coefficients: number[] = [];
  for (let k = 0, term = 2 / Math.sqrt(Math.PI); k < ERF_TERMS; term /= -++k) coefficients.push(term / (2 * k + 1));
  return g.apply("multiply", x, polynomial(g, g.apply("power", x, 2), coefficients));
}

/** erfc(x) is x exp(-x^2) / pi times the integral of exp(-s^2) / (s^2 + x^2). The rule misses only its pole, until that is far off. */
function erfcOfPositive(g: Graph, x: Expression): Expression {
  const square = g.apply("power", x, 2);
  const rule = sum(g, ERF_TERMS, (k: number): Expression => {
    const node = (k * ERF_SPACING) ** 2;
    return g.apply(
      "divide",
      ((k === 0 ? 1 : 2) * ERF_SPACING * Math.exp(-node)) / Math.PI,
      g.apply("add", square, node),
    );
  });
  const pole = g.apply(
    "divide",
    2,
    g.apply("subtract", 1, g.apply("exp", g.apply("multiply", x, (2 * Math.PI) / ERF_SPACING))),
  );
  const bulk = g.apply("multiply", g.apply("multiply", x, rule), g.apply("exp", g.apply("multiply", square, -1)));
  return g.apply("add", bulk, g.apply("select", g.apply("less", x, Math.PI / ERF_SPACING), pole, 0));
}

/** Past 30 the tail is under the least double, and an infinity must not meet a zero. */
function tailOf(g: Graph, x: Expression): Expression {
  return erfcOfPositive(g, g.apply("min", g.apply("abs", x), 30));
}

function bySize(g: Graph, x: Expression, near: Expression, negative: Expression, positive: Expression): Expression {
  const far = g.apply("select", g.apply("less", x, 0), negative, positive);
  return g.apply("select", g.apply("less", g.apply("abs", x), ERF_SEAM), near, far);
}

export function erf(g: Graph, x: Expression): Expression {
  const tail = tailOf(g, x);
  return bySize(g, x, erfNearZero(g, x), g.apply("subtract", tail, 1), g.apply("subtract", 1, tail));
}

export function erfc(g: Graph, x: Expression): Expression {
  const tail = tailOf(g, x);
  return bySize(g, x, g.apply("subtract", 1, erfNearZero(g, x)), g.apply("subtract", 2, tail), tail);
}

function hankel(g: Graph, order: 0 | 1, x: Expression): Expression {
  const [even, odd]: number[][] = [[], []];
  for (let k = 0, term = 1; k < BESSEL_TERMS; k++, term *= (4 * order - (2 * k - 1) ** 2) / (8 * k))
    (k % 2 === 0 ? even : odd).push(k % 4 < 2 ? term : -term);
  const z = g.apply("power", x, -2);
  const phase = g.apply("subtract", x, ((2 * order + 1) * Math.PI) / 4);
  const waves = g.apply(
    "subtract",
    g.apply("multiply", polynomial(g, z, even), g.apply("cos", phase)),
    g.apply("multiply", g.apply("divide", polynomial(g, z, odd), x), g.apply("sin", phase)),
  );
  return g.apply("multiply", g.apply("sqrt", g.apply("divide", 2 / Math.PI, x)), waves);
}

/** Near zero, Bessel's integral over a quarter turn by the midpoint rule. */
export function bessel(g: Graph, order: 0 | 1, x: Expression): Expression {
  const integral = sum(g, BESSEL_TERMS, (k: number): Expression => {
    const [, sine] = unitCircle(2 * k + 1, 8 * BESSEL_TERMS);
    const wave = g.apply(order === 0 ? "cos" : "sin", g.apply("multiply", x, sine));
    return g.apply("multiply", wave, (order === 0 ? 1 : sine) / BESSEL_TERMS);
  });
  const size = g.apply("abs", x);
  const sign = order === 0 ? 1 : g.apply("select", g.apply("less", x, 0), -1, 1);
  return g.apply(
    "select",
    g.apply("less", size, BESSEL_SEAM),
    integral,
    g.apply("multiply", hankel(g, order, size), sign),
  );
}
