// The error of alternating terms with transport. If the two commuted, and the terms were steady, what those add in the second
// half of a step would be what they added in the first, carried along by the flow. The gap between the two is the measure.
import type { Method, Transport } from "../../methods/method.js";
import { Paths } from "../../methods/paths.js";
import { type SchemeRecord, schemeRecord } from "../../methods/scheme-record.js";
import type { Increment } from "../../physics/term.js";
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

type MeanAndSpread = readonly [mean: number, spread: number];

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
  /** Transient arrays, for one field at a time. */
  private readonly gaps: Address;
  private readonly moves: Address;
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
    [this.gaps, this.moves] = [mesh.transient(0), mesh.transient(1)];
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
    for (const each of this.all) {
      const { field, added } = each.increment;
      mesh.fillHalo(each.first, mesh.halo, Content.Field, this.still.address);
      this.paths.carry(this.gaps, each.first, this.scheme, 0, field.compressed);
      mesh.combine(this.gaps, 0, 1, added, -1, this.gaps);
      const [gap, second] = [this.meanAndSpread(this.gaps), this.meanAndSpread(added)];
      each.ofField = this.againstField(each.increment, gap, second);
      const ofActivity = [this.againstActivity(each, gap[1], second[1])];
      [each.ofDamping, each.ofWaves] = this.damps(each.increment, dt) ? [ofActivity, []] : [[], ofActivity];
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

  private againstField({ field, hasRate }: Increment, gap: MeanAndSpread, second: MeanAndSpread): Gap[] {
    const [mean, spread] = this.meanAndSpread(field.array);
    // With what was added, so that a field which is passing through zero is judged by its size a moment before.
    const size = field.scale * spread + second[1];
    const level = Math.abs(field.reference + field.scale * mean) + Math.abs(second[0]);
    const share = hasRate || field.terms?.forcing ? OF_FIELD.driven : OF_FIELD.linear;
    return [
      [Math.abs(gap[0]), share * (level + size)],
      [gap[1], share * size],
    ];
  }

  /** It leaves in `moves` what transport and any kicks have done. */
  private againstActivity({ increment: { field, added }, first }: Measured, gap: number, second: number): Gap {
    const { mesh, moves } = this;
    this.rollback.changeOf(field, moves);
    const net = mesh.sizeOf(moves);
    mesh.combine(moves, 0, 1, moves, -1, first, -1, added);
    const moved = mesh.sizeOf(moves);
    const share = field.terms?.forcing ? OF_ACTIVITY.forced : OF_ACTIVITY.unforced;
    // There is nothing to split where the terms act alone.
    return [Math.min(gap, moved, STEADY * net), share * (2 * second + moved)];
  }

  /** Whether the terms mostly undo what transport does. It overwrites `gaps`. */
  private damps({ field, mayOscillate }: Increment, dt: number): boolean {
    const { mesh, gaps, moves } = this;
    const width = Math.min(mesh.nx * mesh.dx, mesh.allRows > 1 ? mesh.allRows * mesh.dy : Infinity);
    if (!mayOscillate || (field.terms?.diffusion ?? 0) * dt * (Math.PI / width) ** 2 > DAMPED) return true;
    // Two unit vectors that are over 120 degrees apart add up to less than one.
    mesh.combine(gaps, 0, 1 / (mesh.sizeOf(gaps) + 1e-290), gaps, 1 / (mesh.sizeOf(moves) + 1e-290), moves);
    return mesh.sizeOf(gaps) < 1;
  }

  private meanAndSpread(array: Address): MeanAndSpread {
    const { mesh } = this;
    const { sum, squares, min, max } = mesh.summarize(array);
    const [mean, meanSquare] = [sum / mesh.nodes, squares / mesh.nodes];
    if (meanSquare > Math.max(2 * mean * mean, 1e-280) && meanSquare < Infinity)
      return [mean, Math.sqrt(meanSquare - mean * mean)];
    return [mean, max > min ? mesh.rootMeanSquare(array, Math.max(max - min, 1e-290), -mean) : 0];
  }
}
