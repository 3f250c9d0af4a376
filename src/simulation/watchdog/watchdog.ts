// Judges steps: their CFL number here, each field in field-watch.ts, and the physics in the model's own review.

import type { Model } from "../../physics/models/model.js";
import { describeScheme } from "../../problem/scheme.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import type { State } from "../../state/state.js";
import { brief } from "../../support/errors.js";
import { Advice, type Stepping, type StepReport } from "./advice.js";
import { FieldWatch } from "./field-watch.js";

const ROUND_OFF = 1e-9;
/** A budget takes a pass over its field, so it is checked at every so many steps, and wherever a run stops. */
const BUDGET_STEPS = 16;

export class Watchdog {
  readonly advice: Advice;
  private readonly watches: readonly FieldWatch[];
  /** CFL numbers up to this need no warning. */
  private checkedCfl: number;
  /** The share of the domain that the flow can cross in the step. */
  private crossed = 0;
  private time = 0;
  private readonly warnedOf = new Set<string>();

  constructor(
    private readonly problem: Stepping,
    private readonly state: State,
    private readonly model: Model,
    private readonly warn: (message: string) => void,
  ) {
    this.advice = new Advice(problem, state.main);
    this.watches = state.fields.map(
      (field: Field): FieldWatch => new FieldWatch(problem, field, model, this.advice, this.warnOnce),
    );
    this.checkedCfl = problem.method.takesLongSteps ? Infinity : 0;
  }

  start(): void {
    const { method, scheme, step } = this.problem;
    for (const watch of this.watches) watch.start();
    if ("cfl" in step) this.checkCfl(step.cfl);
    const caveat = method.caveat?.(scheme);
    if (caveat !== undefined) this.warn(caveat);
  }

  persist(saved: CheckpointState): void {
    for (const watch of this.watches) watch.persist(saved);
  }

  /** Call this while the forecast covers the whole step. A fixed step's CFL number is only known now. */
  beginStep({ dt, cfl }: StepReport): void {
    const { peakU, peakV } = this.model.forecast.motion;
    const { nx, allRows } = this.state.mesh;
    this.crossed = dt * (peakU / nx + peakV / allRows);
    if ("dt" in this.problem.step) this.checkCfl(cfl);
  }

  /** Throws if a field has blown up. Call it before any limiter can hide that. */
  checkFields(report: StepReport): void {
    this.time = report.time;
    for (const watch of this.watches) watch.checkRange(this.crossed, report);
  }

  /** Looks for what is wrong with a step that left the fields within bounds. `hasLanded` if the run stops here. */
  review(report: StepReport, hasLanded: boolean): void {
    this.model.review?.(report, this.warnOnce);
    for (const watch of this.watches) watch.review(report, hasLanded || report.steps % BUDGET_STEPS === 0);
  }

  readonly warnOnce = (topic: string, message: string): void => {
    if (!this.warnedOf.has(topic)) this.warn(`At t = ${brief(this.time)} the ${message}`);
    this.warnedOf.add(topic);
  };

  private checkCfl(cfl: number): void {
    if (cfl <= this.checkedCfl * (1 + ROUND_OFF)) return;
    const { method, scheme, step } = this.problem;
    this.checkedCfl = method.analysis?.limit(scheme, cfl) ?? Infinity;
    if (cfl <= this.checkedCfl * (1 + ROUND_OFF)) return;
    const given = "cfl" in step ? `time.cfl is ${cfl}` : `time.dt = ${step.dt} gives a CFL number of ${brief(cfl, 3)}`;
    const limit = `the linear stability limit of ${this.checkedCfl.toFixed(2)} for ${describeScheme(scheme)}`;
    this.warn(`${given}, past ${limit}. The run may blow up; the method large-step has no such limit.`);
    this.checkedCfl = Infinity;
  }
}
