import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import { SPECTRA } from "../../runtime/records.js";
import type { Velocity } from "../../runtime/velocity.js";
import { POINT_BYTES, reserveTwiddles } from "./twiddles.js";

/** As in assembly/spectral/fft.ts. */
export const LINE_PADDING = 1344;

/** The bytes from one line of so many rows to the next. An odd number of groups keeps the lines out of each other's cache sets. */
export function partBytes(rows: number): number {
  return 4 * (Math.ceil(rows / 4) | 1) * POINT_BYTES;
}

/** Spectral solves of -lap(psi) = source - mean(source), periodic in x and y. */
export class PlanePoisson {
  protected readonly spectra: Address;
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
    space.needScratch(4 * (POINT_BYTES * Math.max(nx, allRows) + LINE_PADDING));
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
    const { space, grid } = mesh;
    space.run("transformRows", this.rowGroups, grid, spectra, source);
    this.solveLines(scale / unitU, scale / unitV);
    space.run("restoreRows", this.rowGroups, grid, spectra, velocity.address, mesh.tallies);
    velocity.setPeaks(mesh.peak(0), mesh.peak(2));
  }

  protected solveLines(scaleU: number, scaleV: number): void {
    this.mesh.space.run("solveColumns", this.lines, this.mesh.grid, this.spectra, scaleU, scaleV);
  }
}
