// The field carried along characteristics over a step of any length. The step is cut into sub-steps
// short enough for the series of assembly/characteristics/trace.ts, and their feet are chained.

import type { Model } from "../../physics/models/model.js";
import type { Scheme } from "../../problem/problem.js";
import { Content, FeetTally } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import { Velocity } from "../../runtime/velocity.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import { type SchemeRecord, schemeRecord } from "../method.js";
import { AliasFilter } from "./alias-filter.js";

/** A sub-step is taken again if its last term is this many times what was aimed at. */
const LEEWAY = 3;
/** A sub-step no longer than a step of `flux` is always good enough. */
const SAFE_CFL = 0.8;
const MOST_SUB_STEPS = 100_000;
/** Where a divergent flow brings something in, the last term in cells that keeps the paths close to parabolas. */
const FED_LAST_TERM = 1e-4;
/** A path is seen to leave only where a sub-step ends. This second term, in cells, lets it stray a quarter as far between. */
const MOST_BEND = 1;
/** The ghosts that six-point interpolation reads about a foot one node outside. */
const FEET_HALO = 4;

/** The size, in cells, aimed at for the series' last term. The error is the term after, which is smaller again. */
function lastTermFor(model: Model, { nx, allRows }: Mesh): number {
  // A steady flow is traced only once.
  if (model.steady) return 1e-6;
  if (model.velocityOf !== undefined) return model.motion.order === 4 ? 3e-3 : 3e-2;
  // At a fixed CFL number the term falls as the cube of the cell size, and must for the order to show.
  return 1e-2 * Math.min(1, Math.max(1 / 64, (128 / Math.max(nx, allRows)) ** 3));
}

/** Each node's offset to its foot, held like a velocity. */
class Feet extends Velocity {
  /** Over a half where the path left through an open edge and came back. Zero if that is not tracked. */
  readonly exits: Address;

  constructor(mesh: Mesh, tracksExits: boolean) {
    super(mesh);
    this.exits = tracksExits ? mesh.array() : 0;
  }
}

/** Receives the field and the velocity at one of the step's stops. */
export type Visitor = (stop: number, values: Address, velocity: Velocity) => void;

export class LongFeet {
  /** The record for the interpolation that ends the step. */
  readonly scheme: SchemeRecord;
  /** The carried field: at each stop in turn, and finally at the step's end. */
  readonly values: Address;
  readonly filter: AliasFilter;
  /** Values on the way are only summed or solved for, and linear weights serve. */
  private readonly linear: SchemeRecord;
  /** These two take turns as a sub-step's feet and as those of all before it. */
  private readonly chain: Feet[];
  /** In a steady flow, the feet of each stop and of the end. */
  private readonly stored: readonly Feet[];
  private storedStep = Number.NaN;
  private readonly tolerance: number;
  /** The longest sub-step that the latest one suggests. */
  private reach = Infinity;
  private elapsed = 0;

  /** `stops` are shares of the step, rising from 0 to 1 at most. */
  constructor(
    scheme: Scheme,
    private readonly mesh: Mesh,
    private readonly field: Field,
    private readonly model: Model,
    private readonly stops: readonly number[],
  ) {
    this.scheme = schemeRecord(mesh.space, scheme, scheme.order + 1);
    this.linear = schemeRecord(mesh.space, { ...scheme, interpolation: "linear" }, scheme.order + 1);
    this.values = mesh.array();
    // A plasma's edges lie where it is all but empty.
    const feet = (): Feet => new Feet(mesh, mesh.hasOpenEdge && model.velocityOf === undefined);
    this.chain = [feet(), feet()];
    this.stored = model.steady ? [...stops, 1].map(feet) : [];
    this.filter = new AliasFilter(scheme, mesh, field, model);
    // Three terms make the feet spiral in to a vortex's centre, which swells it. The fourth needs no more of the flow.
    if (model.velocityOf && model.motion.order === 3) model.motion.order = 4;
    this.tolerance = lastTermFor(model, mesh);
  }

  keep(keep: CheckpointState): void {
    this.reach = keep("feet.reach", this.reach);
  }

  /** Fills `values` for the step's end, visiting each stop on the way. Returns false if that would take too many sub-steps. */
  carry(time: number, dt: number, visit?: Visitor): boolean {
    const { mesh, field, model, stops, stored } = this;
    this.scheme.set("epsilon", field.epsilon);
    field.fillHalo(field.array, mesh.halo, model.wind);
    const stores = model.steady && !this.isFed;
    const isStored = stores && dt === this.storedStep;
    // Stored feet then depend on the step alone, so a restored run finds the same ones.
    if (model.steady) this.reach = Infinity;
    this.elapsed = 0;
    let velocity = model.velocityAt(time, field.array);
    for (let k = 0; k <= stops.length; k++) {
      const share = stops[k] ?? 1;
      if (share > 0 && share !== stops[k - 1]) {
        if (!isStored && !this.traceTo(time, share * dt, velocity)) return false;
        if (!isStored && stores) this.store(stored[k]);
        if (!this.isFed) this.interpolate(stored[k] ?? this.chain[0], share === 1 ? this.scheme : this.linear);
        if (k < stops.length) velocity = model.velocityAt(time + share * dt, this.values);
      }
      if (k < stops.length) visit?.(k, share === 0 ? field.array : this.values, velocity);
    }
    this.filter.apply(this.values, dt);
    this.storedStep = stores ? dt : Number.NaN;
    return true;
  }

  /**
   * Whether a divergent flow brings something in. What it has made of that depends on when each path entered, which a
   * chain of feet forgets, so the field itself is carried from one sub-step to the next. In a flow that
   * is not resolved, that would compound the errors in its divergence.
   */
  private get isFed(): boolean {
    const { model, field } = this;
    return model.motion.divergent && field.crossesEdges && field.inflow !== 0 && !model.isRough?.(false);
  }

  /** Extends the chain, from the instant at which the velocity is `velocity`. */
  private traceTo(time: number, target: number, velocity: Velocity): boolean {
    const { mesh, model, chain } = this;
    const { motion } = model;
    let now = velocity;
    while (this.elapsed < target) {
      const longest = Math.min(
        model.longestLook,
        Math.max(this.reach, SAFE_CFL / Math.max(now.rate, motion.peakU + motion.peakV)),
      );
      const pieces = Math.max(1, Math.ceil((target - this.elapsed) / longest - 1e-9));
      if (!(pieces <= MOST_SUB_STEPS)) return false;
      const span = (target - this.elapsed) / pieces;
      const feet = chain[1];
      model.lookAhead(span);
      kernel.traceFeet(mesh, { motion: motion.address, node: 1, feet: feet.address });
      const excess = Math.max(
        mesh.peak(FeetTally.LastTerm) / (this.isFed ? FED_LAST_TERM : this.tolerance),
        feet.exits !== 0 && this.field.crossesEdges
          ? (mesh.peak(FeetTally.SecondTerm) / MOST_BEND) ** (motion.order / 2)
          : 0,
      );
      if (Number.isNaN(excess)) return false;
      this.reach = span * excess ** (-1 / motion.order);
      if (excess > LEEWAY && motion.cfl > SAFE_CFL * 1.01) continue;
      feet.setPeaks(mesh.peak(FeetTally.PeakX), mesh.peak(FeetTally.PeakY));
      if (this.isFed) this.carryOn(time + this.elapsed + span, span);
      else this.link();
      this.elapsed = pieces === 1 ? target : this.elapsed + span;
      if (pieces === 1) break;
      if (model.velocityOf !== undefined) this.interpolate(feet, this.linear);
      now = model.velocityAt(time + this.elapsed, this.values);
    }
    return true;
  }

  /** Joins the latest sub-step's feet to those before. */
  private link(): void {
    const { mesh, model, chain } = this;
    const [earlier, feet] = chain;
    if (this.elapsed > 0) {
      mesh.fetchForShift(feet.peakV, earlier.u, earlier.v, earlier.exits);
      kernel.extendFeet(mesh, {
        feet: feet.address,
        earlier: earlier.address,
        exits: feet.exits,
        earlierExits: earlier.exits,
      });
      feet.setPeaks(feet.peakU + earlier.peakU, feet.peakV + earlier.peakV);
    } else if (feet.exits !== 0) {
      mesh.combine(feet.exits, 0, 0, feet.u);
    }
    if (feet.exits !== 0) mesh.fillHalo(feet.exits, FEET_HALO, Content.Field, model.wind.address, 1);
    feet.fillHalos(FEET_HALO);
    chain.reverse();
  }

  /** Carries the values through the latest sub-step, which ends at `end`. */
  private carryOn(end: number, span: number): void {
    const { mesh, field, model, values } = this;
    // With no chain, its arrays are free.
    const [{ u: before }, feet] = this.chain;
    mesh.combine(before, 0, 1, this.elapsed > 0 ? values : field.array);
    field.fillHalo(before, mesh.halo, model.wind);
    feet.fillHalos(FEET_HALO);
    this.interpolate(feet, this.scheme, before, 0);
    const arrival = model.velocityAt(end, values);
    if (!model.steady) arrival.fillHalos(FEET_HALO);
    kernel.admitInflow(mesh, { out: values, feet: feet.address, arrival: arrival.address, span, inflow: field.inflow });
  }

  private store(copy: Feet): void {
    const [feet] = this.chain;
    this.mesh.combine(copy.u, 0, 1, feet.u);
    this.mesh.combine(copy.v, 0, 1, feet.v);
    if (copy.exits !== 0) this.mesh.combine(copy.exits, 0, 1, feet.exits);
    copy.setPeaks(feet.peakU, feet.peakV);
    copy.fillHalos(FEET_HALO);
  }

  private interpolate(
    feet: Feet,
    scheme: SchemeRecord,
    source: Address = this.field.array,
    exits: Address = feet.exits,
  ): void {
    const { mesh, field } = this;
    const { divergent } = this.model.motion;
    mesh.fetchForFeet(feet, source);
    kernel.interpolateFar(mesh, {
      scheme: scheme.address,
      field: source,
      feet: feet.address,
      exits,
      out: this.values,
      inflow: field.inflow,
      divergent,
    });
  }
}
