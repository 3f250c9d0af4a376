import { SemilagError } from "../support/errors.js";
import { addressLimit } from "./platform.js";

/** Names the cause if ulimit -v leaves room for no WebAssembly memory at all, however small. */
export function checkAddressSpace(): void {
  try {
    if (addressLimit() < Infinity) new WebAssembly.Memory({ initial: 1, maximum: 1 });
  } catch (cause) {
    throw new SemilagError(
      "UNSUPPORTED",
      "ulimit -v is too low for WebAssembly. Raise it, or start node with --disable-wasm-trap-handler.",
      { cause },
    );
  }
}
