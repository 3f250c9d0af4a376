// One step at a time: its length, the clock, and what to say when it goes wrong.
import type { Problem, Scheme, StepRule } from "../config/problem.js";
import { describeScheme, linearLimit, safeCfl } from "../config/safe-step.js";
import { brief, SemilagError } from "../errors.js";
import type { Method, StepOutcome } from "../methods/method.js";
import type { Field } from "../models/field.js";
import type { Model } from "../models/model.js";

/** A step stretches by up to this share to land on its target, rather than leave a sliver. */
const STRETCH = 1e-9;

export class Stepper {
  time = 0;
  steps = 0;
  /** What rounding has added to `time`, so that a million fixed steps still land where they should. */
  private timeError = 0;
  /** CFL numbers up to this need no warning. */
  private checkedCfl = 0;
  private hasRung = false;
  private readonly scheme: Scheme;
  private readonly rule: StepRule;
  private readonly end: number;
  private readonly isPlane: boolean;

  constructor(
    { scheme, step, end, grid }: Problem,
    private readonly field: Field,
    private readonly model: Model,
    private readonly method: Method,
    private readonly warn: (message: string) => void,
  ) {
    this.scheme = scheme;
    this.rule = step;
    this.end = end;
    this.isPlane = grid.ny > 1;
  }

  /** Warns of a CFL number past the linear limit. A fixed step is checked as it is taken. */
  start(): void {
    if ("cfl" in this.rule) this.checkCfl(this.rule.cfl);
  }

  /** Whether `until` is still ahead. One within round-off of the present becomes the present. */
  isBefore(until: number): boolean {
    if (Math.abs(until - this.time) <= 8 * Number.EPSILON * until) this.land(until);
    return this.time < until;
  }

  /** Takes a step, ending no later than `until`. */
  advance(until: number): void {
    const { model, method, rule } = this;
    const horizon = until === Infinity ? this.end || 1 : until;
    const remaining = until - this.time;
    let dt = model.planStep(this.time, rule, remaining, horizon);
    // Nothing moves, and there is no time to aim for.
    if (dt === Infinity) dt = this.end > this.time ? this.end - this.time : horizon;
    if (!(dt > Number.EPSILON * (until === Infinity ? this.time : until))) throw this.stalled(dt, until);
    const lands = remaining <= dt * (1 + STRETCH);
    if (lands) dt = remaining;
    model.commitStep(dt);
    if ("dt" in rule) this.checkCfl(model.motion.cfl);
    const outcome = method.step(dt);
    if (outcome !== "too-long") this.tick(dt, lands ? until : undefined);
    if (outcome === "too-long" || outcome === "blown-up") throw this.unstable(outcome, dt);
    // A divergent flow allows the field to grow, so there its spikes would pass unremarked.
    if (outcome === "ringing" || (model.motion.divergent && model.isRough?.(false))) this.warnOfOvershoot(dt);
  }

  private tick(dt: number, landing: number | undefined): void {
    const corrected = dt - this.timeError;
    const time = this.time + corrected;
    this.timeError = time - this.time - corrected;
    this.time = time;
    if (landing !== undefined) this.land(landing);
    this.steps++;
  }

  private land(time: number): void {
    this.time = time;
    this.timeError = 0;
  }

  private checkCfl(cfl: number): void {
    if (cfl <= this.checkedCfl * (1 + STRETCH)) return;
    const { scheme, rule } = this;
    this.checkedCfl = linearLimit(scheme, cfl);
    if (cfl <= this.checkedCfl * (1 + STRETCH)) return;
    const given = "cfl" in rule ? `time.cfl is ${cfl}` : `time.dt = ${rule.dt} gives a CFL number of ${brief(cfl, 3)}`;
    this.warn(
      `${given}, past the linear stability limit of ${this.checkedCfl.toFixed(2)} for ${describeScheme(scheme)}. The run may blow up.`,
    );
    this.checkedCfl = Infinity;
  }

  private warnOfOvershoot(dt: number): void {
    if (this.hasRung) return;
    this.hasRung = true;
    const when = `At t = ${brief(this.time)} the`;
    if (this.model.isRough?.(true)) {
      this.field.growth = Infinity;
      this.warn(
        `${when} velocity changes too abruptly for the grid, which makes spikes in the field. Smooth it over a few cells.`,
      );
    } else {
      this.warn(
        `${when} field is well outside the range of its data, as it is when the step is unstable. ${this.smallerStep(dt)}`,
      );
    }
  }

  private smallerStep(dt: number): string {
    const { cfl } = this.model.motion;
    const safe = safeCfl(this.scheme, this.isPlane);
    if (safe === 0) return `No step is stable with ${describeScheme(this.scheme)}: use the quadrature gl2.`;
    const smaller = cfl > safe * 1.05 ? safe : cfl / 2;
    const fixed = "dt" in this.rule ? `, or time.dt = ${brief((dt * smaller) / cfl, 2)}` : "";
    return `Try a smaller step: time.cfl = ${brief(smaller, 2)}${fixed}.`;
  }

  private unstable(outcome: StepOutcome, dt: number): SemilagError {
    const cause =
      outcome === "too-long"
        ? "the next step is far too long to be stable"
        : "the field grew far past what the equation allows";
    const when = `t = ${brief(this.time)} (step ${this.steps})`;
    const message = `The run blew up at ${when}: ${cause}, at a CFL number of ${brief(this.model.motion.cfl, 3)}. ${this.smallerStep(dt)}`;
    return new SemilagError("UNSTABLE", message, { setting: "dt" in this.rule ? "time.dt" : "time.cfl" });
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
