// One step at a time, and the clock.
import type { Limiter } from "../methods/limiter.js";
import type { Method } from "../methods/method.js";
import type { Model } from "../physics/models/model.js";
import type { Fit, StepRule } from "../problem/problem.js";
import type { CheckpointState } from "../state/checkpoint-state.js";
import { brief, SemilagError } from "../support/errors.js";
import { composeStep, type Step } from "./composition.js";
import type { StepReport } from "./watchdog/advice.js";
import type { Watchdog } from "./watchdog/watchdog.js";

/** A step stretches by up to this share to land on its target, rather than leave a sliver. */
const STRETCH = 1e-9;

export class Stepper implements StepReport {
  time = 0;
  steps = 0;
  /** The latest step's length and CFL number. */
  dt = 0;
  cfl = 0;
  /** What rounding has added to `time`, so that a million fixed steps still land where they should. */
  private timeError = 0;
  private readonly step: Step;

  constructor(
    private readonly rule: StepRule,
    private readonly end: number,
    private readonly fit: Fit | undefined,
    private readonly model: Model,
    private readonly method: Method,
    private readonly limiters: readonly Limiter[],
    private readonly watchdog: Watchdog,
  ) {
    this.step = composeStep((time: number, dt: number): void => this.transport(time, dt), model.forecast, model.terms);
  }

  get clock(): readonly [time: number, error: number] {
    return [this.time, this.timeError];
  }

  set clock([time, error]: readonly [number, number]) {
    [this.time, this.timeError] = [time, error];
  }

  persist(saved: CheckpointState): void {
    this.time = saved("time", this.time);
    this.timeError = saved("timeError", this.timeError);
    this.steps = saved("steps", this.steps);
    const { model, method, limiters, watchdog } = this;
    for (const part of [model, ...(model.terms ?? []), method, ...limiters, watchdog]) part.persist?.(saved);
  }

  /** Whether `until` is still ahead. One within round-off of the present becomes the present. */
  isBefore(until: number): boolean {
    if (Math.abs(until - this.time) <= 8 * Number.EPSILON * until) this.land(until);
    return this.time < until;
  }

  /** Takes a step, ending no later than `until`. */
  advance(until: number): void {
    const dt = this.plan(until);
    this.step(this.time, dt);
    if (dt === until - this.time) this.land(until);
    else this.tick(dt);
    this.steps++;
    this.watchdog.checkFields(this);
    for (const limiter of this.limiters) limiter.apply();
    this.watchdog.review(this, this.time === until);
  }

  private plan(until: number): number {
    const { forecast } = this.model;
    const horizon = until === Infinity ? this.end || 1 : until;
    const remaining = until - this.time;
    const limit = Math.min(remaining, this.longestForFit());
    let dt = forecast.planStep(this.time, this.rule, limit, horizon);
    const longest = this.method.longestStep?.() ?? Infinity;
    if (dt > longest && "cfl" in this.rule) dt = forecast.planStep(this.time, this.rule, longest, horizon);
    // Nothing moves, and there is no time to aim for.
    if (dt === Infinity) dt = this.end > this.time ? this.end - this.time : horizon;
    if (!(dt > Number.EPSILON * (until === Infinity ? this.time : until))) throw this.stalled(dt, until);
    return remaining <= dt * (1 + STRETCH) ? remaining : dt;
  }

  /** No step may leap into the window that is fitted, and those within it must be short. */
  private longestForFit(): number {
    const { rule, fit, time } = this;
    if (!("cfl" in rule && rule.longest && fit && time < fit.window[1])) return Infinity;
    return Math.max(rule.longest, fit.window[0] - time);
  }

  private transport(time: number, dt: number): void {
    const { forecast } = this.model;
    forecast.coverStep(dt);
    this.dt = dt;
    this.cfl = forecast.motion.cfl;
    this.watchdog.beginStep(this);
    for (const limiter of this.limiters) limiter.checkFlow();
    if (!this.method.step(time, dt)) throw this.watchdog.advice.blowUp("the next step is far too long", this);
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
