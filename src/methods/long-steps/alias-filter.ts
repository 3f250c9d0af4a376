// A flow that stretches the field makes waves too short for the grid, and sampling them at the feet brings them back
// as longer ones. With linear weights that feeds on itself, unless the shortest waves are damped after each step.

import { Content, FILTER_HALO, StretchTally } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { type Address, type AddressOf, NO_RECORD } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Field } from "../../state/field.js";
import type { Flow } from "../../state/flow.js";
import type { Transport } from "../method.js";

/** The filter's strength over a step's stretch, which is the logarithm of the factor by which it draws a line out. */
const STRENGTH_BY_STRETCH = 1.5;
/** Past this stretch even long waves come back, which no filter cures. */
const MOST_STRETCH = 0.75;

export class AliasFilter {
  private readonly isLinear: boolean;
  private stretchRate = Number.NaN;
  private readonly mesh: Mesh;
  private readonly flow: Flow;

  constructor({ scheme, state: { mesh }, flow }: Transport) {
    [this.mesh, this.flow] = [mesh, flow];
    this.isLinear = scheme.interpolation === "linear";
    mesh.transient();
  }

  /** Measures the flow of the step that is planned, and returns the longest that is stable in it. */
  longestStep(): number {
    const { mesh, flow } = this;
    if (!(flow.steady && this.stretchRate >= 0)) {
      kernel.measureStretch(mesh, { velocity: flow.upwind.address });
      this.stretchRate = Math.sqrt(mesh.peak(StretchTally.PeakSquared));
    }
    return MOST_STRETCH / this.stretchRate;
  }

  /** WENO damps these waves by itself. Translation, rigid rotation and shear stretch nothing, and are left alone. */
  apply(field: Field, values: Address, dt: number, clip: AddressOf<"Clip">): void {
    const { mesh, flow } = this;
    const strength = Math.min(1, STRENGTH_BY_STRETCH * this.stretchRate * dt);
    if (!this.isLinear || strength === 0) return;
    const between = mesh.transient();
    field.fillEnds(values, "x", FILTER_HALO, Content.Field, flow.upwind);
    kernel.filterAlong(mesh, { out: between, source: values, strength, alongX: true, clip: NO_RECORD });
    field.fillEnds(between, "y", FILTER_HALO, Content.Field, flow.upwind);
    kernel.filterAlong(mesh, { out: values, source: between, strength, alongX: false, clip });
  }
}
