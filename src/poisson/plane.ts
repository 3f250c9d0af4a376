import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import { SPECTRA } from "../runtime/records.js";
import type { Velocity } from "../runtime/velocity.js";
import { POINT_BYTES, reserveTwiddles } from "./twiddles.js";

/** As in assembly/fft.ts. */
const LINE_PADDING = 1344;

/** Spectral solves of -lap(psi) = source - mean(source), periodic in x and y. */
export class PlanePoisson {
  private readonly spectra: Address;
  private readonly rowGroups: number;
  private readonly lines: number;

  constructor(private readonly mesh: Mesh) {
    const { space, nx, ny, dx, dy } = mesh;
    this.rowGroups = Math.ceil(ny / 4);
    this.lines = Math.floor(nx / 4) + 1;
    // An odd number of groups keeps the lines out of each other's cache sets.
    const lineStride = 4 * (this.rowGroups | 1) * POINT_BYTES;
    this.spectra = space.record(SPECTRA, {
      twiddlesX: reserveTwiddles(space, nx),
      twiddlesY: reserveTwiddles(space, ny),
      ofU: space.reserve(this.lines * lineStride),
      ofV: space.reserve(this.lines * lineStride),
      lineStride,
      unitX: (2 * Math.PI) / (nx * dx),
      unitY: (2 * Math.PI) / (ny * dy),
    }).address;
    space.needScratch(4 * (POINT_BYTES * Math.max(nx, ny) + LINE_PADDING));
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
    space.run("solveColumns", this.lines, grid, spectra, scale / unitU, scale / unitV);
    space.run("restoreRows", this.rowGroups, grid, spectra, velocity.address, mesh.tallies);
    velocity.setPeaks(mesh.peak(0), mesh.peak(2));
  }
}
