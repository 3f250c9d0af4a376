import { Content } from "./generated/constants.js";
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
    private readonly mesh: Mesh,
    public u: Address = mesh.array(),
    public v: Address = mesh.array(),
    uStride: number = mesh.stride,
    vStride: number = mesh.stride,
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
    this.mesh.fillHalo(this.u, width, Content.Velocity, this.address);
    this.mesh.fillHalo(this.v, width, Content.Velocity, this.address);
  }

  /** Takes other arrays. */
  point(u: Address, v: Address): void {
    [this.u, this.v] = [u, v];
    this.arrays.splice(0, 2, u, v);
    this.record.set("u", u);
    this.record.set("v", v);
  }

  setPeaks(peakU: number, peakV: number): void {
    this.peakU = peakU;
    this.peakV = peakV;
    this.record.set("peakU", peakU);
    this.record.set("peakV", peakV);
  }
}
