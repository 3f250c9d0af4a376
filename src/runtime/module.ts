import { SemilagError } from "../support/errors.js";
import { MEMORY_FLAGS_OFFSET, WASM_DEFLATED } from "./generated/wasm.js";
import { nodeModule } from "./platform.js";

const SHARED_MEMORY_FLAG = 0x02;
const modules = new Map<boolean, Promise<WebAssembly.Module>>();

async function wasmBytes(): Promise<Uint8Array<ArrayBuffer>> {
  const zlib = nodeModule("zlib");
  // Node would take tens of milliseconds to load its web streams.
  if (zlib)
    return new Uint8Array(zlib.inflateSync(globalThis.Buffer.from(WASM_DEFLATED, "base64"), { chunkSize: 2 ** 17 }));
  const deflated = Uint8Array.from(atob(WASM_DEFLATED), (character: string): number => character.charCodeAt(0));
  const stream = new Response(deflated).body?.pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

async function compile(shared: boolean): Promise<WebAssembly.Module> {
  try {
    const bytes = await wasmBytes();
    // One bit of the memory import is all that differs, so one binary serves both kinds of memory.
    if (shared) bytes[MEMORY_FLAGS_OFFSET] |= SHARED_MEMORY_FLAG;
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
