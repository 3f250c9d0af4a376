// Takes arrays from one grid to another of the same domain, by Lagrange's interpolation.
import { interpolationWeights } from "../../numerics/stencils.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { TAPS } from "../../runtime/generated/records.js";
import type { Address, AddressOf } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Workspace } from "../../runtime/workspace.js";

const POINTS = 8;
/** A rank's rows of the two grids cover nearly the same band, so its stencils reach no more rows than this past its own. */
const REACH = 16;

/** An axis's nodes in all, and those that are here. */
type Nodes = readonly [all: number, first: number, count: number];

function reserveTaps(
  space: Workspace,
  [oldNodes, oldFirst]: Nodes,
  [newNodes, newFirst, count]: Nodes,
): AddressOf<"Taps"> {
  const table = space.reserve(8 * (POINTS + 1) * (count + 1));
  space.whenOpen((): void => {
    for (let k = 0; k < count; k++) {
      const position = ((newFirst + k + 0.5) * oldNodes) / newNodes - 0.5;
      const before = Math.floor(position);
      const entry = [before + 1 - POINTS / 2 - oldFirst, ...interpolationWeights(POINTS, position - before)];
      space.doubles.set(entry, table / 8 + k * entry.length);
    }
  });
  return space.record(TAPS, { table, count: POINTS }).address;
}

export class Resampler {
  private readonly alongX: AddressOf<"Taps">;
  private readonly alongY: AddressOf<"Taps">;

  constructor(
    private readonly from: Mesh,
    private readonly to: Mesh,
  ) {
    const { space } = from;
    this.alongX = reserveTaps(space, [from.nx, 0, from.nx], [to.nx, 0, to.nx]);
    this.alongY = reserveTaps(space, [from.allRows, from.firstRow, from.ny], [to.allRows, to.firstRow, to.ny]);
    space.needScratch(8 * (from.nx + 2 * POINTS + 2));
  }

  /** out = scale times the source, which needs four ghosts at a wall. */
  apply(out: Address, source: Address, scale = 1): void {
    const { from, to, alongX, alongY } = this;
    from.fetchRows(source, REACH);
    kernel.resample(to, { out, from: from.grid, source, scale, alongX, alongY });
  }
}
