// A prescribed velocity during a step, as a polynomial through samples of it.
import type { Scheme } from "../../../problem/scheme.js";
import type { Mesh } from "../../../runtime/mesh.js";
import { Velocity } from "../../../runtime/velocity.js";
import { Motion } from "../../../state/motion.js";

/** Where in its span a flow is sampled. The last is irrational, so that no periodic flow hides from all four. */
export const SAMPLE_SHARES = [0, 1 / 2, 1, (Math.SQRT2 - 1) / 2] as const;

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
  private holdsMean = false;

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
    this.holdsMean = false;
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
  mean(): Velocity {
    const { share } = this;
    const [start, middle, end] = this.velocities;
    if (this.holdsMean) return end;
    this.holdsMean = true;
    const [byMiddle, byEnd] = [share * (2 - (4 * share) / 3), share * ((2 * share) / 3 - 1 / 2)];
    for (const [k, out] of end.arrays.entries())
      this.mesh.combine(out, 0, 1 - byMiddle - byEnd, start.arrays[k], byMiddle, middle.arrays[k], byEnd, out);
    end.measurePeaks();
    end.fillHalos(this.halo);
    return end;
  }
}
