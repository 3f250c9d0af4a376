// The operators and functions that users may write, each in terms of the primitives.
import type { Expression, Graph, Primitive } from "./graph.js";
import { bessel, erf, erfc } from "./special.js";

export interface Definition {
  /** The number of arguments; Infinity for two or more. */
  readonly arity: number;
  /** Names that only its last argument may use, in place of the usual ones. */
  readonly lastScope?: ReadonlyMap<string, () => Expression>;
  build(graph: Graph, args: Expression[]): Expression;
}

export function unary(build: (graph: Graph, a: Expression) => Expression): Definition {
  return { arity: 1, build: (graph: Graph, [a]: Expression[]): Expression => build(graph, a) };
}

function binary(build: (graph: Graph, a: Expression, b: Expression) => Expression, arity = 2): Definition {
  const fold = (graph: Graph, args: Expression[]): Expression =>
    args.reduce((a: Expression, b: Expression): Expression => build(graph, a, b));
  return { arity, build: fold };
}

function primitive(op: Primitive, arity: number): Definition {
  if (arity === 1) return unary((g: Graph, a: Expression): Expression => g.apply(op, a));
  return binary((g: Graph, a: Expression, b: Expression): Expression => g.apply(op, a, b), arity);
}

const negate = (g: Graph, a: Expression): Expression => g.apply("multiply", a, -1);
const not = (g: Graph, a: Expression): Expression => g.apply("equal", a, 0);
const truth = (g: Graph, a: Expression): Expression => not(g, not(g, a));
const sign = (g: Graph, a: Expression): Expression => g.apply("subtract", g.apply("less", 0, a), g.apply("less", a, 0));
const hypot = (g: Graph, a: Expression, b: Expression | number): Expression =>
  g.apply("sqrt", g.apply("add", g.apply("power", a, 2), g.apply("power", b, 2)));
const modulo = binary(
  (g: Graph, a: Expression, b: Expression): Expression =>
    g.apply("subtract", a, g.apply("multiply", b, g.apply("floor", g.apply("divide", a, b)))),
);
const logarithm = (base: number): Definition =>
  unary((g: Graph, a: Expression): Expression => g.apply("divide", g.apply("log", a), Math.log(base)));

function cosh(g: Graph, a: Expression): Expression {
  return g.apply("multiply", g.apply("add", g.apply("exp", a), g.apply("exp", negate(g, a))), 0.5);
}

function seamless(build: (g: Graph, a: Expression) => Expression): Definition {
  return unary((g: Graph, a: Expression): Expression => {
    const term = build(g, a);
    g.seamless.set(term, a);
    return term;
  });
}

/** Written so that it neither overflows nor has a derivative of 0 * Infinity far from zero. */
function sech(g: Graph, a: Expression): Expression {
  const decay = g.apply("exp", negate(g, g.apply("abs", a)));
  return g.apply("divide", g.apply("multiply", decay, 2), g.apply("add", 1, g.apply("power", decay, 2)));
}

export const UNARY_OPERATORS: ReadonlyMap<string, Definition> = new Map([
  ["-", unary(negate)],
  ["+", unary((_: Graph, a: Expression): Expression => a)],
  ["!", unary(not)],
]);

export const BINARY_OPERATORS: ReadonlyMap<string, Definition> = new Map([
  ["+", primitive("add", 2)],
  ["-", primitive("subtract", 2)],
  ["*", primitive("multiply", 2)],
  ["/", primitive("divide", 2)],
  ["%", modulo],
  ["^", primitive("power", 2)],
  ["<", primitive("less", 2)],
  ["<=", primitive("lessOrEqual", 2)],
  [">", binary((g: Graph, a: Expression, b: Expression): Expression => g.apply("less", b, a))],
  [">=", binary((g: Graph, a: Expression, b: Expression): Expression => g.apply("lessOrEqual", b, a))],
  ["==", primitive("equal", 2)],
  ["!=", binary((g: Graph, a: Expression, b: Expression): Expression => not(g, g.apply("equal", a, b)))],
  ["&&", binary((g: Graph, a: Expression, b: Expression): Expression => g.apply("select", a, truth(g, b), 0))],
  ["||", binary((g: Graph, a: Expression, b: Expression): Expression => g.apply("select", a, 1, truth(g, b)))],
]);

export const FUNCTIONS: ReadonlyMap<string, Definition> = new Map([
  ["sin", primitive("sin", 1)],
  ["cos", primitive("cos", 1)],
  ["tan", unary((g: Graph, a: Expression): Expression => g.apply("divide", g.apply("sin", a), g.apply("cos", a)))],
  ["asin", primitive("asin", 1)],
  ["acos", primitive("acos", 1)],
  ["atan", unary((g: Graph, a: Expression): Expression => g.apply("atan2", a, 1))],
  ["atan2", primitive("atan2", 2)],
  ["sinh", primitive("sinh", 1)],
  ["cosh", unary(cosh)],
  ["tanh", primitive("tanh", 1)],
  ["sech", seamless(sech)],
  ["exp", primitive("exp", 1)],
  ["log", primitive("log", 1)],
  ["ln", primitive("log", 1)],
  ["log2", logarithm(2)],
  ["log10", logarithm(10)],
  ["sqrt", primitive("sqrt", 1)],
  [
    "cbrt",
    unary(
      (g: Graph, a: Expression): Expression =>
        g.apply("multiply", sign(g, a), g.apply("power", g.apply("abs", a), 1 / 3)),
    ),
  ],
  ["pow", primitive("power", 2)],
  ["hypot", binary(hypot, Infinity)],
  ["abs", primitive("abs", 1)],
  ["sign", unary(sign)],
  ["floor", primitive("floor", 1)],
  ["ceil", unary((g: Graph, a: Expression): Expression => negate(g, g.apply("floor", negate(g, a))))],
  ["round", unary((g: Graph, a: Expression): Expression => g.apply("floor", g.apply("add", a, 0.5)))],
  ["mod", modulo],
  ["min", primitive("min", Infinity)],
  ["max", primitive("max", Infinity)],
  ["erf", seamless(erf)],
  ["erfc", seamless(erfc)],
  ["besselJ0", seamless((g: Graph, a: Expression): Expression => bessel(g, 0, a))],
  ["besselJ1", seamless((g: Graph, a: Expression): Expression => bessel(g, 1, a))],
  [
    "random",
    unary((g: Graph, seed: Expression): Expression => g.apply("random", seed, g.index("column"), g.index("row"))),
  ],
]);

export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ["e", Math.E],
]);
