// Diffusion, sources and held edges, for all the fields together. What is linear is solved exactly, and the rest is stepped
// by the exponential Runge-Kutta method of third order of Hochbruck and Ostermann (2005), in as many sub-steps as it needs.
import { isUnsteady } from "../../problem/terms.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import type { Flow } from "../../state/flow.js";
import type { State } from "../../state/state.js";
import type { FormulaContext } from "../formulas/field-program.js";
import { Runaway, type Term } from "../term.js";
import { type Equation, reads, type TermContext } from "./equation.js";
import { Evolution } from "./evolution.js";
import { sizeOf } from "./propagators.js";
import { Sources } from "./sources.js";

/**
 * The error that a sub-step may have, as a share of its change. One that is the whole duration is let off lightly, so that
 * the error of a fixed step falls evenly with its length.
 */
const TOLERANCE = { whole: 0.05, part: 0.003 };
/** It may also err by this share of all that has been added, as it must where a stiff reaction has come to rest. */
const OF_ADDED = 1e-4;
/** A source that flips at every sub-step meets neither. So the field's own size counts too, more with each try up to this share. */
const OF_FIELD = 1e-6;
const TRIES_FOR_THAT = 1000;
/** A sub-step this short, as a share of the time, is taken whatever its error. It crosses the instant that a source switches on. */
const SHORTEST = 1e-13;
const MOST_GROWTH = 4;
const MOST_SHORTEST = 1000;

export class ReactionDiffusion implements Term {
  readonly changes: readonly Field[];
  readonly increments: readonly Evolution[];
  private readonly stepped: readonly Evolution[];
  private readonly explicit: readonly Evolution[];
  /** The sources that can change, and those that are worked out once. */
  private readonly sources: Sources | undefined;
  private readonly fixedSources: Sources | undefined;
  /** The size of what each explicit field has had added in this advance. */
  private readonly addedSizes: number[];
  private subStep = Infinity;

  constructor(
    context: TermContext & FormulaContext,
    state: State,
    flow: Flow,
    equations: readonly Equation[],
    private readonly end: number,
  ) {
    const read = state.fields.filter((field: Field): boolean =>
      equations.some(({ source }: Equation): boolean => source !== undefined && reads(context, source.term, field)),
    );
    this.increments = equations.map(
      (equation: Equation): Evolution => new Evolution(equation, equation.isExplicit || read.includes(equation.field)),
    );
    this.changes = equations.map(({ field }: Equation): Field => field);
    this.stepped = this.increments.filter(({ isStepped }: Evolution): boolean => isStepped);
    this.explicit = this.increments.filter(({ isExplicit }: Evolution): boolean => isExplicit);
    this.addedSizes = this.explicit.map((): number => 0);
    [this.sources, this.fixedSources] = [true, false].map((canChange: boolean): Sources | undefined => {
      const owners = this.increments.filter(
        ({ source, isExplicit }: Evolution): boolean => source !== 0 && isExplicit === canChange,
      );
      return owners.length > 0
        ? new Sources(context, state, flow, owners, canChange ? read : [], this.stepped)
        : undefined;
    });
  }

  start(time: number): void {
    const { sources } = this;
    this.fixedSources?.check(time);
    for (const each of this.increments) if (!each.isExplicit) each.takeRate(0, time);
    // A run that goes on from a checkpoint has its own measures, and has passed these checks.
    if (time > 0) return;
    sources?.check(time);
    if (sources?.owners.some(({ equation }: Evolution): boolean => isUnsteady(equation.source)))
      sources.measureSwings(time, this.end);
    this.measureNoise(time);
  }

  persist(saved: CheckpointState): void {
    this.subStep = saved("terms.subStep", this.subStep);
    for (const each of this.increments) each.persist(saved);
    this.sources?.persist(saved);
  }

  measureNoise(time: number): void {
    this.sources?.measureNoise(time);
  }

  advance(time: number, duration: number): void {
    for (const each of this.increments) {
      if (each.isStepped) continue;
      each.equation.propagator.begin();
      each.findChange(duration);
      each.accept(true);
    }
    if (this.explicit.length > 0) this.stepThrough(time, duration);
    for (const each of this.increments) each.finish();
  }

  private stepThrough(start: number, duration: number): void {
    const { stepped, explicit, addedSizes } = this;
    const shortest = SHORTEST * (start + duration);
    let next = duration <= MOST_GROWTH * this.subStep ? duration : this.subStep;
    addedSizes.fill(0);
    this.sources?.evaluate(start);
    for (const each of explicit) each.takeRate(0, start);
    for (let elapsed = 0, tries = 1, forced = 0, isFresh = true, knowsNoise = false; elapsed < duration; tries++) {
      const pieces = Math.ceil((duration - elapsed) / Math.max(next, shortest) - 1e-9);
      const [time, span] = [start + elapsed, (duration - elapsed) / Math.max(1, pieces)];
      if (isFresh) for (const each of stepped) each.equation.propagator.begin();
      this.trySubStep(time, span);
      const { excess, wholeExcess, worst } = this.judge(span, OF_FIELD * Math.min(1, (tries / TRIES_FOR_THAT) ** 2));
      isFresh = (span === duration ? wholeExcess : excess) <= 1;
      next = span * Math.min(MOST_GROWTH, Math.max(0.1, 0.85 / Math.sqrt(excess) || 0));
      if (!isFresh && span <= shortest) {
        if (!(excess < Infinity) || ++forced > MOST_SHORTEST) throw new Runaway(worst, time);
        isFresh = true;
      }
      if (isFresh) {
        for (const each of stepped) {
          const size = each.accept(elapsed === 0);
          if (each.isExplicit) addedSizes[explicit.indexOf(each)] = size;
        }
        elapsed = pieces <= 1 ? duration : elapsed + span;
      } else if (!knowsNoise) {
        knowsNoise = true;
        this.measureNoise(time);
      }
    }
    this.subStep = next;
  }

  /** Leaves each field's change over the span, and its rates. */
  private trySubStep(time: number, span: number): void {
    for (let stage = 1; stage <= 3; stage++) {
      const elapsed = stage === 3 ? span : (span * stage) / 3;
      for (const each of this.stepped)
        if (stage === 3 || this.sources?.reads(each.field)) each.findChange(elapsed, (span * (stage - 1)) / 3);
      this.sources?.evaluateStage(time + elapsed);
      for (const each of this.explicit) each.takeRate(stage === 3 ? 2 : 1, time + elapsed);
    }
  }

  /** By how many times the sub-step errs more than it may, as a part of the duration and as the whole, and in which field. */
  private judge(span: number, ofField: number): { excess: number; wholeExcess: number; worst: Field } {
    let [excess, wholeExcess, worst] = [0, 0, this.explicit[0].field];
    for (const [k, each] of this.explicit.entries()) {
      const { field } = each;
      const [error, change] = [each.errorOver(span), sizeOf(field.mesh, each.change)];
      const slack = each.roundOff(span) + OF_ADDED * this.addedSizes[k] + ofField * field.size;
      const over = (tolerance: number): number =>
        error + change < Infinity ? error && error / (tolerance * change + slack + Number.MIN_VALUE) : Infinity;
      if (over(TOLERANCE.part) > excess) [excess, worst] = [over(TOLERANCE.part), field];
      wholeExcess = Math.max(wholeExcess, over(TOLERANCE.whole));
    }
    return { excess, wholeExcess, worst };
  }
}
