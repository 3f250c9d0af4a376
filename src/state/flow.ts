// What physics gives and methods take: a velocity now, and a forecast of it during a step.
import type { StepRule } from "../problem/problem.js";
import type { Scheme } from "../problem/scheme.js";
import type { Address } from "../runtime/kernels.js";
import type { Velocity } from "../runtime/velocity.js";
import type { Field } from "./field.js";
import type { Motion } from "./motion.js";

/** How a velocity depends on one of the fields that it carries. */
export interface Coupling {
  readonly source: Field;
  /** Brings the flow's `upwind` up to date with the source's array, and returns it. */
  induced(): Velocity;
  /** Where several fields induce the flows together: each offers its values for the slots, and then the first is asked first. */
  offer?(values: readonly Address[]): void;
  /** The velocity that these values of the source induce, so long into the step. It lasts until its slot is reused. */
  velocityOf(values: Address, slot: 0 | 1, elapsed: number): Velocity;
  /** Where terms may read the velocity: the same at any time, outside a step. */
  inducedAt?(time: number, values: Address): Velocity;
  /** Where it is known: the longest sub-step in which the forecast of short waves does not make them grow. */
  readonly stableSubStep?: number;
  /** Where the same law holds on any grid: the flow of a field that lives on another. */
  readonly inducedBy?: (source: Field, scheme: Scheme) => Flow & Forecast;
}

/** What a method that shifts along x and v in turn needs of a species. */
export interface Kinetics {
  /** Whether the acceleration or the collisions depend on the time itself. */
  readonly isUnsteady: boolean;
  /** Brings every species' `upwind`, and the frequency of its collisions, up to date with their arrays, at `time`. */
  accelerate(time: number): void;
  /** Takes the sums down the columns of the species' array, for each block of MOMENT_BLOCK rows, which saves it a pass. */
  deposit(blockSums: Address): void;
  /** Where it has collisions: lets them act on these values of it. */
  readonly collide?: (values: Address, duration: number) => void;
}

export interface Flow {
  /** Whether the velocity never changes. */
  readonly steady: boolean;
  /** Whether its component along x never does. */
  readonly steadyU: boolean;
  /** The velocity that decides what is upwind, and where open edges let a field in. */
  readonly upwind: Velocity;
  /** Absent from a prescribed flow. */
  readonly coupling?: Coupling;
  /** Only in phase space. */
  readonly kinetics?: Kinetics;
  /** The velocity of the state as it stands, at `time`. No later step is changed. */
  now(time: number): Velocity;
  /** Whether the velocity has been seen to jump between nodes, where the scheme overshoots at any step. */
  isRough?(measuresAgain: boolean): boolean;
}

export interface Forecast {
  /** The velocity during the step, or the sub-step, that was last covered. */
  readonly motion: Motion;
  /** Chooses the length of a step from `time`, at most `limit`. The run is expected to last until `horizon`. */
  planStep(time: number, rule: StepRule, limit: number, horizon: number): number;
  /** Sets `motion` for a step of `dt`, which is within a hair of the planned one. */
  coverStep(dt: number): void;
  /** Begins a sub-step at `time`, when a coupling's source is `values`, and returns the velocity then. */
  startSubStep(time: number, values: Address): Velocity;
  /** Sets `motion` for a sub-step of `span` from that instant. */
  coverSubStep(span: number): void;
  /** The longest sub-step for which that can be trusted. */
  readonly longestSubStep: number;
  /** Where it can be known: the mean velocity over what was last covered. It overwrites `motion`, so call it last. */
  meanVelocity?(): Velocity;
}

/** A field that has a grid and a flow of its own, as each species of a plasma has. */
export interface Population {
  readonly field: Field;
  readonly flow: Flow;
  readonly forecast: Forecast;
}

/** Where a field's stored values are to be found. */
export type ValuesOf = (field: Field) => Address;
export const ownArray: ValuesOf = ({ array }: Field): Address => array;
/** With anything that a method has put off made up. */
export const presentArray: ValuesOf = ({ present }: Field): Address => present.array;

/** Looks up a model's profiles along x by name. Each lasts until the next is looked up. */
export type Profiles = (name: string) => Float64Array;
