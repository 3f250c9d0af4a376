// The field carried along characteristics over a step of any length. The step is cut into sub-steps
// short enough for the series of assembly/trace.ts, and their feet are chained.

import type { Scheme } from "../config/problem.js";
import type { Field } from "../models/field.js";
import type { Keep } from "../models/keep.js";
import type { Model } from "../models/model.js";
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import { Velocity } from "../runtime/velocity.js";
import { type SchemeRecord, schemeRecord } from "./method.js";

/** A sub-step is taken again if its last term is this many times what was aimed at. */
const LEEWAY = 3;
/** A sub-step no longer than a step of `flux` is always good enough. */
const SAFE_CFL = 0.8;
const MOST_SUB_STEPS = 100_000;
/** The ghosts that six-point interpolation reads about a foot one node outside. */
const FEET_HALO = 4;

/** The size, in cells, aimed at for the series' last term. The error is the term after, which is smaller again. */
function lastTermFor(model: Model, { nx, allRows }: Mesh): number {
  // A steady flow is traced only once.
  if (model.steady) return 1e-6;
  if (model.velocityOf !== undefined) return 3e-2;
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
    this.tolerance = lastTermFor(model, mesh);
  }

  keep(keep: Keep): void {
    this.reach = keep("feet.reach", this.reach);
  }

  /** Fills `values` for the step's end, visiting each stop on the way. Returns false if that would take too many sub-steps. */
  carry(time: number, dt: number, visit?: Visitor): boolean {
    const { mesh, field, model, stops, stored } = this;
    this.scheme.set("epsilon", field.epsilon);
    mesh.fillHalo(field.array, mesh.halo, "field", model.wind.address, field.inflow);
    const isStored = model.steady && dt === this.storedStep;
    // Stored feet then depend on the step alone, so a restored run finds the same ones.
    if (model.steady) this.reach = Infinity;
    this.elapsed = 0;
    let velocity = model.velocityAt(time, field.array);
    for (let k = 0; k <= stops.length; k++) {
      const share = stops[k] ?? 1;
      if (share > 0 && share !== stops[k - 1]) {
        if (!isStored && !this.traceTo(time, share * dt, velocity)) return false;
        if (!isStored && model.steady) this.store(stored[k]);
        this.interpolate(stored[k] ?? this.chain[0], share === 1 ? this.scheme : this.linear);
        if (k < stops.length) velocity = model.velocityAt(time + share * dt, this.values);
      }
      if (k < stops.length) visit?.(k, share === 0 ? field.array : this.values, velocity);
    }
    this.storedStep = dt;
    return true;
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
      const [earlier, feet] = chain;
      model.lookAhead(span);
      mesh.space.run("traceFeet", mesh.ny, mesh.grid, motion.address, 1, feet.address, mesh.tallies);
      const excess = mesh.peak(4) / this.tolerance;
      if (Number.isNaN(excess)) return false;
      this.reach = span * excess ** (-1 / motion.order);
      if (excess > LEEWAY && motion.cfl > SAFE_CFL * 1.01) continue;
      feet.setPeaks(mesh.peak(0), mesh.peak(2));
      if (this.elapsed > 0) {
        mesh.fetchForShift(feet.peakV, earlier.u, earlier.v, earlier.exits);
        mesh.space.run("extendFeet", mesh.ny, mesh.grid, feet.address, earlier.address, feet.exits, earlier.exits);
        feet.setPeaks(feet.peakU + earlier.peakU, feet.peakV + earlier.peakV);
      } else if (feet.exits !== 0) {
        mesh.combine(feet.exits, 0, 0, feet.u);
      }
      if (feet.exits !== 0) mesh.fillHalo(feet.exits, FEET_HALO, "field", model.wind.address, 1);
      feet.fillHalos(FEET_HALO);
      chain.reverse();
      this.elapsed = pieces === 1 ? target : this.elapsed + span;
      if (pieces === 1) break;
      if (model.velocityOf !== undefined) this.interpolate(feet, this.linear);
      now = model.velocityAt(time + this.elapsed, this.values);
    }
    return true;
  }

  private store(copy: Feet): void {
    const [feet] = this.chain;
    this.mesh.combine(copy.u, 0, 1, feet.u);
    this.mesh.combine(copy.v, 0, 1, feet.v);
    if (copy.exits !== 0) this.mesh.combine(copy.exits, 0, 1, feet.exits);
    copy.setPeaks(feet.peakU, feet.peakV);
    copy.fillHalos(FEET_HALO);
  }

  private interpolate(feet: Feet, scheme: SchemeRecord): void {
    const { mesh, field } = this;
    const divergent = this.model.motion.divergent ? 1 : 0;
    mesh.fetchForFeet(feet, field.array);
    mesh.space.run(
      "interpolateFar",
      mesh.ny,
      mesh.grid,
      scheme.address,
      field.array,
      feet.address,
      feet.exits,
      this.values,
      field.inflow,
      divergent,
    );
  }
}
