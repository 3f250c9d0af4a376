import { SemilagError } from "../support/errors.js";
import {
  BYTE_SPELLINGS,
  MEMORY_FLAGS_OFFSET,
  WASM_TEXT,
  WIDE_KERNELS_FILE,
  WIDE_MEMORY_FLAGS_OFFSET,
} from "./generated/wasm.js";
import { fusesLanes } from "./lanes.js";

const SHARED_MEMORY_FLAG = 0x02;
const modules = new Map<boolean, Promise<WebAssembly.Module>>();

/** Reads what scripts/wasm-text.js wrote. A character below "#" is a prefix, which selects a page of the table. */
function wasmBytes(): Uint8Array<ArrayBuffer> {
  const table = new Uint8Array(3 * 128);
  for (const [byte, spelling] of (BYTE_SPELLINGS.match(/[ !]?./g) as string[]).entries())
    table[spelling.length > 1 ? 128 * (spelling.charCodeAt(0) - 31) + spelling.charCodeAt(1) : spelling.charCodeAt(0)] =
      byte;
  const bytes = new TextEncoder().encode(WASM_TEXT) as Uint8Array<ArrayBuffer>;
  let length = 0;
  for (let k = 0, end = bytes.length; k < end; k++) {
    const code = bytes[k];
    bytes[length++] = table[code < 35 ? 128 * (code - 31) + bytes[++k] : code];
  }
  return bytes.subarray(0, length);
}

/** The kernels for four lanes are a file beside the library, so that no other host pays for them. A bundle may lack it. */
function wideBytes(): Uint8Array<ArrayBuffer> | undefined {
  try {
    // Spelt as the URL of an asset, it would be copied into pages by their bundlers.
    const url = new URL(import.meta.url.replace(/[^/]*$/, WIDE_KERNELS_FILE));
    return process.getBuiltinModule("node:fs").readFileSync(url);
  } catch {
    return undefined;
  }
}

async function compile(shared: boolean): Promise<WebAssembly.Module> {
  const wide = fusesLanes() ? wideBytes() : undefined;
  const bytes = wide ?? wasmBytes();
  // One bit of the memory import is all that differs, so one binary serves both kinds of memory.
  if (shared) bytes[wide ? WIDE_MEMORY_FLAGS_OFFSET : MEMORY_FLAGS_OFFSET] |= SHARED_MEMORY_FLAG;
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
