// The velocity during a step, as a polynomial in time. assembly/characteristics/trace.ts turns it into feet.
import type { Scheme } from "../problem/problem.js";
import { BothTally } from "../runtime/generated/constants.js";
import { MOTION } from "../runtime/generated/records.js";
import { type AddressOf, NO_RECORD } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import type { Struct } from "../runtime/records.js";
import { Velocity } from "../runtime/velocity.js";

/** The most ghosts that tracing reads. */
export const MOST_TRACING_HALO = 8;
/** Where in its span a flow is sampled. The last is irrational, so that no periodic flow hides from all four. */
export const SAMPLE_SHARES = [0, 1 / 2, 1, (Math.SQRT2 - 1) / 2] as const;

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

/** A velocity that depends on the field, given with its first two time derivatives. */
export class Forecast extends Motion {
  /** The step whose CFL number, with the velocity's growth allowed for, is `cfl`. */
  longestStep(cfl: number): number {
    const [now, change] = this.velocities;
    return (2 * cfl) / (now.rate + Math.sqrt(now.rate * now.rate + 4 * cfl * change.rate));
  }

  /**
   * Where the velocity oscillates at about `frequency`, its third derivative is known from its first. That is folded
   * into the parabola so that the feet at the very end are right, which suits sub-steps alone.
   */
  cover(dt: number, frequency = 0): void {
    const [now, change] = this.velocities;
    this.record.set("curveBySecond", -((frequency * dt * dt) ** 2) / 8);
    this.begin(dt, now.peakU + dt * change.peakU, now.peakV + dt * change.peakV);
    this.record.set("slopeBySecond", dt * dt);
    this.record.set("curveByThird", (dt * dt * dt) / 2);
  }
}

function reserveSamples(mesh: Mesh, steady: boolean): Velocity[] {
  const first = new Velocity(mesh);
  if (steady) return [first, first, first];
  // The kernels read the spare sample just before they write the fluxes, so the two share arrays.
  return [first, new Velocity(mesh), new Velocity(mesh), new Velocity(mesh, mesh.transient(0), mesh.transient(1))];
}

/** A prescribed velocity: the cubic through samples at SAMPLE_SHARES of a span of time. */
export class SampledMotion extends Motion {
  /** The step's share of the span. */
  private share = 1;

  constructor(mesh: Mesh, scheme: Scheme, steady: boolean) {
    super(mesh, scheme, reserveSamples(mesh, steady));
  }

  cover(dt: number, span: number): void {
    const { record, velocities } = this;
    let [peakU, peakV] = [0, 0];
    for (const velocity of velocities) {
      peakU = Math.max(peakU, velocity.peakU);
      peakV = Math.max(peakV, velocity.peakV);
    }
    this.begin(dt, peakU, peakV);
    if (velocities[0] === velocities[1]) return;
    // The samples' times, as shares of the step.
    const end = span / dt;
    this.share = dt / span;
    const middle = SAMPLE_SHARES[1] * end;
    const spare = SAMPLE_SHARES[3] * end;
    const byMiddle = dt / (middle * (middle - end));
    const byEnd = dt / (end * (end - middle));
    const bySpare = 1 / (spare * (spare - middle) * (spare - end));
    record.set("sharedPart", 1);
    record.set("slopeBySecond", -end * byMiddle);
    record.set("slopeByThird", -middle * byEnd);
    record.set("curveBySecond", byMiddle);
    record.set("curveByThird", byEnd);
    record.set("spareAt", spare);
    record.set("cubic1", middle * end * bySpare);
    record.set("cubic2", -(middle + end) * bySpare);
    record.set("cubic3", bySpare);
  }

  /** Overwrites the last sample with the mean, over the step, of the parabola through the three. */
  spendOnMean(): Velocity {
    const { share } = this;
    const [start, middle, end] = this.velocities;
    const [byMiddle, byEnd] = [share * (2 - (4 * share) / 3), share * ((2 * share) / 3 - 1 / 2)];
    for (const [k, out] of end.arrays.entries())
      this.mesh.combine(out, 0, 1 - byMiddle - byEnd, start.arrays[k], byMiddle, middle.arrays[k], byEnd, out);
    this.mesh.measure(end.u, end.v);
    end.setPeaks(this.mesh.peak(BothTally.FirstPeak), this.mesh.peak(BothTally.SecondPeak));
    end.fillHalos(this.halo);
    return end;
  }
}
