import { BothTally, LINE_PADDING, POINT } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { SPECTRA } from "../../runtime/generated/records.js";
import type { Address, AddressOf } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Velocity } from "../../runtime/velocity.js";
import { reserveTwiddles } from "./twiddles.js";

/** The bytes from one line of so many rows to the next. An odd number of groups keeps the lines out of each other's cache sets. */
export function partBytes(rows: number): number {
  return 4 * (Math.ceil(rows / 4) | 1) * POINT;
}

/** Spectral solves of -lap(psi) = source - mean(source), periodic in x and y. */
export class PlanePoisson {
  protected readonly spectra: AddressOf<"Spectra">;
  /** The spectra of u and v. */
  protected readonly arrays: readonly Address[];
  private readonly rowGroups: number;
  protected readonly lines: number;

  constructor(private readonly mesh: Mesh) {
    const { space, nx, ny, allRows, dx, dy } = mesh;
    this.rowGroups = Math.ceil(ny / 4);
    this.lines = Math.floor(nx / 4) + 1;
    const lineStride = partBytes(ny);
    this.arrays = [0, 1].map((): Address => space.reserve(this.lines * lineStride));
    this.spectra = space.record(SPECTRA, {
      twiddlesX: reserveTwiddles(space, nx),
      twiddlesY: reserveTwiddles(space, allRows),
      ofU: this.arrays[0],
      ofV: this.arrays[1],
      lineStride,
      unitX: (2 * Math.PI) / (nx * dx),
      unitY: (2 * Math.PI) / (allRows * dy),
    }).address;
    space.needScratch(4 * (POINT * Math.max(nx, allRows) + LINE_PADDING));
  }

  /** Sets `velocity` to `scale` times (psi_y, -psi_x), in cells per unit time unless other units are given. Its halos are left alone. */
  solve(
    source: Address,
    scale: number,
    velocity: Velocity,
    unitU: number = this.mesh.dx,
    unitV: number = this.mesh.dy,
  ): void {
    const { mesh, spectra } = this;
    kernel.transformRows(mesh, { spectra, source }, this.rowGroups);
    this.solveLines(scale / unitU, scale / unitV);
    kernel.restoreRows(mesh, { spectra, velocity: velocity.address }, this.rowGroups);
    velocity.setPeaks(mesh.peak(BothTally.FirstPeak), mesh.peak(BothTally.SecondPeak));
  }

  protected solveLines(scaleU: number, scaleV: number): void {
    kernel.solveColumns(this.mesh, { spectra: this.spectra, scaleU, scaleV }, this.lines);
  }
}
