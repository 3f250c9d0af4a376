// Derivatives of an array along an axis. They are of tenth order inside, and near an edge are one-sided, on eight nodes.
import { differenceWeights } from "../../numerics/stencils.js";
import { Content, DIFFERENCE_REACH } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { DIFFERENCES } from "../../runtime/generated/records.js";
import type { Address, AddressOf } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";

const SIDED_POINTS = 8;

export class Derivative {
  private readonly differences: AddressOf<"Differences">;

  constructor(
    private readonly mesh: Mesh,
    private readonly axis: "x" | "y",
    order: 1 | 2,
  ) {
    const { space } = mesh;
    const [nodes, cell] = axis === "x" ? [mesh.nx, mesh.dx] : [mesh.allRows, mesh.dy];
    const points = Math.min(SIDED_POINTS, nodes);
    const table = (weights: number[]): Address =>
      space.table(weights.length, (k: number): number => weights[k] / cell ** order);
    const sided = Array.from({ length: DIFFERENCE_REACH }, (_: unknown, depth: number): number[] =>
      differenceWeights(points, depth, order),
    );
    this.differences = space.record(DIFFERENCES, {
      central: table(differenceWeights(2 * DIFFERENCE_REACH + 1, DIFFERENCE_REACH, order).slice(DIFFERENCE_REACH + 1)),
      sided: table(sided.flat()),
      points,
      parity: order === 1 ? -1 : 1,
    }).address;
  }

  /** It overwrites the source's ghosts. */
  apply(out: Address, source: Address): void {
    const { mesh, axis, differences } = this;
    if (mesh.sides[axis === "x" ? 0 : 2] === "periodic") mesh.fillEnds(source, axis, DIFFERENCE_REACH, Content.Field);
    else if (axis === "y") mesh.fetchRows(source, DIFFERENCE_REACH);
    kernel.differentiateAlong(mesh, { out, source, alongX: axis === "x", differences });
  }
}
