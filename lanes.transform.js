// A compiler plug-in that lets the kernels read like mathematics. It does four things:
//  - `+ - * /` and unary minus on v128 become the f64x2 instructions;
//  - a function with a v128 in its signature is always inlined, as a call spills every register,
//    and so is one whose comment ends in @inline, so that constant arguments specialise it;
//  - `all(constant)` becomes a load from static data, which beats rebuilding a vector in a loop;
//  - a `for` loop tests at its foot. V8 hoists nothing out of a loop that tests at its head, and even
//    sinks into it what was worked out before.
import { Node, NodeKind, Parser } from "assemblyscript";
import { Transform } from "assemblyscript/transform";

const VECTOR_SOURCE = "~lib/vector.ts";
const OPERATORS = `class Operators {
  @inline @operator("+") static add(a: v128, b: v128): v128 { return f64x2.add(a, b); }
  @inline @operator("-") static sub(a: v128, b: v128): v128 { return f64x2.sub(a, b); }
  @inline @operator("*") static mul(a: v128, b: v128): v128 { return f64x2.mul(a, b); }
  @inline @operator("/") static div(a: v128, b: v128): v128 { return f64x2.div(a, b); }
  @inline @operator.prefix("-") static neg(a: v128): v128 { return f64x2.neg(a); }
}`;

/** @typedef {import("assemblyscript").CallExpression} Call */
/** @typedef {import("assemblyscript").ClassDeclaration} Class */
/** @typedef {import("assemblyscript").FunctionDeclaration} Declaration */

/**
 * @param {string} text
 * @returns {import("assemblyscript").Statement}
 */
function parseStatement(text) {
  const parser = new Parser();
  // The compiler insists that every node comes from a file it knows.
  parser.parseFile(text, VECTOR_SOURCE, false);
  return /** @type {import("assemblyscript").Statement} */ (parser.sources[0]?.statements[0]);
}

/** @param {Declaration} declaration */
function inlineIfOnLanes(declaration) {
  const { source, start } = declaration.range;
  const isMarked = /@inline \*\/\s*$/.test(source.text.slice(Math.max(0, start - 20), start));
  if (!isMarked && !/\bv128\b/.test(declaration.signature.range.toString())) return;
  const name = Node.createIdentifierExpression("inline", declaration.range);
  declaration.decorators = [Node.createDecorator(name, null, declaration.range)];
}

/** @param {Call} call */
function loadIfConstant(call) {
  if (call.expression.range.toString() !== "all") return;
  const constant = call.args[0]?.range.toString();
  const statement = /** @type {import("assemblyscript").ExpressionStatement} */ (
    parseStatement(`v128.load64_splat(memory.data<f64>([${constant}], 8));`)
  );
  const load = /** @type {Call} */ (statement.expression);
  call.expression = load.expression;
  call.args = load.args;
}

/**
 * @param {import("assemblyscript").ForStatement} loop
 * @returns {Node}
 */
function testAtFoot(loop) {
  const { initializer, condition, incrementor, body, range } = loop;
  if (condition === null || /\bcontinue\b/.test(range.toString())) return loop;
  const turn = incrementor === null ? [body] : [body, Node.createExpressionStatement(incrementor)];
  const repeat = Node.createDoStatement(Node.createBlockStatement(turn, range), condition, range);
  const guarded = Node.createIfStatement(condition, repeat, null, range);
  return Node.createBlockStatement(initializer === null ? [guarded] : [initializer, guarded], range);
}

/**
 * @param {unknown} node
 * @returns {unknown}
 */
function rewrite(node) {
  if (Array.isArray(node)) return node.map(rewrite);
  if (!(node instanceof Node)) return node;
  for (const [key, child] of Object.entries(node)) if (key !== "range") Reflect.set(node, key, rewrite(child));
  if (node.kind === NodeKind.FunctionDeclaration) inlineIfOnLanes(/** @type {Declaration} */ (node));
  if (node.kind === NodeKind.Call) loadIfConstant(/** @type {Call} */ (node));
  return node.kind === NodeKind.For ? testAtFoot(/** @type {import("assemblyscript").ForStatement} */ (node)) : node;
}

export default class LanesTransform extends Transform {
  /** @param {Parser} parser */
  afterParse(parser) {
    for (const source of parser.sources) {
      if (source.normalizedPath === VECTOR_SOURCE) {
        const operators = /** @type {Class} */ (parseStatement(OPERATORS));
        /** @type {Class} */ (source.statements[0]).members.push(...operators.members);
      } else if (!source.isLibrary && !source.normalizedPath.includes("node_modules")) {
        source.statements.forEach(rewrite);
      }
    }
  }
}
