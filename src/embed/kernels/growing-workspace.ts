// A workspace that grows as it is asked. Its memory is shared, though with no other thread, because only
// shared memory leaves earlier views valid when it grows.

import { checkAddressSpace } from "../../runtime/address-space.js";
import { instantiateKernels } from "../../runtime/instantiate.js";
import type { Address } from "../../runtime/kernels.js";
import { kernelModule } from "../../runtime/module.js";
import { MOST_BYTES, PAGE, Workspace } from "../../runtime/workspace.js";
import { brief, SemilagError } from "../../support/errors.js";

/** Phones may refuse to set aside the addresses for 4 GiB. */
function growingMemory(maximum: number = MOST_BYTES / PAGE): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum, shared: true });
  } catch (cause) {
    if (maximum > 1024) return growingMemory(maximum / 4);
    checkAddressSpace();
    throw new SemilagError(
      "UNSUPPORTED",
      "This engine gives no shared WebAssembly memory. Serve the page cross-origin isolated, or use semilag/kernels.wasm.",
      { cause },
    );
  }
}

export class GrowingWorkspace extends Workspace {
  private constructor(private readonly growing: WebAssembly.Memory) {
    super();
  }

  static async create(): Promise<GrowingWorkspace> {
    const module = await kernelModule(true);
    const space = new GrowingWorkspace(growingMemory());
    space.scratch = space.reserve(space.scratchBytes);
    space.exports = instantiateKernels(module, space.growing);
    return space;
  }

  override reserve(bytes: number): Address {
    const needed = this.top + bytes + PAGE;
    if (needed > this.doubles.byteLength) this.grow(needed);
    return super.reserve(bytes);
  }

  override needScratch(bytes: number): void {
    if (bytes > this.scratchBytes) this.scratch = this.reserve(bytes);
    super.needScratch(bytes);
  }

  override whenOpen(initialize: () => void): void {
    initialize();
  }

  private grow(bytes: number): void {
    const memory = this.growing;
    try {
      memory.grow(Math.max(0, Math.ceil((bytes - memory.buffer.byteLength) / PAGE)));
    } catch (cause) {
      throw new SemilagError(
        "TOO_LARGE",
        `The kernels would need ${brief(bytes / 2 ** 30, 3)} GiB of memory, and cannot have that much. Use a smaller grid, or reuse arrays.`,
        { cause },
      );
    }
    this.integers = new Int32Array(memory.buffer);
    this.doubles = new Float64Array(memory.buffer);
  }
}
