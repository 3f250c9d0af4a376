import { POINT } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import { reserveTwiddles } from "./twiddles.js";

/** Spectral solves of E_x = source - mean(source) on a periodic row, with E of zero mean. */
export class LinePoisson {
  private readonly twiddles: Address;

  constructor(private readonly mesh: Mesh) {
    this.twiddles = reserveTwiddles(mesh.space, mesh.nx);
    mesh.space.needScratch(3 * POINT * mesh.nx);
  }

  /** Sets the row `field` to `scale` times E. */
  solve(source: Address, scale: number, field: Address): void {
    const { nx, dx } = this.mesh;
    kernel.integrateRow(this.mesh, { nx, twiddles: this.twiddles, source, out: field, length: nx * dx, scale });
  }
}
