// Text to terms. jsep reads the syntax; only the names in the vocabulary and the scope mean anything.
import jsep from "jsep";
import { messageOf, SemilagError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import type { Expression, Graph } from "./graph.js";
import { BINARY_OPERATORS, CONSTANTS, type Definition, FUNCTIONS, UNARY_OPERATORS } from "./vocabulary.js";

const MOST_CHARACTERS = 20_000;
const MOST_BRACKETS = 100;
/** Operations applied one on top of another, as in a long sum. */
const MOST_DEPTH = 1000;
const ORDERINGS = new Set(["<", "<=", ">", ">="]);

/** The names an expression may use, each looked up only when it is met. */
export type Scope = ReadonlyMap<string, () => Expression>;

export type Functions = ReadonlyMap<string, Definition>;

// Taking a power as part of its base's token makes it bind tighter than a sign, and from the right.
jsep.hooks.add("after-token", function takePower(this: jsep.HookScope, env: { node?: jsep.Expression }): void {
  if (!env.node) return;
  this.gobbleSpaces();
  const symbol = this.char === "^" ? "^" : "**";
  if (!this.expr.startsWith(symbol, this.index)) return;
  (this as { index: number }).index += symbol.length;
  const right = this.gobbleToken() || this.throwError(`Expected expression after ${symbol}`);
  env.node = { type: "BinaryExpression", operator: "^", left: env.node, right };
});

// jsep skips that hook after a number, unless another hook has read the number.
jsep.hooks.add("gobble-token", function takeNumber(this: jsep.HookScope, env: { node?: jsep.Expression }): void {
  if (this.char === "." || (this.char >= "0" && this.char <= "9")) env.node = this.gobbleNumericLiteral();
});

function deepestBracket(text: string): number {
  let depth = 0;
  let deepest = 0;
  for (const bracket of text.match(/[()[\]]/g) ?? []) {
    depth += bracket === "(" || bracket === "[" ? 1 : -1;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

class Reader {
  private readonly rightSides = new Map<jsep.Expression, Expression>();

  constructor(
    private readonly graph: Graph,
    private readonly text: string,
    private scope: Scope,
    private readonly setting: string,
    private readonly functions: Functions,
  ) {}

  read(): Expression {
    if (this.text.trim() === "") this.fail("the expression is empty. Write a number or a formula.");
    if (this.text.length > MOST_CHARACTERS) {
      this.fail(
        `the expression has ${this.text.length} characters, and the limit is ${MOST_CHARACTERS}. Use an array or a function.`,
      );
    }
    if (deepestBracket(this.text) > MOST_BRACKETS) this.tooDeep();
    return this.lower(this.syntaxTree(), 0);
  }

  private syntaxTree(): jsep.Expression {
    try {
      return jsep(this.text);
    } catch (error) {
      if (error instanceof RangeError) this.tooDeep();
      const { description = messageOf(error), index } = error as { description?: string; index?: number };
      const hint = description.startsWith("Variable names") ? " Write products with *, as in 2*x." : "";
      return this.fail(`${description.trim()}.${hint}`, index);
    }
  }

  private lower(expression: jsep.Expression, depth: number): Expression {
    if (depth > MOST_DEPTH) this.tooDeep();
    const node = expression as jsep.CoreExpression;
    const lowerAll = (...nodes: jsep.Expression[]): Expression[] =>
      nodes.map((child: jsep.Expression): Expression => this.lower(child, depth + 1));
    switch (node.type) {
      case "Literal":
        if (typeof node.value === "number") return this.graph.constant(node.value);
        return this.fail(`${node.raw} is not a number.`, this.text.indexOf(node.raw));
      case "Identifier":
        return this.lookUp(node.name);
      case "UnaryExpression":
        return this.operator(UNARY_OPERATORS, node.operator).build(this.graph, lowerAll(node.argument));
      case "BinaryExpression":
        return this.lowerBinary(node, depth);
      case "ConditionalExpression":
        return this.graph.apply("select", ...lowerAll(node.test, node.consequent, node.alternate));
      case "CallExpression":
        return this.lowerCall(node, depth);
      case "MemberExpression":
      case "ArrayExpression":
        return this.fail("dots and square brackets have no meaning here. Write sin(x), not Math.sin(x).");
      default:
        return this.fail("this is not a single formula. Join its parts with operators, as in 2*x.");
    }
  }

  private lowerCall(node: jsep.CallExpression, depth: number): Expression {
    const { scope } = this;
    const definition = this.callee(node);
    const args = node.arguments.map((argument: jsep.Expression, k: number): Expression => {
      if (k === definition.arity - 1) this.scope = definition.lastScope ?? scope;
      return this.lower(argument, depth + 1);
    });
    this.scope = scope;
    return definition.build(this.graph, args);
  }

  private lowerBinary(node: jsep.BinaryExpression, depth: number): Expression {
    const definition = this.operator(BINARY_OPERATORS, node.operator);
    const left = this.lower(node.left, depth + 1);
    const right = this.lower(node.right, depth + 1);
    this.rightSides.set(node, right);
    const inner = node.left as jsep.BinaryExpression;
    if (!(ORDERINGS.has(node.operator) && inner.type === "BinaryExpression" && ORDERINGS.has(inner.operator))) {
      return definition.build(this.graph, [left, right]);
    }
    // As in mathematics, a < x < b means a < x and x < b.
    const middle = this.rightSides.get(inner) as Expression;
    return this.graph.apply("multiply", left, definition.build(this.graph, [middle, right]));
  }

  private operator(table: ReadonlyMap<string, Definition>, symbol: string): Definition {
    const known = [...BINARY_OPERATORS.keys()].join(" ");
    return (
      table.get(symbol) ?? this.fail(`${symbol} is not an operator. Use ${known} or !.`, this.text.indexOf(symbol))
    );
  }

  private callee(node: jsep.CallExpression): Definition {
    if (node.callee.type === "MemberExpression") this.lower(node.callee, 0);
    if (node.callee.type !== "Identifier")
      this.fail("a bracket follows a value. Write products with *, as in 2*(x + 1).");
    const name = (node.callee as jsep.Identifier).name;
    const definition = this.functions.get(name);
    if (definition === undefined) {
      const remedy =
        this.scope.has(name) || CONSTANTS.has(name)
          ? `Write products with *, as in ${name}*(x + 1).`
          : `${didYouMean(name, this.functions.keys())}The functions are ${[...this.functions.keys()].join(", ")}.`;
      return this.failAt(name, `unknown function "${name}". ${remedy}`);
    }
    const count = node.arguments.length;
    if (definition.arity === Infinity ? count >= 2 : count === definition.arity) return definition;
    const wanted = definition.arity === Infinity ? "2 or more" : definition.arity;
    return this.failAt(name, `${name} takes ${wanted} argument${wanted === 1 ? "" : "s"}, and was given ${count}.`);
  }

  private lookUp(name: string): Expression {
    const term = this.scope.get(name)?.();
    if (term !== undefined) return term;
    const constant = CONSTANTS.get(name);
    if (constant !== undefined) return this.graph.constant(constant);
    if (this.functions.has(name)) this.failAt(name, `${name} is a function. Write ${name}(...).`);
    const names = [...this.scope.keys(), ...CONSTANTS.keys()];
    return this.failAt(
      name,
      `unknown name "${name}". ${didYouMean(name, names)}You can use ${names.join(", ")} here, or define it under parameters.`,
    );
  }

  private tooDeep(): never {
    return this.fail(
      `the expression is nested past the limit of ${MOST_BRACKETS} brackets or ${MOST_DEPTH} operations. Use an array or a function.`,
    );
  }

  private failAt(name: string, problem: string): never {
    const words = [...this.text.matchAll(/[a-z_$\u0080-\uffff][\w$\u0080-\uffff]*|[\d.]+(?:e[-+]?\d+)?/gi)];
    return this.fail(problem, words.find((word: RegExpExecArray): boolean => word[0] === name)?.index, name.length);
  }

  private fail(problem: string, index = -1, width = 1): never {
    const start = Math.max(0, index - 50);
    const excerpt = this.text.slice(start, start + 100).replace(/[^ -~\u00a0-\uffff]/g, " ");
    const pointer = index < 0 ? "" : `\n  ${" ".repeat(index - start)}${"^".repeat(Math.min(width, 50))}`;
    const message = `${this.setting}: ${problem}\n  ${excerpt}${pointer}`.trimEnd();
    throw new SemilagError("INVALID_EXPRESSION", message, { setting: this.setting });
  }
}

/** Parses the text of `setting`, or throws an error that points at the fault. */
export function parseExpression(
  graph: Graph,
  text: string,
  scope: Scope,
  setting: string,
  functions: Functions = FUNCTIONS,
): Expression {
  return new Reader(graph, text, scope, setting, functions).read();
}
