// Expressions as a graph of a few primitives. Equal terms are one term, and constants are folded.

/** Each primitive, as it acts on constants. assembly/expression/evaluate.ts has the same ones for grids. */
const PRIMITIVES = {
  add: (a: number, b: number): number => a + b,
  subtract: (a: number, b: number): number => a - b,
  multiply: (a: number, b: number): number => a * b,
  divide: (a: number, b: number): number => a / b,
  abs: Math.abs,
  sqrt: Math.sqrt,
  floor: Math.floor,
  min: Math.min,
  max: Math.max,
  less: (a: number, b: number): number => Number(a < b),
  lessOrEqual: (a: number, b: number): number => Number(a <= b),
  equal: (a: number, b: number): number => Number(a === b),
  select: (test: number, yes: number, no: number): number => (test === 0 ? no : yes),
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  sinh: Math.sinh,
  tanh: Math.tanh,
  power: Math.pow,
  atan2: Math.atan2,
  asin: Math.asin,
  acos: Math.acos,
} satisfies Record<string, (...args: number[]) => number>;

export type Primitive = keyof typeof PRIMITIVES;
export type Variable = "x" | "y" | "t";

/** Bits of `Expression.uses`. */
export const USES: Readonly<Record<Variable, number>> = { x: 1, y: 2, t: 4 };

export interface Expression {
  /** Larger than the id of any of its arguments. */
  readonly id: number;
  readonly op: Primitive | Variable | "constant";
  readonly args: readonly Expression[];
  /** NaN unless this is a constant. */
  readonly value: number;
  readonly uses: number;
  readonly graph: Graph;
}

/** A whole power up to this is a few products, and much faster than the general routine. */
const MOST_MULTIPLIED_POWER = 64;

export class Graph {
  private readonly terms = new Map<string, Expression>();

  constant(value: number): Expression {
    return this.intern(Object.is(value, -0) ? "-0" : String(value), "constant", [], value, 0);
  }

  variable(name: Variable): Expression {
    return this.intern(name, name, [], Number.NaN, USES[name]);
  }

  apply(op: Primitive, ...operands: (Expression | number)[]): Expression {
    const args = operands.map(
      (arg: Expression | number): Expression => (typeof arg === "number" ? this.constant(arg) : arg),
    );
    const uses = args.reduce((bits: number, arg: Expression): number => bits | arg.uses, 0);
    if (uses === 0) {
      const fold: (...values: number[]) => number = PRIMITIVES[op];
      return this.constant(fold(...args.map((arg: Expression): number => arg.value)));
    }
    const key = `${op} ${args.map((arg: Expression): number => arg.id).join(" ")}`;
    return this.simplify(op, args) ?? this.intern(key, op, args, Number.NaN, uses);
  }

  private simplify(op: Primitive, [a, b, c]: Expression[]): Expression | undefined {
    if (op === "select" && a.uses === 0) return a.value === 0 ? c : b;
    if (op === "multiply" && a.value === 1) return b;
    if ((op === "multiply" || op === "divide") && b.value === 1) return a;
    if (op === "add" && a.value === 0) return b;
    if ((op === "add" || op === "subtract") && b.value === 0) return a;
    if (op === "power" && a.value === Math.E) return this.apply("exp", b);
    if (op === "power" && Number.isInteger(2 * b.value) && Math.abs(b.value) <= MOST_MULTIPLIED_POWER) {
      return this.multiplyOut(a, b.value);
    }
    return undefined;
  }

  private multiplyOut(base: Expression, exponent: number): Expression {
    if (exponent === 0) return this.constant(1);
    if (exponent < 0) return this.apply("divide", 1, this.multiplyOut(base, -exponent));
    if (!Number.isInteger(exponent)) {
      return this.apply("multiply", this.multiplyOut(base, exponent - 0.5), this.apply("sqrt", base));
    }
    const half = this.multiplyOut(base, exponent >> 1);
    return this.apply("multiply", this.apply("multiply", half, half), exponent & 1 ? base : 1);
  }

  private intern(key: string, op: Expression["op"], args: Expression[], value: number, uses: number): Expression {
    const term = this.terms.get(key) ?? { id: this.terms.size, op, args, value, uses, graph: this };
    this.terms.set(key, term);
    return term;
  }
}

/** Every term that `roots` need, arguments first. */
export function termsUnder(roots: readonly Expression[]): Expression[] {
  const found = new Set(roots);
  for (const term of found) for (const arg of term.args) found.add(arg);
  return [...found].sort((a: Expression, b: Expression): number => a.id - b.id);
}
