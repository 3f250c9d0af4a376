import type { Address } from "../../runtime/kernels.js";
import type { Workspace } from "../../runtime/workspace.js";

/** A point of a transform holds two complex numbers. */
export const POINT_BYTES = 32;

export function reserveTwiddles(space: Workspace, size: number): Address {
  const twiddles = space.reserve(16 * size);
  space.whenOpen((): void => space.kernels.fillTwiddles(twiddles, size));
  return twiddles;
}
