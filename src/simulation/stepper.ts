// One step at a time, and the clock.

import type { Limiter } from "../methods/limiter.js";
import type { Problem, StepRule } from "../problem/problem.js";
import type { CheckpointState } from "../state/checkpoint-state.js";
import { brief, SemilagError } from "../support/errors.js";
import { type Stepped, type StepReport, Watchdog } from "./watchdog/watchdog.js";

/** A step stretches by up to this share to land on its target, rather than leave a sliver. */
const STRETCH = 1e-9;

interface Machinery extends Stepped {
  readonly limiter: Limiter | undefined;
}

export class Stepper implements StepReport {
  time = 0;
  steps = 0;
  /** The latest step's length and CFL number. */
  dt = 0;
  cfl = 0;
  /** What rounding has added to `time`, so that a million fixed steps still land where they should. */
  private timeError = 0;
  private readonly rule: StepRule;
  private readonly end: number;
  private readonly watchdog: Watchdog;

  constructor(
    problem: Problem,
    private readonly machinery: Machinery,
    warn: (message: string) => void,
  ) {
    this.rule = problem.step;
    this.end = problem.end;
    this.watchdog = new Watchdog(problem, machinery, warn);
  }

  start(): void {
    this.watchdog.start();
  }

  get clock(): readonly [time: number, error: number] {
    return [this.time, this.timeError];
  }

  set clock([time, error]: readonly [number, number]) {
    [this.time, this.timeError] = [time, error];
  }

  keep(keep: CheckpointState): void {
    this.time = keep("time", this.time);
    this.timeError = keep("timeError", this.timeError);
    this.steps = keep("steps", this.steps);
    const { model, method, limiter } = this.machinery;
    for (const part of [model, method, limiter, this.watchdog]) part?.keep?.(keep);
  }

  /** Whether `until` is still ahead. One within round-off of the present becomes the present. */
  isBefore(until: number): boolean {
    if (Math.abs(until - this.time) <= 8 * Number.EPSILON * until) this.land(until);
    return this.time < until;
  }

  /** Takes a step, ending no later than `until`. */
  advance(until: number): void {
    const { watchdog } = this;
    const { mesh, field, model, method, limiter } = this.machinery;
    const dt = this.plan(until);
    const { cfl, peakU, peakV } = model.motion;
    this.dt = dt;
    this.cfl = cfl;
    if ("dt" in this.rule) watchdog.checkCfl(cfl);
    limiter?.checkFlow();
    if (!method.step(this.time, dt)) throw watchdog.blowUp("the next step is far too long", this);
    if (dt === until - this.time) this.land(until);
    else this.tick(dt);
    this.steps++;
    watchdog.checkField(field.recordUpdate(dt * (peakU / mesh.nx + peakV / mesh.allRows)), this);
    limiter?.apply();
    watchdog.review(this, this.time === until);
  }

  private plan(until: number): number {
    const { model, method } = this.machinery;
    const horizon = until === Infinity ? this.end || 1 : until;
    const remaining = until - this.time;
    let dt = model.planStep(this.time, this.rule, remaining, horizon);
    const longest = method.longestStep?.() ?? Infinity;
    if (dt > longest && "cfl" in this.rule) dt = model.planStep(this.time, this.rule, longest, horizon);
    // Nothing moves, and there is no time to aim for.
    if (dt === Infinity) dt = this.end > this.time ? this.end - this.time : horizon;
    if (!(dt > Number.EPSILON * (until === Infinity ? this.time : until))) throw this.stalled(dt, until);
    if (remaining <= dt * (1 + STRETCH)) dt = remaining;
    model.commitStep(dt);
    return dt;
  }

  private tick(dt: number): void {
    const corrected = dt - this.timeError;
    const time = this.time + corrected;
    this.timeError = time - this.time - corrected;
    this.time = time;
  }

  private land(time: number): void {
    this.time = time;
    this.timeError = 0;
  }

  private stalled(dt: number, until: number): SemilagError {
    const goal = until === Infinity ? "move the clock" : `ever reach t = ${brief(until)}`;
    const remedy = "Check that the velocity stays bounded, and that it, the step and time.end are in the same units.";
    return new SemilagError(
      "STALLED",
      `At t = ${brief(this.time)} the step is ${brief(dt)}, too short to ${goal}. ${remedy}`,
    );
  }
}
