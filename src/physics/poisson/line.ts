import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import { POINT_BYTES, reserveTwiddles } from "./twiddles.js";

/** Spectral solves of E_x = source - mean(source) on a periodic row, with E of zero mean. */
export class LinePoisson {
  private readonly twiddles: Address;

  constructor(private readonly mesh: Mesh) {
    this.twiddles = reserveTwiddles(mesh.space, mesh.nx);
    mesh.space.needScratch(3 * POINT_BYTES * mesh.nx);
  }

  /** Sets the row `field` to `scale` times E. */
  solve(source: Address, scale: number, field: Address): void {
    const { space, nx, dx } = this.mesh;
    space.kernels.integrateRow(space.scratch, nx, this.twiddles, source, field, nx * dx, scale);
  }
}
