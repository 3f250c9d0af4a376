import { PAIR } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import type { Address } from "../../runtime/kernels.js";
import type { Workspace } from "../../runtime/workspace.js";

export function reserveTwiddles(space: Workspace, size: number): Address {
  const twiddles = space.reserve(PAIR * size);
  space.whenOpen((): void => kernel.fillTwiddles({ space }, { twiddles, size }));
  return twiddles;
}
