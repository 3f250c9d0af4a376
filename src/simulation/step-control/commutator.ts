// The error of alternating terms with transport. If the two commuted, and the terms were steady, what those add in the second
// half of a step would be what they added in the first, carried along by the flow. The gap between the two is the measure.
import type { Method, Transport } from "../../methods/method.js";
import { Paths } from "../../methods/paths.js";
import { type SchemeRecord, schemeRecord } from "../../methods/scheme-record.js";
import type { Increment } from "../../physics/term.js";
import { sizeOf } from "../../physics/terms/propagators.js";
import { Content } from "../../runtime/generated/constants.js";
import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import { Velocity } from "../../runtime/velocity.js";

/** The gap that is aimed at, as a share of the field. Terms that are solved exactly, and only damp or turn waves, are allowed more. */
const TOLERANCE = { driven: 0.004, linear: 0.02 };
const CARRYING = { interpolation: "linear", reconstruction: "linear", order: 5 } as const;

interface Measured {
  readonly increment: Increment;
  readonly tolerance: number;
  readonly first: Address;
  /** The gap's mean and the rest of it, and what each is judged against. */
  gaps: readonly [number, number];
  sizes: readonly [number, number];
}

export class Commutator {
  readonly paths: Paths;
  private readonly mesh: Mesh;
  private readonly all: readonly Measured[];
  private readonly scheme: SchemeRecord;
  /** A flow at rest, which makes every edge a mirror. */
  private readonly still: Velocity;

  constructor(transport: Transport, method: Method, increments: readonly Increment[]) {
    const { mesh } = transport.state;
    const zeros = mesh.rows(1);
    this.mesh = mesh;
    this.paths = new Paths(transport, method);
    this.scheme = schemeRecord(mesh.space, CARRYING);
    this.still = new Velocity(mesh, zeros, zeros, 0, 0);
    this.all = increments.map((increment: Increment): Measured => {
      const { terms } = increment.field;
      const tolerance = increment.hasRate || terms?.forcing ? TOLERANCE.driven : TOLERANCE.linear;
      return { increment, tolerance, first: mesh.array(), gaps: [0, 0], sizes: [0, 0] };
    });
  }

  /** Call this after the first half. */
  keepFirst(): void {
    for (const { increment, first } of this.all) this.mesh.combine(first, 0, 1, increment.added);
  }

  /** Call this after the second. */
  measure(): void {
    const { mesh } = this;
    const gap = mesh.transient();
    for (const each of this.all) {
      const { field, added } = each.increment;
      mesh.fillHalo(each.first, mesh.halo, Content.Field, this.still.address);
      this.paths.carry(gap, each.first, this.scheme, 0, field.compressed);
      mesh.combine(gap, 0, 1, added, -1, gap);
      each.gaps = this.meanAndSpread(gap);
      const [mean, spread] = this.meanAndSpread(field.array);
      // With what was added, so that a field which is passing through zero is judged by its size a moment before.
      const size = field.scale * spread + this.meanAndSpread(added)[1];
      each.sizes = [Math.abs(field.reference + field.scale * mean) + sizeOf(mesh, added) + size, size];
    }
  }

  /** By how many times the gap is over what is aimed at. A large mean would hide the rest, so each is judged apart. */
  excess(dt: number): number {
    let excess = 0;
    for (const { increment, tolerance, gaps, sizes } of this.all)
      for (const [k, gap] of gaps.entries())
        excess = Math.max(
          excess,
          gap && Math.abs(gap) / (tolerance * sizes[k] + increment.slack(dt) + Number.MIN_VALUE),
        );
    return excess;
  }

  private meanAndSpread(array: Address): [number, number] {
    const { mesh } = this;
    const { sum, squares, min, max } = mesh.summarize(array);
    const [mean, meanSquare] = [sum / mesh.nodes, squares / mesh.nodes];
    if (meanSquare > Math.max(2 * mean * mean, 1e-280) && meanSquare < Infinity)
      return [mean, Math.sqrt(meanSquare - mean * mean)];
    return [mean, max > min ? mesh.rootMeanSquare(array, Math.max(max - min, 1e-290), -mean) : 0];
  }
}
