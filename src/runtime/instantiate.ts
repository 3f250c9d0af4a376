// The only file that knows of @assemblyscript/loader.
import { instantiateSync } from "@assemblyscript/loader";
import { kernelImports } from "./host-fft.js";
import type { Kernels } from "./kernels.js";

export function instantiateKernels(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernels {
  // The loader's async form looks at Response, which costs Node 60 ms. The raw exports skip its wrappers.
  const { instance } = instantiateSync(module, kernelImports(memory));
  return instance.exports as unknown as Kernels;
}
