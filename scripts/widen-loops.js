// Makes the kernels that V8 can fuse into AVX2. Before each loop that is marked with `independentTurns()` goes a copy
// that takes two turns at once, instruction by instruction, and so has the same bits. docs/lanes.md has V8's rules.
import { closerOf, nested, readTurns, strideOf } from "./loop-turns.js";

/** @typedef {import("./loop-turns.js").Value} Value */
/** @typedef {import("./loop-turns.js").Turn} Turn */
/** @typedef {(type: string) => string} NewLocal */

const PAIR = 16;
const MARK = / +i32\.const 4\n +i32\.const 0\n +i32\.store\n/g;
const FUNCTION = /^( \(func (\S+).*\n(?: {2}\(local .*\n)*)((?: {2}.*\n)*)/gm;

/** @param {Value} access */
function offsetOf({ immediate }) {
  return Number(/offset=(\d+)/.exec(immediate)?.[1] ?? 0);
}

/**
 * Two turns, which leave the loop's counters at the third.
 * @param {Turn} turn
 * @param {NewLocal} newLocal
 */
function twoTurns(turn, newLocal) {
  /** @type {Map<Value, string[]>} The locals that hold each value, in the first turn and in the second. */
  const held = new Map([...turn.inputs].map(([name, input]) => [input, [name, name]]));
  const get = (/** @type {Value} */ value, half = 0) =>
    value.type === "i32" ? nested(value) : `(local.get ${held.get(value)?.[half]})`;
  /** @type {string[]} */
  const lines = [];
  const define = (/** @type {Value} */ value, /** @type {number} */ half, /** @type {string} */ text) => {
    const names = held.get(value) ?? [];
    names[half] = newLocal("v128");
    held.set(value, names);
    lines.push(`(local.set ${names[half]} ${text})`);
  };
  const compute = (/** @type {Value} */ value, /** @type {number} */ half) =>
    define(value, half, `(${value.op} ${value.immediate} ${value.args.map((arg) => get(arg, half)).join(" ")})`);
  // A running sum or peak takes the turns one after the other.
  const running = [...turn.inputs.values()].filter(
    ({ type, immediate }) => type === "v128" && turn.locals.has(immediate),
  );
  const serial = new Set(running);
  for (const value of turn.order) {
    const { op, args } = value;
    if (value.type === "i32") continue;
    const isAccess = /\.(load|store)/.test(op);
    const stride = isAccess ? strideOf(args[0], turn) : 0;
    if (args.some((arg) => serial.has(arg))) {
      if (isAccess) throw new Error("it stores a running value");
      serial.add(value);
      compute(value, 0);
    } else if (!isAccess && args.some((arg) => arg.type === "v128" && get(arg, 0) !== get(arg, 1))) {
      compute(value, 0);
      compute(value, 1);
    } else if (stride === 0 && op !== "v128.store") {
      for (const arg of args)
        if (arg.type === "i32" && strideOf(arg, turn) !== 0) throw new Error("it reads its counter");
      compute(value, 0);
      held.get(value)?.push(...(held.get(value) ?? []));
    } else if (stride !== PAIR) throw new Error(`${op} advances by ${stride} bytes`);
    else {
      // V8 fuses two accesses only if one value is the base of both, and two stores only if the higher comes first.
      const base = newLocal("i32");
      const at = (/** @type {number} */ half) => `${op} offset=${offsetOf(value) + half * PAIR} (local.get ${base})`;
      lines.push(`(local.set ${base} ${get(args[0])})`);
      if (op === "v128.store") for (const half of [1, 0]) lines.push(`(${at(half)} ${get(args[1], half)})`);
      else for (const half of [0, 1]) define(value, half, `(${at(half)})`);
    }
  }
  const resultOf = (/** @type {Value} */ input) => /** @type {Value} */ (turn.locals.get(input.immediate));
  for (const input of running) held.set(input, [input.immediate, held.get(resultOf(input))?.[0] ?? ""]);
  for (const value of serial) if (!running.includes(value)) compute(value, 1);
  for (const input of running) lines.push(`(local.set ${input.immediate} ${get(resultOf(input), 1)})`);
  return [...lines, ...advance(turn, 2)].join("\n");
}

/**
 * @param {Turn} turn
 * @param {number} turns
 */
function advance(turn, turns) {
  return [...turn.inputs.values()]
    .filter(({ type, immediate }) => type === "i32" && turn.locals.has(immediate))
    .map(
      (counter) =>
        `(local.set ${counter.immediate} (i32.add ${nested(counter)} (i32.const ${turns * strideOf(counter, turn)})))`,
    );
}

/**
 * Takes turns two at a time while there are two left, and leaves the block `done` if that was all of them.
 * @param {import("./loop-turns.js").Cases} cases
 * @param {string} done
 * @param {NewLocal} newLocal
 * @returns {string}
 */
function wideLoop(cases, done, newLocal) {
  if ("test" in cases) {
    let first = cases.yes;
    while ("test" in first) first = first.yes;
    if (cases.test.type !== "i32" || strideOf(cases.test, first.turn) !== 0) throw new Error("its branch varies");
    const [yes, no] = [cases.yes, cases.no].map((branch) => wideLoop(branch, done, newLocal));
    return `(if ${nested(cases.test)} (then ${yes}) (else ${no}))`;
  }
  const { turn } = cases;
  const { op, args } = turn.goesOn;
  const hasSecond = nested(turn.goesOn);
  const hasFirst = `(${op} ${args.map((arg) => `(i32.sub ${nested(arg)} (i32.const ${strideOf(arg, turn)}))`).join(" ")})`;
  return `(if ${hasSecond} (then (loop $wide\n${twoTurns(turn, newLocal)}\n(br_if $wide ${hasSecond})) (br_if ${done} (i32.eqz ${hasFirst}))))`;
}

/** @param {string} text The kernels in WebAssembly's text format, as the compiler writes it. */
export function widenLoops(text) {
  return text.replace(FUNCTION, (_, head, name, body) => {
    const types = new Map(
      [...head.matchAll(/\((?:param|local) (\S+) (\w+)\)/g)].map(([, local, type]) => [local, type]),
    );
    /** @type {string[]} */
    const locals = [];
    const newLocal = (/** @type {string} */ type) =>
      `$wide${locals.push(`  (local $wide${locals.length} ${type})\n`) - 1}`;
    /** @type {string[]} */
    const lines = body.replace(MARK, "marked\n").split("\n");
    for (let mark = lines.indexOf("marked"); mark >= 0; mark = lines.indexOf("marked", mark)) {
      lines.splice(mark, 1);
      const end = closerOf(lines, mark - 1);
      try {
        if (!/^ *loop /.test(lines[mark - 1])) throw new Error("the mark is not its first statement");
        const done = `$done${mark}`;
        const wide = wideLoop(readTurns(lines.slice(mark, end), types), done, newLocal);
        lines[mark - 1] = `block ${done}\n${wide}\n${lines[mark - 1]}`;
        lines[end] += " end";
      } catch (cause) {
        throw new Error(`A loop in ${name} cannot be widened: ${/** @type {Error} */ (cause).message}.`, { cause });
      }
    }
    return head + locals.join("") + lines.join("\n");
  });
}
