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
import type { Rollback } from "./rollback.js";

/** The gap that is aimed at, as a share of the field. Terms that only damp or turn its own waves are allowed more. */
const OF_FIELD = { driven: 0.004, linear: 0.02 };
/** And as a share of all that the parts of the step do, which a steady background does not swell. A forcing's kicks do. */
const OF_ACTIVITY = { forced: 0.03, unforced: 0.07 };
/** A state that changes this many times less than transport moves it is steady, and no error builds up in it. */
const STEADY = 100;
/** Diffusion that takes this share from a half wave across the domain in a step counts as damping, whatever else the terms do. */
const DAMPED = 0.05;
const CARRYING = { interpolation: "linear", reconstruction: "linear", order: 5 } as const;

/** An error, and how much of it is aimed at. */
type Gap = readonly [error: number, allowed: number];

interface Measured {
  readonly increment: Increment;
  readonly first: Address;
  /** Against the field: for its mean, and for the rest, which a large mean would hide. */
  ofField: readonly Gap[];
  /** Against the activity. It is in the first list if the terms mostly undo what transport does, and otherwise in the second. */
  ofDamping: readonly Gap[];
  ofWaves: readonly Gap[];
}

export class Commutator {
  readonly paths: Paths;
  private readonly mesh: Mesh;
  private readonly all: readonly Measured[];
  private readonly work: readonly Address[];
  private readonly scheme: SchemeRecord;
  /** A flow at rest, which makes every edge a mirror. */
  private readonly still: Velocity;

  constructor(
    transport: Transport,
    method: Method,
    increments: readonly Increment[],
    private readonly rollback: Rollback,
  ) {
    const { mesh } = transport.state;
    const zeros = mesh.rows(1);
    this.mesh = mesh;
    this.work = [mesh.transient(0), mesh.transient(1)];
    this.paths = new Paths(transport, method);
    this.scheme = schemeRecord(mesh.space, CARRYING);
    this.still = new Velocity(mesh, zeros, zeros, 0, 0);
    this.all = increments.map(
      (increment: Increment): Measured => ({ increment, first: mesh.array(), ofField: [], ofDamping: [], ofWaves: [] }),
    );
  }

  /** Call this after the first half. */
  keepFirst(): void {
    for (const { increment, first } of this.all) this.mesh.combine(first, 0, 1, increment.added);
  }

  /** Call this after the second. */
  measure(dt: number): void {
    const { mesh } = this;
    const [work, change] = this.work;
    for (const each of this.all) {
      const { field, added, hasRate } = each.increment;
      const isForced = field.terms?.forcing !== undefined;
      mesh.fillHalo(each.first, mesh.halo, Content.Field, this.still.address);
      this.paths.carry(work, each.first, this.scheme, 0, field.compressed);
      mesh.combine(work, 0, 1, added, -1, work);
      const [gapMean, gap] = this.meanAndSpread(work);
      const [mean, spread] = this.meanAndSpread(field.array);
      const [secondMean, second] = this.meanAndSpread(added);
      // With what was added, so that a field which is passing through zero is judged by its size a moment before.
      const size = field.scale * spread + second;
      const share = hasRate || isForced ? OF_FIELD.driven : OF_FIELD.linear;
      const level = Math.abs(field.reference + field.scale * mean) + Math.abs(secondMean);
      each.ofField = [
        [Math.abs(gapMean), share * (level + size)],
        [gap, share * size],
      ];

      this.rollback.changeOf(field, change);
      const net = sizeOf(mesh, change);
      mesh.combine(change, 0, 1, change, -1, each.first, -1, added);
      const moved = sizeOf(mesh, change);
      // There is nothing to split where the terms act alone.
      const error = Math.min(gap, moved, STEADY * net);
      const gaps: Gap[] = [[error, (isForced ? OF_ACTIVITY.forced : OF_ACTIVITY.unforced) * (2 * second + moved)]];
      const width = Math.min(mesh.nx * mesh.dx, mesh.allRows > 1 ? mesh.allRows * mesh.dy : Infinity);
      let damps = (field.terms?.diffusion ?? 0) * dt * (Math.PI / width) ** 2 > DAMPED;
      if (!damps && error > 1e-280) {
        // Two unit vectors that are over 120 degrees apart add up to less than one.
        mesh.combine(work, 0, 1 / gap, work, 1 / moved, change);
        damps = sizeOf(mesh, work) < 1;
      }
      [each.ofDamping, each.ofWaves] = damps ? [gaps, []] : [[], gaps];
    }
  }

  /** By how many times the gap is over what is aimed at. */
  excess(against: "ofField" | "ofDamping" | "ofWaves", dt: number): number {
    let excess = 0;
    for (const each of this.all)
      for (const [error, allowed] of each[against])
        excess = Math.max(excess, error / (allowed + each.increment.slack(dt) + Number.MIN_VALUE));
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
