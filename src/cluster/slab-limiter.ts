// The limiter's blocks that lie across ranks. Their sums are passed up from rank to rank, so that they are added in the
// order of the rows, and the rank where a block ends sends the finished sums back.
import type { Problem } from "../config/problem.js";
import { Limiter } from "../methods/limiter.js";
import type { Field } from "../models/field.js";
import type { Address } from "../runtime/kernels.js";
import { ownerOf } from "./partition.js";
import type { SlabMesh } from "./slab-mesh.js";
import type { Message } from "./team.js";

/** As in assembly/limit.ts. */
const SUMS_DOUBLES = 8;

export class SlabLimiter extends Limiter {
  /** For the band of blocks that enters from below, and the one that leaves above. */
  private readonly sums: readonly Address[];

  constructor(
    problem: Problem,
    private readonly slab: SlabMesh,
    field: Field,
  ) {
    super(problem, slab, field);
    this.sums = [0, 1].map((): Address => slab.space.reserve(8 * SUMS_DOUBLES * Math.ceil(slab.nx / 2)));
  }

  protected override limitBands(size: number, low: number, high: number): void {
    const { space, grid, team, bounds, nx, ny, firstRow, allRows, tallies } = this.slab;
    const { rank } = team;
    const below = Math.min(ny, (size - (firstRow % size)) % size);
    const lastRow = firstRow + ny;
    const goesOn = lastRow < allRows && lastRow % size !== 0;
    const above = goesOn ? Math.min(ny - below, lastRow % size) : 0;
    space.run(
      "limitBlocks",
      Math.ceil((ny - below - above) / size),
      grid,
      this.field.array,
      below,
      size,
      low,
      high,
      tallies,
    );

    const [entering, leaving] = this.sums.map(
      (address: Address): Float64Array =>
        space.doubles.subarray(address / 8, address / 8 + SUMS_DOUBLES * Math.ceil(nx / size)),
    );
    const across = (sums: Float64Array, j: number, rows: number, settles: 0 | 1): void =>
      space.kernels.limitPartOfBand(
        grid,
        this.field.array,
        j,
        rows,
        size,
        low,
        high,
        sums.byteOffset,
        settles,
        tallies,
      );
    const when = (isSo: boolean, peer: number, values: Float64Array): Message[] => (isSo ? [{ peer, values }] : []);
    const passesThrough = goesOn && below === ny;
    if (above > 0) across(leaving.fill(0), ny - above, above, 0);
    team.exchange(when(above > 0, rank + 1, leaving), when(below > 0, rank - 1, entering));
    if (below > 0) across(entering, 0, below, 0);
    if (passesThrough) team.exchange(when(true, rank + 1, entering), []);

    const starter = below > 0 && !passesThrough ? ownerOf(bounds, firstRow - (firstRow % size)) : rank;
    const finished = Array.from(
      { length: rank - starter },
      (_: unknown, k: number): Message => ({ peer: starter + k, values: entering }),
    );
    const ender = ownerOf(bounds, size * Math.ceil(lastRow / size) - 1);
    team.exchange(finished, when(goesOn, ender, passesThrough ? entering : leaving));
    if (below > 0) across(entering, 0, below, 1);
    if (above > 0) across(leaving, ny - above, above, 1);
  }
}
