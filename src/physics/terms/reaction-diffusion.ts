// Diffusion, sources and held edges, for all the fields together. What is linear is solved exactly, and the rest is stepped
// by the exponential form of Heun's method of third order, in as many sub-steps as it needs.
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import type { Flow } from "../../state/flow.js";
import type { State } from "../../state/state.js";
import type { FormulaContext } from "../formulas/field-program.js";
import { Runaway, type Term } from "../term.js";
import { type Equation, reads, type TermContext } from "./equation.js";
import { Evolution } from "./evolution.js";
import { Sources } from "./sources.js";
import { SubStepErrors } from "./sub-steps.js";

/** A sub-step this short, as a share of the time, is taken whatever its error. It crosses the instant that a source switches on. */
const SHORTEST = 1e-13;
/** A field that needs so many of those in one advance has run away. */
const MOST_SHORTEST = 1000;
const MOST_GROWTH = 4;

export class ReactionDiffusion implements Term {
  readonly changes: readonly Field[];
  readonly increments: readonly Evolution[];
  private readonly stepped: readonly Evolution[];
  private readonly explicit: readonly Evolution[];
  /** The sources that can change, and those that are worked out once. */
  private readonly sources: Sources | undefined;
  private readonly fixedSources: Sources | undefined;
  private subStep = Infinity;

  constructor(context: TermContext & FormulaContext, state: State, flow: Flow, equations: readonly Equation[]) {
    const read = state.fields.filter((field: Field): boolean =>
      equations.some(({ source }: Equation): boolean => source !== undefined && reads(context, source.term, field)),
    );
    this.increments = equations.map(
      (equation: Equation): Evolution => new Evolution(equation, equation.isExplicit || read.includes(equation.field)),
    );
    this.changes = equations.map(({ field }: Equation): Field => field);
    this.stepped = this.increments.filter(({ isStepped }: Evolution): boolean => isStepped);
    this.explicit = this.increments.filter(({ isExplicit }: Evolution): boolean => isExplicit);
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
    this.measureNoise(time, 0);
  }

  persist(saved: CheckpointState): void {
    this.subStep = saved("terms.subStep", this.subStep);
    for (const each of this.increments) each.persist(saved);
  }

  measureNoise(time: number, duration: number): void {
    this.sources?.measureNoise(time, duration);
  }

  advance(time: number, duration: number): void {
    for (const each of this.increments) {
      if (each.isStepped) continue;
      each.equation.propagator.begin();
      each.findChange(duration);
      each.accept(true);
    }
    if (this.explicit.length > 0) this.stepThrough(time, duration);
    for (const each of this.increments) each.finish(duration);
  }

  private stepThrough(start: number, duration: number): void {
    const { stepped, explicit } = this;
    const errors = explicit.map((each: Evolution): SubStepErrors => new SubStepErrors(each, duration));
    const shortest = SHORTEST * (start + duration);
    let next = duration <= MOST_GROWTH * this.subStep ? duration : this.subStep;
    this.sources?.evaluate(start);
    for (const each of explicit) each.takeRate(0, start);
    for (let elapsed = 0, forced = 0, stands = true, knowsNoise = false; elapsed < duration; ) {
      const pieces = Math.max(1, Math.ceil((duration - elapsed) / Math.max(next, shortest) - 1e-9));
      const [time, span] = [start + elapsed, (duration - elapsed) / pieces];
      if (stands) for (const each of stepped) each.equation.propagator.begin();
      this.trySubStep(time, span);
      for (const each of errors) each.judge(span);
      const worst = errors.reduce(
        (a: SubStepErrors, b: SubStepErrors): SubStepErrors => (b.partExcess > a.partExcess ? b : a),
      );
      next = span * Math.min(MOST_GROWTH, Math.max(0.1, 0.85 / Math.sqrt(worst.partExcess)));
      stands = errors.every(({ excess }: SubStepErrors): boolean => excess <= 1);
      if (!stands && span <= 2 * shortest) {
        if (worst.partExcess === Infinity || ++forced > MOST_SHORTEST) throw new Runaway(worst.evolution.field, time);
        stands = true;
      }
      if (stands) {
        for (const each of stepped) each.accept(elapsed === 0);
        elapsed = pieces === 1 ? duration : elapsed + span;
        if (pieces > 1) for (const each of errors) each.added = each.evolution.measureAdded();
      } else if (!knowsNoise) {
        knowsNoise = true;
        this.measureNoise(time, duration);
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
}
