// The bands of nodes from which a long step can carry the field across an open edge. A few samples in time cannot
// count a narrow feature as it leaves, so the methods ask how much of the field there could be miscounted.
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import { SIDES } from "../runtime/records.js";
import type { Velocity } from "../runtime/velocity.js";

/** Nodes that a stencil adds to a band's depth. */
const STENCIL = 2;

export class EdgeBands {
  /** For each side: the largest speed across it, and the largest along its normal anywhere. */
  private readonly crossings = [0, 0, 0, 0];
  private readonly normals = [0, 0, 0, 0];
  private readonly bands: Address;

  constructor(private readonly mesh: Mesh) {
    this.bands = mesh.space.reserve(16 * SIDES.length);
  }

  /** Starts a step. */
  begin(velocity: Velocity): void {
    this.crossings.fill(0);
    this.normals.fill(0);
    this.watch(velocity);
  }

  /** Takes in the velocity at another instant of the step. */
  watch({ address, peakU, peakV }: Velocity): void {
    const { mesh, crossings, normals } = this;
    for (const side of SIDES) {
      crossings[side] = Math.max(crossings[side], mesh.space.kernels.crossingSpeed(mesh.grid, address, side));
      normals[side] = Math.max(normals[side], side < 2 ? peakU : peakV);
    }
  }

  /**
   * Returns the sum of |a - b| over the bands, which reach as far as the flow moves in `span`, and writes it to `out`
   * unless that is zero. An edge counts for as many cells as cross it in that time, less the `trusted` ones, up to one.
   */
  weigh(out: Address, a: Address, b: Address, span: number, trusted: number): number {
    const { mesh, bands } = this;
    for (const side of SIDES) {
      const weight = Math.max(0, Math.min(1, span * mesh.largest(this.crossings[side]) - trusted));
      const depth = Math.min(Math.ceil(span * this.normals[side]) + STENCIL, Math.max(mesh.nx, mesh.allRows));
      mesh.space.doubles[bands / 8 + 2 * side] = weight > 0 ? depth : 0;
      mesh.space.doubles[bands / 8 + 2 * side + 1] = weight;
    }
    mesh.space.run("weighBands", mesh.ny, mesh.grid, out, a, b, bands, mesh.tallies);
    return mesh.total(0);
  }
}
