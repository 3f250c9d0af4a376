// Chooses the step of a problem with terms. The flow's speed says nothing of a fluid that is about to move, or of a wave that
// a source carries, so each step is judged after it is taken, and taken again if it was too long. docs/steps.md has the rules.
import type { Method, Transport } from "../../methods/method.js";
import { type Increment, Runaway } from "../../physics/term.js";
import { isUnsteady } from "../../problem/terms.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import type { Composition } from "../composition.js";
import { Commutator } from "./commutator.js";
import type { Rollback } from "./rollback.js";

/** As shares of the run: the first step where anything feeds a field, and the longest where anything depends on t. */
const FIRST_STEP = 3e-5;
const LONGEST_UNSTEADY = 1 / 128;
/**
 * A step this short, as a share of the time, is not taken again for its error, as none would be short enough where a source switches
 * on. The time counts as that of the first step at least.
 */
const SHORTEST = 1e-7;
/** Faint structure may shorten a step to these shares of the run. The first keeps a stiff term from imposing its own rate. */
const SHORTEST_FOR_FAINT = { damping: 1e-3, waves: 1e-4 };
/** A step stands if its error is within this many times what was aimed at, and its CFL number within this. */
const LEEWAY = { error: 2, cfl: 1.1 };
const MOST_GROWTH = 4;
/** A step is not lengthened by less than this, since a steady flow's feet can be used again only for the same step. */
const LEAST_GROWTH = 1.2;
/** Where the terms are linear their error changes slowly, and so many steps in a row go unjudged. */
const UNJUDGED_STEPS = 3;
const STEPS_BETWEEN_NOISE = 16;

/** What the stepper does for the control. */
export interface Pace {
  /** The longest step from the present, at most `limit`, that the flow and the method allow. */
  permitted(limit: number): number;
  /** The step to take in place of one so long, to land where the run is to stop. */
  fitted(dt: number): number;
  /** Transports the fields. It calls `beforeStep` while the forecast covers the step. */
  transport(time: number, dt: number, beforeStep?: () => void): void;
}

export class StepControl {
  private readonly commutator: Commutator | undefined;
  /** The field that induces the flow, if terms change it. */
  private readonly source: Field | undefined;
  private readonly isFed: boolean;
  private readonly isExplicit: boolean;
  private readonly isUnsteady: boolean;
  /** The longest next step by the terms' error. */
  private next = Number.NaN;
  /** And by the flow, as it was in the middle of the last. Finding it for the start of a step would take another solve. */
  private permitted = Number.NaN;
  private unjudged = 0;
  private sinceNoise = 0;
  /** The shortest that the present step may be made for its error, and the length of run that faint structure is judged for. */
  private shortest = 0;
  private span = 0;

  constructor(
    transport: Transport,
    method: Method,
    private readonly composition: Composition,
    private readonly rollback: Rollback,
    private readonly pace: Pace,
  ) {
    const { changed, increments } = composition;
    this.commutator = increments.length > 0 ? new Commutator(transport, method, increments, rollback) : undefined;
    this.source = changed.find((field: Field): boolean => field === transport.flow.coupling?.source);
    this.isFed = increments.some(({ hasRate }: Increment): boolean => hasRate);
    this.isExplicit = increments.some(({ isExplicit }: Increment): boolean => isExplicit);
    this.isUnsteady = changed.some(({ terms }: Field): boolean =>
      [terms?.source, ...(terms?.edges ?? [])].some(isUnsteady),
    );
  }

  persist(saved: CheckpointState): void {
    this.next = saved("control.next", this.next);
    this.permitted = saved("control.permitted", this.permitted);
    this.unjudged = saved("control.unjudged", this.unjudged);
    this.sinceNoise = saved("control.sinceNoise", this.sinceNoise);
  }

  /**
   * Takes a step of at most `limit`, and returns its length. The rollback must hold its start.
   * The run lasts about `run`, and is to stop at `horizon` for now.
   */
  step(time: number, limit: number, run: number, horizon: number): number {
    const { pace, rollback, source } = this;
    if (Number.isNaN(this.next)) this.next = this.isFed ? FIRST_STEP * run : Infinity;
    const longest = Math.min(limit, this.isUnsteady ? LONGEST_UNSTEADY * run : Infinity);
    if (!source || Number.isNaN(this.permitted))
      this.permitted = pace.permitted(source ? Infinity : Math.min(longest, this.next));
    const shortest = SHORTEST * Math.max(time, Math.min(FIRST_STEP * run, limit));
    [this.shortest, this.span] = [shortest, Math.min(run, horizon)];
    for (;;) {
      const dt = this.fitted(time, Math.min(longest, this.next, this.permitted));
      try {
        if (this.attempt(time, dt)) return dt;
      } catch (error) {
        // Transport might have kept the field in bounds, had it come sooner.
        if (!(error instanceof Runaway && dt > 2 * shortest)) throw error;
        this.next = Math.max(dt / 8, shortest);
      }
      this.unjudged = 0;
      rollback.restore();
    }
  }

  /** A source that drives the flow to any speed shows as a step that is too short to arrive. */
  private fitted(time: number, dt: number): number {
    try {
      return this.pace.fitted(dt);
    } catch (error) {
      throw this.source?.terms?.source && time > 0 ? new Runaway(this.source, time) : error;
    }
  }

  /** Returns whether the step stands. Either way it sets the limits on the next. */
  private attempt(time: number, dt: number): boolean {
    const { composition, pace } = this;
    const commutator = this.unjudged > 0 ? undefined : this.commutator;
    composition.begin(time, dt);
    if (this.source && !this.suitsFlow(dt)) return false;
    commutator?.keepFirst();
    composition.prepare(time, dt);
    pace.transport(time, dt, commutator && this.tracePaths);
    composition.finish(time, dt);
    if (commutator) return this.judge(commutator, time + dt, dt);
    this.unjudged = Math.max(0, this.unjudged - 1);
    return true;
  }

  private suitsFlow(dt: number): boolean {
    const [before, now] = [this.permitted, this.pace.permitted(Infinity)];
    const suits = dt <= LEEWAY.cfl * now;
    // A flow that is gaining speed will go on doing so. One that the step itself has set going is slower after a shorter one.
    this.permitted = suits ? now * Math.min(1, Math.max(0.9, now / before || 1)) : Math.max(now, dt / 8);
    return suits;
  }

  private judge(commutator: Commutator, end: number, dt: number): boolean {
    commutator.measure(dt);
    if (this.excessOf(commutator, dt) > LEEWAY.error || ++this.sinceNoise >= STEPS_BETWEEN_NOISE) {
      this.sinceNoise = 0;
      for (const term of this.composition.terms) term.measureNoise?.(end, dt / 2);
    }
    const excess = this.excessOf(commutator, dt);
    const proposed = dt / Math.min(16, Math.sqrt(excess));
    const grown = Math.max(this.next, MOST_GROWTH * dt);
    this.next = proposed >= dt && proposed < LEAST_GROWTH * dt ? dt : Math.min(proposed, grown);
    // A step that was cut short by something else says little of one of full length.
    this.unjudged = this.isExplicit || excess > 1 || dt < Math.min(this.next, this.permitted) / 2 ? 0 : UNJUDGED_STEPS;
    return excess <= LEEWAY.error;
  }

  /** The square of the step over the one that is wanted. Against the activity the gap is of first order, and not of second. */
  private excessOf(commutator: Commutator, dt: number): number {
    const { shortest, span } = this;
    const faint = Math.max(
      Math.min(commutator.excess("ofDamping", dt), dt / (SHORTEST_FOR_FAINT.damping * span)),
      Math.min(commutator.excess("ofWaves", dt), dt / (SHORTEST_FOR_FAINT.waves * span)),
    );
    return Math.min(Math.max(commutator.excess("ofField", dt), faint * faint), (dt / shortest) ** 2);
  }

  private readonly tracePaths = (): void => this.commutator?.paths.trace();
}
