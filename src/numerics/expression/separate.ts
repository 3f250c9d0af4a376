// Rewrites a term so that as much as possible depends on x alone or on y alone. Such parts are worked
// out once for each column or row, which makes waves and Gaussian vortices nearly free.
import { type Expression, type Primitive, termsUnder, USES } from "./graph.js";

function variesInPlane(uses: number): boolean {
  return (uses & USES.x) !== 0 && (uses & USES.y) !== 0;
}

/** 1 if a term is never negative, -1 if it is never positive, and 0 if that is not known. */
function signOf({ op, value, args }: Expression, known: ReadonlyMap<Expression, number>): number {
  const [a, b] = args.map((arg: Expression): number => known.get(arg) ?? 0);
  if (op === "constant") return value < 0 ? -1 : 1;
  if (op === "abs" || op === "sqrt" || op === "exp" || (op === "multiply" && args[0] === args[1])) return 1;
  if (op === "multiply" || op === "divide") return a * b;
  if (op === "subtract" && args[0].value === 0) return -b;
  return (op === "add" && a === b) || (op === "subtract" && a === -b) ? a : 0;
}

function haveOneSign(a: Expression, b: Expression): boolean {
  const signs = new Map<Expression, number>();
  for (const term of termsUnder([a, b])) signs.set(term, signOf(term, signs));
  return signs.get(a) !== 0 && signs.get(a) === signs.get(b);
}

/** Two terms that add up to another: one without y, and one without x. */
type Halves = readonly [Expression, Expression];

class Separator {
  private readonly sums = new Map<Expression, Halves>();

  rebuild(op: Primitive, args: Expression[]): Expression {
    const [a, b] = args;
    const { graph } = a;
    const halves = this.sums.get(a);
    if (halves !== undefined && (op === "sin" || op === "cos")) {
      const [[sinX, sinY], [cosX, cosY]] = (["sin", "cos"] as const).map((wave: Primitive): Expression[] =>
        halves.map((half: Expression): Expression => graph.apply(wave, half)),
      );
      const product = (p: Expression, q: Expression): Expression => graph.apply("multiply", p, q);
      return op === "sin"
        ? graph.apply("add", product(sinX, cosY), product(cosX, sinY))
        : graph.apply("subtract", product(cosX, cosY), product(sinX, sinY));
    }
    // With opposite signs, one factor could overflow where the whole does not.
    if (halves !== undefined && op === "exp" && haveOneSign(...halves))
      return graph.apply("multiply", graph.apply("exp", halves[0]), graph.apply("exp", halves[1]));
    const term = (op === "multiply" && (regroup(a, b) ?? regroup(b, a))) || graph.apply(op, ...args);
    const parts = variesInPlane(term.uses) ? this.halvesOfResult(op, a, b) : undefined;
    if (parts !== undefined) this.sums.set(term, parts);
    return term;
  }

  private halvesOf(term: Expression): Halves | undefined {
    const zero = term.graph.constant(0);
    if (variesInPlane(term.uses)) return this.sums.get(term);
    return term.uses & USES.y ? [zero, term] : [term, zero];
  }

  private halvesOfResult(op: Primitive, a: Expression, b: Expression): Halves | undefined {
    const isFactor = (term: Expression): boolean => (term.uses & ~USES.t) === 0;
    const each = (left: Halves | undefined, right: Halves | undefined): Halves | undefined =>
      left && right && [a.graph.apply(op, left[0], right[0]), a.graph.apply(op, left[1], right[1])];
    if (op === "add" || op === "subtract") return each(this.halvesOf(a), this.halvesOf(b));
    if ((op === "multiply" || op === "divide") && isFactor(b)) return each(this.halvesOf(a), [b, b]);
    return op === "multiply" && isFactor(a) ? each([a, a], this.halvesOf(b)) : undefined;
  }
}

/** Moves a factor that lacks x or y next to another that does. */
function regroup(product: Expression, factor: Expression): Expression | undefined {
  if (product.op !== "multiply" || !variesInPlane(product.uses)) return undefined;
  const { graph, args } = product;
  const index = args.findIndex((part: Expression): boolean => !variesInPlane(part.uses | factor.uses));
  return index < 0 ? undefined : graph.apply("multiply", args[1 - index], graph.apply("multiply", args[index], factor));
}

/** The same function, up to round-off. */
export function separate(root: Expression): Expression {
  const separator = new Separator();
  const rebuilt = new Map<Expression, Expression>();
  for (const term of termsUnder([root])) {
    const args = term.args.map((arg: Expression): Expression => rebuilt.get(arg) as Expression);
    rebuilt.set(term, args.length === 0 ? term : separator.rebuild(term.op as Primitive, args));
  }
  return rebuilt.get(root) as Expression;
}
