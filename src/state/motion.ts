// The velocity during a step, as a polynomial in time. assembly/characteristics/trace.ts turns it into feet.
import type { Scheme } from "../problem/scheme.js";
import { MOTION } from "../runtime/generated/records.js";
import { type AddressOf, NO_RECORD } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import type { Struct } from "../runtime/records.js";
import type { Velocity } from "../runtime/velocity.js";

/** The most ghosts that tracing reads. */
export const MOST_TRACING_HALO = 8;

export abstract class Motion {
  readonly address: AddressOf<"Motion">;
  /** The terms in the series of the feet. */
  order: number;
  /** Whether values grow or shrink along characteristics. */
  divergent = false;
  /** Bounds on each component over the step, in cells per unit time. */
  peakU = 0;
  peakV = 0;
  /** The step's CFL number. */
  cfl = 0;
  protected readonly record: Struct<"Motion">;
  private readonly upwindHalo: number;

  constructor(
    protected readonly mesh: Mesh,
    { order, tracing }: Scheme,
    readonly velocities: readonly Velocity[],
  ) {
    const [first, second, third, spare = NO_RECORD] = velocities.map(
      ({ address }: Velocity): AddressOf<"Velocity"> => address,
    );
    this.record = mesh.space.record(MOTION, { first, second, third, spare });
    this.address = this.record.address;
    this.order = tracing;
    this.upwindHalo = (order + 1) >> 1;
  }

  /** The ghosts that the velocities need: for tracing, for the upwind choice, and to measure divergence. */
  get halo(): number {
    return Math.max((this.divergent ? 2 : 1) * this.order, this.upwindHalo, 4);
  }

  protected begin(dt: number, peakU: number, peakV: number): void {
    this.record.set("dt", dt);
    this.record.set("order", this.order);
    this.record.set("divergent", Number(this.divergent));
    this.peakU = peakU;
    this.peakV = peakV;
    this.cfl = dt * (peakU + peakV);
  }
}
