import { BothTally, Content } from "./generated/constants.js";
import { VELOCITY } from "./generated/records.js";
import type { Address, AddressOf } from "./kernels.js";
import type { Mesh } from "./mesh.js";
import type { Struct } from "./records.js";

/** A velocity on the grid, in cells per unit time, with a bound on each component. */
export class Velocity {
  readonly address: AddressOf<"Velocity">;
  readonly arrays: [Address, Address];
  peakU = 0;
  peakV = 0;
  private readonly record: Struct<"Velocity">;

  /** A stride of zero makes one row serve every row. */
  constructor(
    protected readonly mesh: Mesh,
    public u: Address = mesh.array(),
    public v: Address = mesh.array(),
    private readonly uStride: number = mesh.stride,
    private readonly vStride: number = mesh.stride,
  ) {
    this.record = mesh.space.record(VELOCITY, { u, v, uStride, vStride });
    this.address = this.record.address;
    this.arrays = [u, v];
  }

  /** The CFL number of a unit step. */
  get rate(): number {
    return this.peakU + this.peakV;
  }

  /** The peaks must have been set. */
  fillHalos(width: number): void {
    const { mesh, u, v, address } = this;
    // A flux's mirror image is odd, and a field's is even.
    const [across, along] = mesh.isFreeSlip ? [Content.Flux, Content.Field] : [Content.Velocity, Content.Velocity];
    mesh.fillEnds(u, "x", width, across, address);
    mesh.fillEnds(u, "y", width, along, address);
    mesh.fillEnds(v, "x", width, along, address);
    mesh.fillEnds(v, "y", width, across, address);
  }

  /** A copy at every node, in the problem's units. */
  read(): { u: Float64Array; v: Float64Array } {
    const { mesh } = this;
    const copy = (array: Address, stride: number, unit: number): Float64Array => {
      if (stride !== 0) return mesh.read(array, 0, unit);
      const [row, values] = [mesh.read(array, 0, unit, 0, 1), new Float64Array(mesh.nx * mesh.ny)];
      for (let j = 0; j < mesh.ny; j++) values.set(row, j * mesh.nx);
      return values;
    };
    return { u: copy(this.u, this.uStride, mesh.dx), v: copy(this.v, this.vStride, mesh.dy) };
  }

  /** Takes other arrays. */
  point(u: Address, v: Address): void {
    [this.u, this.v] = [u, v];
    this.arrays.splice(0, 2, u, v);
    this.record.set("u", u);
    this.record.set("v", v);
  }

  measurePeaks(): void {
    const { mesh } = this;
    mesh.measure(this.u, this.v);
    this.setPeaks(mesh.peak(BothTally.FirstPeak), mesh.peak(BothTally.SecondPeak));
  }

  setPeaks(peakU: number, peakV: number): void {
    this.peakU = peakU;
    this.peakV = peakV;
    this.record.set("peakU", peakU);
    this.record.set("peakV", peakV);
  }
}
