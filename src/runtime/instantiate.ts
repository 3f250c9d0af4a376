// The only file that knows of @assemblyscript/loader.
import { instantiate } from "@assemblyscript/loader";
import { hostTransform } from "./host-fft.js";
import type { Kernels } from "./kernels.js";

export async function instantiateKernels(module: WebAssembly.Module, memory: WebAssembly.Memory): Promise<Kernels> {
  const imports = { env: { memory }, fft: { transformOnHost: hostTransform(memory) } };
  // The raw exports skip the loader's wrappers, which cost time on every call.
  const { instance } = await instantiate(module, imports);
  return instance.exports as unknown as Kernels;
}
