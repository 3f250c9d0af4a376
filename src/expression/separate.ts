// Rewrites a term so that as much as possible depends on x alone or on y alone. Such parts are worked
// out once for each column or row, which makes waves and Gaussian vortices nearly free.
import { type Primitive, type Term, termsUnder, USES } from "./graph.js";

function variesInPlane(uses: number): boolean {
  return (uses & USES.x) !== 0 && (uses & USES.y) !== 0;
}

/** 1 if a term is never negative, -1 if it is never positive, and 0 if that is not known. */
function signOf({ op, value, args }: Term, known: ReadonlyMap<Term, number>): number {
  const [a, b] = args.map((arg: Term): number => known.get(arg) ?? 0);
  if (op === "constant") return value < 0 ? -1 : 1;
  if (op === "abs" || op === "sqrt" || op === "exp" || (op === "multiply" && args[0] === args[1])) return 1;
  if (op === "multiply" || op === "divide") return a * b;
  if (op === "subtract" && args[0].value === 0) return -b;
  return (op === "add" && a === b) || (op === "subtract" && a === -b) ? a : 0;
}

function haveOneSign(a: Term, b: Term): boolean {
  const signs = new Map<Term, number>();
  for (const term of termsUnder([a, b])) signs.set(term, signOf(term, signs));
  return signs.get(a) !== 0 && signs.get(a) === signs.get(b);
}

/** Two terms that add up to another: one without y, and one without x. */
type Halves = readonly [Term, Term];

class Separator {
  private readonly sums = new Map<Term, Halves>();

  rebuild(op: Primitive, args: Term[]): Term {
    const [a, b] = args;
    const { graph } = a;
    const halves = this.sums.get(a);
    if (halves !== undefined && (op === "sin" || op === "cos")) {
      const [[sinX, sinY], [cosX, cosY]] = (["sin", "cos"] as const).map((wave: Primitive): Term[] =>
        halves.map((half: Term): Term => graph.apply(wave, half)),
      );
      const product = (p: Term, q: Term): Term => graph.apply("multiply", p, q);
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

  private halvesOf(term: Term): Halves | undefined {
    const zero = term.graph.constant(0);
    if (variesInPlane(term.uses)) return this.sums.get(term);
    return term.uses & USES.y ? [zero, term] : [term, zero];
  }

  private halvesOfResult(op: Primitive, a: Term, b: Term): Halves | undefined {
    const isFactor = (term: Term): boolean => (term.uses & ~USES.t) === 0;
    const each = (left: Halves | undefined, right: Halves | undefined): Halves | undefined =>
      left && right && [a.graph.apply(op, left[0], right[0]), a.graph.apply(op, left[1], right[1])];
    if (op === "add" || op === "subtract") return each(this.halvesOf(a), this.halvesOf(b));
    if ((op === "multiply" || op === "divide") && isFactor(b)) return each(this.halvesOf(a), [b, b]);
    return op === "multiply" && isFactor(a) ? each([a, a], this.halvesOf(b)) : undefined;
  }
}

/** Moves a factor that lacks x or y next to another that does. */
function regroup(product: Term, factor: Term): Term | undefined {
  if (product.op !== "multiply" || !variesInPlane(product.uses)) return undefined;
  const { graph, args } = product;
  const index = args.findIndex((part: Term): boolean => !variesInPlane(part.uses | factor.uses));
  return index < 0 ? undefined : graph.apply("multiply", args[1 - index], graph.apply("multiply", args[index], factor));
}

/** The same function, up to round-off. */
export function separate(root: Term): Term {
  const separator = new Separator();
  const rebuilt = new Map<Term, Term>();
  for (const term of termsUnder([root])) {
    const args = term.args.map((arg: Term): Term => rebuilt.get(arg) as Term);
    rebuilt.set(term, args.length === 0 ? term : separator.rebuild(term.op as Primitive, args));
  }
  return rebuilt.get(root) as Term;
}
