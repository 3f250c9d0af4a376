// Carries fields along characteristics over a step of any length. The step is cut into sub-steps short enough for
// the series of assembly/characteristics/trace.ts, and their feet are chained.
import { FeetTally } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { type Address, NO_RECORD } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Velocity } from "../../runtime/velocity.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import type { Flow, Forecast } from "../../state/flow.js";
import type { Transport } from "../method.js";
import { type SchemeRecord, schemeRecord } from "../scheme-record.js";
import { AliasFilter } from "./alias-filter.js";
import { Clip } from "./clip.js";
import { FEET_HALO, Feet } from "./feet.js";

/** A sub-step is taken again if its last term is this many times what was aimed at. */
const LEEWAY = 3;
/** A sub-step no longer than a step of `flux` is always good enough. */
const SAFE_CFL = 0.8;
const MOST_SUB_STEPS = 100_000;
/** Where a divergent flow brings something in, the last term in cells that keeps the paths close to parabolas. */
const INFLOW_LAST_TERM = 1e-4;
/** A path is seen to leave only where a sub-step ends. This second term, in cells, lets it stray a quarter as far between. */
const MOST_BEND = 1;

/** The size, in cells, aimed at for the series' last term. The error is the term after, which is smaller again. */
function lastTermFor(flow: Flow, order: number, { nx, allRows }: Mesh): number {
  // A steady flow is traced only once.
  if (flow.steady) return 1e-6;
  if (flow.coupling) return order === 4 ? 3e-3 : 3e-2;
  // At a fixed CFL number the term falls as the cube of the cell size, and must for the order to show.
  return 1e-2 * Math.min(1, Math.max(1 / 64, (128 / Math.max(nx, allRows)) ** 3));
}

/** A field, with what carrying it takes. A method adds what else it holds for each. */
export interface Carried {
  readonly field: Field;
  /** For the interpolation that ends the step. */
  readonly scheme: SchemeRecord;
  readonly clip: Clip | undefined;
  /** The carried field: at each stop in turn, and finally at the step's end. */
  readonly values: Address;
  /** The longest sub-step that the latest one suggests. */
  reach: number;
}

export function carriedField(field: Field, { scheme }: Transport): Carried {
  const { mesh } = field;
  return {
    field,
    scheme: schemeRecord(mesh.space, scheme),
    clip: scheme.clip ? new Clip(field) : undefined,
    values: mesh.array(),
    reach: Infinity,
  };
}

/** Receives a field's values and the velocity at one of the step's stops. */
export type Visitor<Each> = (each: Each, stop: number, values: Address, velocity: Velocity) => void;

export class Carrier<Each extends Carried> {
  readonly filter: AliasFilter;
  /** A method may set this, beside the forecast's own limit. */
  longestSubStep = Infinity;
  latestFeet: Feet | undefined;
  private readonly mesh: Mesh;
  private readonly flow: Flow;
  private readonly forecast: Forecast;
  /** The one that induces the flow. A prescribed flow ignores it. */
  private readonly source: Each;
  /** Values on the way are only summed or solved for, and linear weights serve. */
  private readonly linear: SchemeRecord;
  /** These two take turns as a sub-step's feet and as those of all before it. */
  private readonly chain: Feet[];
  /** In a steady flow, the feet of each stop and of the end. */
  private readonly stored: readonly Feet[];
  private storedStep = Number.NaN;
  private readonly tolerance: number;
  /** The CFL number of a unit step: over the whole step, and over the latest sub-step. */
  private stepRate = 0;
  private rate = 0;
  private elapsed = 0;

  /** `stops` are shares of the step, rising from 0 to 1 at most. */
  constructor(
    transport: Transport,
    readonly all: readonly Each[],
    private readonly stops: readonly number[],
  ) {
    const { scheme, state, flow, forecast } = transport;
    const { mesh } = state;
    [this.mesh, this.flow, this.forecast] = [mesh, flow, forecast];
    this.source = all.find(({ field }: Each): boolean => field === flow.coupling?.source) ?? all[0];
    this.linear = schemeRecord(mesh.space, { ...scheme, interpolation: "linear" });
    // A plasma's edges lie where it is all but empty.
    const feet = (): Feet => new Feet(mesh, mesh.hasOpenEdge && !flow.coupling);
    this.chain = [feet(), feet()];
    this.stored = flow.steady ? [...stops, 1].map(feet) : [];
    this.filter = new AliasFilter(transport);
    // Three terms make the feet spiral in to a vortex's centre, which swells it. The fourth needs no more of the flow.
    if (flow.coupling && forecast.motion.order === 3) forecast.motion.order = 4;
    this.tolerance = lastTermFor(flow, forecast.motion.order, mesh);
  }

  persist(saved: CheckpointState): void {
    for (const each of this.all) each.reach = each.field.ownPartOf(saved)("feet.reach", each.reach);
  }

  /**
   * Call this while the forecast covers the whole step. It returns the fields in groups to be carried together: those
   * that would take the same sub-steps if each were alone. That is all of them, unless some are admitted stepwise.
   */
  begin(): Each[][] {
    const { mesh, flow, forecast } = this;
    this.stepRate = forecast.motion.peakU + forecast.motion.peakV;
    const groups: Each[][] = [];
    for (const each of this.all) {
      const { field, scheme } = each;
      scheme.set("epsilon", field.epsilon);
      each.clip?.update();
      field.fillHalo(field.array, mesh.halo, flow.upwind);
      // Stored feet then depend on the step alone, so a restored run finds the same ones.
      if (flow.steady) each.reach = Infinity;
      const group = groups.find(
        ([other]: Each[]): boolean => other.reach === each.reach && this.isStepwise(other) === this.isStepwise(each),
      );
      if (group) group.push(each);
      // Those that overwrite the chain go first, so that the step ends with its feet in place.
      else if (this.isStepwise(each)) groups.unshift([each]);
      else groups.push([each]);
    }
    return groups;
  }

  /** Fills a group's `values` for the step's end, visiting each stop on the way. Returns false if that would take too many sub-steps. */
  carry(group: readonly Each[], time: number, dt: number, visit?: Visitor<Each>): boolean {
    const { forecast, source, stops, stored } = this;
    const isStepwise = this.isStepwise(group[0]);
    const stores = this.flow.steady && !isStepwise;
    const isStored = stores && dt === this.storedStep;
    [this.elapsed, this.rate] = [0, this.stepRate];
    let velocity = forecast.startSubStep(time, source.field.array);
    for (let k = 0; k <= stops.length; k++) {
      const share = stops[k] ?? 1;
      if (share > 0 && share !== stops[k - 1]) {
        if (!isStored && !this.traceTo(group, time, share * dt, velocity)) return false;
        if (!isStored && stores) stored[k].copy(this.chain[0]);
        if (!isStepwise)
          for (const each of group)
            this.interpolate(each, stored[k] ?? this.chain[0], share === 1 ? each.scheme : this.linear);
        if (k < stops.length) velocity = forecast.startSubStep(time + share * dt, source.values);
      }
      if (k < stops.length)
        for (const each of group) visit?.(each, k, share === 0 ? each.field.array : each.values, velocity);
    }
    for (const each of group) this.damp(each, dt);
    if (stores) this.storedStep = dt;
    this.latestFeet = isStepwise
      ? undefined
      : (stored[stops.at(-1) === 1 ? stops.length - 1 : stops.length] ?? this.chain[0]);
    return true;
  }

  valuesOf(field: Field): Address {
    return (this.all.find((each: Each): boolean => each.field === field) as Each).values;
  }

  /** The feet of the latest step, or room for those that `carryToFeet` is to use. */
  get feet(): Feet {
    return this.chain[0];
  }

  /** Traces a step of a flow that its fields induce, and carries none of them to its end. */
  traceAlone(time: number, dt: number): Feet | undefined {
    const velocity = this.forecast.startSubStep(time, this.source.field.array);
    this.begin();
    [this.elapsed, this.rate] = [0, velocity.rate];
    return this.traceTo(this.all, time, dt, velocity) ? this.feet : undefined;
  }

  /** Fills every field's `values` from `feet`, which were traced elsewhere. */
  carryToFeet(dt: number): void {
    this.latestFeet = this.feet;
    for (const each of this.all) {
      this.interpolate(each, this.feet, each.scheme);
      this.damp(each, dt);
    }
  }

  private damp({ field, values, clip }: Each, dt: number): void {
    this.filter.apply(field, values, dt, clip?.address ?? NO_RECORD);
  }

  /**
   * Whether a divergent flow brings some of a field in. What it has made of that depends on when each path entered,
   * which a chain of feet forgets, so the field itself is carried from one sub-step to the next. In a flow that
   * is not resolved, that would compound the errors in its divergence.
   */
  private isStepwise({ field }: Each): boolean {
    const admits = field.compressed && field.crossesEdges && field.inflow !== 0 && !field.edges?.hasInlets;
    return this.forecast.motion.divergent && admits && !this.flow.isRough?.(false);
  }

  /** Extends the chain, from the instant at which the velocity is `velocity`. */
  private traceTo(group: readonly Each[], time: number, target: number, velocity: Velocity): boolean {
    const { mesh, forecast, chain, source } = this;
    const { motion } = forecast;
    const [first] = group;
    const isStepwise = this.isStepwise(first);
    let now = velocity;
    while (this.elapsed < target) {
      const longest = Math.min(
        forecast.longestSubStep,
        this.longestSubStep,
        Math.max(first.reach, SAFE_CFL / Math.max(now.rate, this.rate)),
      );
      const pieces = Math.max(1, Math.ceil((target - this.elapsed) / longest - 1e-9));
      if (!(pieces <= MOST_SUB_STEPS)) return false;
      const span = (target - this.elapsed) / pieces;
      const [earlier, feet] = chain;
      forecast.coverSubStep(span);
      this.rate = motion.peakU + motion.peakV;
      kernel.traceFeet(mesh, { motion: motion.address, node: 1, feet: feet.address });
      const mayLeave = feet.exits !== 0 && first.field.crossesEdges;
      const excess = Math.max(
        mesh.peak(FeetTally.LastTerm) / (isStepwise ? INFLOW_LAST_TERM : this.tolerance),
        mayLeave ? (mesh.peak(FeetTally.SecondTerm) / MOST_BEND) ** (motion.order / 2) : 0,
      );
      if (Number.isNaN(excess)) return false;
      for (const each of group) each.reach = span * excess ** (-1 / motion.order);
      if (excess > LEEWAY && motion.cfl > SAFE_CFL * 1.01) continue;
      feet.setPeaks(mesh.peak(FeetTally.PeakX), mesh.peak(FeetTally.PeakY));
      if (isStepwise) this.carryThroughSubStep(group, time + this.elapsed + span, span);
      else {
        feet.extend(this.elapsed > 0 ? earlier : undefined, this.flow.upwind);
        chain.reverse();
      }
      this.elapsed = pieces === 1 ? target : this.elapsed + span;
      if (pieces === 1) break;
      if (this.flow.coupling) this.interpolate(source, feet, this.linear);
      now = forecast.startSubStep(time + this.elapsed, source.values);
    }
    return true;
  }

  /** Carries the values through the latest sub-step, which ends at `end`. */
  private carryThroughSubStep(group: readonly Each[], end: number, span: number): void {
    const { mesh, flow } = this;
    // With no chain, its arrays are free.
    const [{ u: before }, feet] = this.chain;
    feet.fillHalos(FEET_HALO);
    for (const each of group) {
      mesh.combine(before, 0, 1, this.elapsed > 0 ? each.values : each.field.array);
      each.field.fillHalo(before, mesh.halo, flow.upwind);
      this.interpolate(each, feet, each.scheme, before, 0);
    }
    const arrival = this.forecast.startSubStep(end, this.source.values);
    if (!flow.steady) arrival.fillHalos(FEET_HALO);
    for (const { field, values } of group)
      kernel.admitInflow(mesh, {
        out: values,
        feet: feet.address,
        arrival: arrival.address,
        span,
        inflow: field.inflow,
      });
  }

  private interpolate(
    { field, values, scheme: own, clip }: Each,
    feet: Feet,
    scheme: SchemeRecord,
    from: Address = field.array,
    // With inlets a step is short, and what comes in is read from the ghosts.
    exits: Address = field.edges?.hasInlets ? 0 : feet.exits,
  ): void {
    this.mesh.fetchForFeet(feet.v, from);
    kernel.interpolateFar(this.mesh, {
      scheme: scheme.address,
      field: from,
      feet: feet.address,
      exits,
      out: values,
      inflow: field.inflow,
      divergent: this.forecast.motion.divergent && !field.isRatio,
      clip: clip && scheme === own ? clip.address : NO_RECORD,
    });
  }
}
