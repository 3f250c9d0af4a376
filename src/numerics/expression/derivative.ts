import { type Expression, type Graph, termsUnder, USES, type Variable } from "./graph.js";

/** The chain rule for one term, given its arguments' derivatives. */
function chain(graph: Graph, term: Expression, [da, db, dc]: Expression[]): Expression {
  const [a, b] = term.args;
  const times = (slope: Expression, factor: Expression | number): Expression =>
    slope.value === 0 ? slope : graph.apply("multiply", slope, factor);
  const over = (slope: Expression, divisor: Expression): Expression =>
    slope.value === 0 ? slope : graph.apply("divide", slope, divisor);
  const squared = (base: Expression): Expression => graph.apply("multiply", base, base);
  const complement = (base: Expression): Expression => graph.apply("subtract", 1, squared(base));
  switch (term.op) {
    case "add":
    case "subtract":
      return graph.apply(term.op, da, db);
    case "multiply":
      return graph.apply("add", times(da, b), times(db, a));
    case "divide":
      return over(graph.apply("subtract", da, times(db, term)), b);
    case "abs":
      return times(da, graph.apply("subtract", graph.apply("less", 0, a), graph.apply("less", a, 0)));
    case "sqrt":
      // At the centre of sqrt(x^2 + y^2) this is 0 / 0, and by symmetry zero.
      return graph.apply("select", da, over(times(da, 0.5), term), 0);
    case "min":
      return graph.apply("select", graph.apply("less", b, a), db, da);
    case "max":
      return graph.apply("select", graph.apply("less", a, b), db, da);
    case "select":
      return graph.apply("select", a, db, dc);
    case "exp":
      return times(da, term);
    case "log":
      return over(da, a);
    case "sin":
      return times(da, graph.apply("cos", a));
    case "cos":
      return times(times(da, -1), graph.apply("sin", a));
    case "sinh":
      return times(da, graph.apply("subtract", graph.apply("exp", graph.apply("abs", a)), graph.apply("abs", term)));
    case "tanh":
      return times(da, complement(term));
    case "power": {
      const byBase = times(times(da, b), graph.apply("power", a, graph.apply("subtract", b, 1)));
      return graph.apply("add", byBase, times(times(db, term), graph.apply("log", a)));
    }
    case "atan2":
      return over(graph.apply("subtract", times(da, b), times(db, a)), graph.apply("add", squared(a), squared(b)));
    case "asin":
    case "acos":
      return over(times(da, term.op === "asin" ? 1 : -1), graph.apply("sqrt", complement(a)));
    default:
      return graph.constant(term.args.length === 0 ? 1 : 0);
  }
}

/** The exact derivative, by a coordinate or by an array's value at the same node. Jumps, as in comparisons and floor, count for nothing. */
export function differentiate(graph: Graph, root: Expression, by: Variable | Expression): Expression {
  const slopes = new Map<Expression, Expression>();
  const slopeOf = (term: Expression): Expression => slopes.get(term) ?? graph.constant(0);
  for (const term of termsUnder([root])) {
    if (typeof by === "string" ? term.uses & USES[by] : term === by || term.args.some(slopes.has, slopes))
      slopes.set(term, chain(graph, term, term.args.map(slopeOf)));
  }
  return slopeOf(root);
}
