// Two rewrites of the compiled kernels that neither Binaryen nor V8 may make, as both must assume
// the worst of memory. Together they save about 5% of a step.
import binaryen from "assemblyscript/binaryen";
import { widenLoops } from "./widen-loops.js";

const { SIMD128, BulkMemory, BulkMemoryOpt, NontrappingFPToInt, SignExt, MutableGlobals } = binaryen.Features;
const FUNCTION = /^( \(func .*\n(?: {2}\(local .*\n)*)((?: {2}.*\n)*)/gm;
const CONSTANT_LOAD = /i32\.const (\d+)\n\s+v128\.load64_splat\n/g;
/** A function with more constants than this uses few of them in any one call. */
const MOST_CONSTANTS = 24;

/**
 * Adds constants to addresses within the loads. No address in the kernels wraps round.
 * @param {string} text
 */
function foldOffsets(text) {
  const pattern = /i32\.const (\d+)\n\s+i32\.add\n\s+v128\.load(?: offset=(\d+))?\n/g;
  return text.replace(pattern, (_, added, offset = 0) => `v128.load offset=${Number(added) + Number(offset)}\n`);
}

/**
 * Loads each distinct constant once, on entering a function with loops. No kernel writes to them.
 * @param {string} text
 */
function hoistConstants(text) {
  const data = new Map(
    [...text.matchAll(/\(data \S+ \(i32\.const (\d+)\) "(.*)"\)/g)].map(([, address, bytes]) => [address, bytes]),
  );
  return text.replace(FUNCTION, (whole, head, body) => {
    /** @type {Map<string, string>} The first address at which each value is found. */
    const addresses = new Map();
    const shorter = body.replace(CONSTANT_LOAD, (/** @type {string} */ _, /** @type {string} */ address) => {
      const value = data.get(address) ?? address;
      if (!addresses.has(value)) addresses.set(value, address);
      return `local.get $constant${addresses.get(value)}\n`;
    });
    if (!/\bloop\b/.test(body) || addresses.size > MOST_CONSTANTS) return whole;
    const locals = [...addresses.values()].map((address) => `  (local $constant${address} v128)\n`);
    const loads = [...addresses.values()].map(
      (address) => `  i32.const ${address} v128.load64_splat local.set $constant${address}\n`,
    );
    return [head, ...locals, ...loads, shorter].join("");
  });
}

/**
 * @param {string} text The kernels in WebAssembly's text format, as the compiler writes it.
 * @returns {Uint8Array}
 */
export function tuneKernels(text) {
  const module = binaryen.parseText(widenLoops(hoistConstants(foldOffsets(text))));
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | NontrappingFPToInt | SignExt | MutableGlobals);
  if (!module.validate()) throw new Error("Tuning broke the kernels.");
  return module.emitBinary();
}
