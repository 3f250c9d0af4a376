import { SemilagError } from "../support/errors.js";
import { MEMORY_FLAGS_OFFSET, WASM_HEX } from "./generated/wasm.js";

const SHARED_MEMORY_FLAG = 0x02;
const modules = new Map<boolean, Promise<WebAssembly.Module>>();

function wasmBytes(): Uint8Array<ArrayBuffer> {
  // Node's own decoder saves milliseconds of start-up.
  if (globalThis.Buffer) return new Uint8Array(globalThis.Buffer.from(WASM_HEX, "hex"));
  const digit = (at: number): number => (WASM_HEX.charCodeAt(at) & 15) + 9 * (WASM_HEX.charCodeAt(at) >> 6);
  const bytes = new Uint8Array(WASM_HEX.length / 2);
  for (let k = 0; k < bytes.length; k++) bytes[k] = 16 * digit(2 * k) + digit(2 * k + 1);
  return bytes;
}

async function compile(shared: boolean): Promise<WebAssembly.Module> {
  const bytes = wasmBytes();
  // One bit of the memory import is all that differs, so one binary serves both kinds of memory.
  if (shared) bytes[MEMORY_FLAGS_OFFSET] |= SHARED_MEMORY_FLAG;
  try {
    return await WebAssembly.compile(bytes);
  } catch (cause) {
    const needs = "It needs WebAssembly with SIMD (Node 20, Chrome 115, Firefox 115, Safari 16.4 or later)";
    throw new SemilagError(
      "UNSUPPORTED",
      `semilag's kernels did not compile. ${needs}, and 'wasm-unsafe-eval' under a content security policy.`,
      { cause },
    );
  }
}

/** The compiled kernels, for shared or for plain memory. */
export function kernelModule(shared: boolean): Promise<WebAssembly.Module> {
  const module = modules.get(shared) ?? compile(shared);
  modules.set(shared, module);
  return module;
}
