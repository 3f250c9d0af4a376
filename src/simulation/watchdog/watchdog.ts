// Judges steps, and says what to do about those that go wrong.

import type { Method } from "../../methods/method.js";
import { imaginaryIntervalOf } from "../../numerics/stability-function.js";
import type { Model } from "../../physics/models/model.js";
import type { Problem, Scheme, StepRule } from "../../problem/problem.js";
import { describeScheme, linearLimit, safeCfl } from "../../problem/safe-step.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import { brief, SemilagError } from "../../support/errors.js";
import { Layers, PILE } from "./boundary-layers.js";
import { Budget } from "./budget.js";

/**
 * By how many times its range the field may outgrow its bounds. WENO overshoots by a few percent, but
 * can cap an instability at a few times the range. Linear weights ring by nature, and cap nothing.
 */
const EXCESS = { weno: { warns: 0.15, fails: 1 }, linear: { warns: Infinity, fails: 10 } };
const ROUND_OFF = 1e-9;
/** The budget takes a pass over the field, so it is checked at every so many steps, and wherever a run stops. */
const BUDGET_STEPS = 16;
/** With no warning, mass may drift or l2 grow by this share, and a step may smear this share of a cell. */
const MOST_DRIFT = 0.01;
const MOST_SMEARED = 0.2;

/** What a step is made with. */
export interface Stepped {
  readonly mesh: Mesh;
  readonly field: Field;
  readonly model: Model;
  readonly method: Method;
}

/** A step that was taken, or tried, and the clock after it. */
export interface StepReport {
  dt: number;
  cfl: number;
  time: number;
  steps: number;
}

export class Watchdog {
  private readonly scheme: Scheme;
  private readonly rule: StepRule;
  private readonly isPlane: boolean;
  private readonly excess: { warns: number; fails: number };
  /** CFL numbers up to this need no warning. */
  private checkedCfl: number;
  private hasRung = false;
  private readonly field: Field;
  private readonly model: Model;
  private readonly method: Method;
  private readonly budget: Budget;
  private readonly layers: Layers | undefined;
  private readonly cautioned = new Set<string>();

  constructor(
    problem: Problem,
    { mesh, field, model, method }: Stepped,
    private readonly warn: (message: string) => void,
  ) {
    const { scheme, step, grid } = problem;
    [this.field, this.model, this.method] = [field, model, method];
    this.budget = new Budget(problem, mesh, field);
    this.scheme = scheme;
    this.rule = step;
    this.isPlane = grid.ny > 1;
    const isFlux = scheme.method === "flux";
    this.layers = isFlux ? undefined : new Layers(mesh, field, model);
    this.excess = EXCESS[(isFlux ? scheme.reconstruction : scheme.interpolation) === "linear" ? "linear" : "weno"];
    this.checkedCfl = isFlux ? 0 : Infinity;
  }

  /** A fixed step's CFL number is checked as it is taken. */
  start(): void {
    const { scheme, rule } = this;
    this.budget.start();
    if ("cfl" in rule) this.checkCfl(rule.cfl);
    if (scheme.method !== "large-step" || scheme.quadrature === "gl2" || imaginaryIntervalOf(scheme.rule) > 0) return;
    this.warn(`With large-step, ${describeScheme(scheme)} lets long waves grow slowly. Use gl2.`);
  }

  keep(keep: CheckpointState): void {
    this.hasRung = keep("watchdog.hasRung", this.hasRung);
    this.budget.keep(keep);
    this.layers?.keep(keep);
  }

  checkCfl(cfl: number): void {
    if (cfl <= this.checkedCfl * (1 + ROUND_OFF)) return;
    const { scheme, rule } = this;
    this.checkedCfl = linearLimit(scheme, cfl);
    if (cfl <= this.checkedCfl * (1 + ROUND_OFF)) return;
    const given = "cfl" in rule ? `time.cfl is ${cfl}` : `time.dt = ${rule.dt} gives a CFL number of ${brief(cfl, 3)}`;
    const limit = `the linear stability limit of ${this.checkedCfl.toFixed(2)} for ${describeScheme(scheme)}`;
    this.warn(`${given}, past ${limit}. The run may blow up; the method large-step has no such limit.`);
    this.checkedCfl = Infinity;
  }

  /** `excess` is by how many times its range the field is outside its bounds. */
  checkField(excess: number, report: StepReport): void {
    const { model } = this;
    if (!(excess <= this.excess.fails)) throw this.blowUp("the field grew far past what the equation allows", report);
    // A divergent flow allows the field to grow, so there its spikes would pass unremarked.
    if (this.hasRung || !(excess > this.excess.warns || (model.motion.divergent && model.isRough?.(false)))) return;
    this.hasRung = true;
    const when = `At t = ${brief(report.time)} the`;
    if (model.isRough?.(true)) {
      this.field.growth = Infinity;
      this.warn(
        `${when} velocity changes too abruptly for the grid, which makes spikes in the field. Smooth it over a few cells.`,
      );
    } else {
      this.warn(
        `${when} field is well outside the range of its data, as it is when the step is unstable. ${this.smallerStep(report)}`,
      );
    }
  }

  /** Looks for what is wrong with a step that left the field within bounds. `hasLanded` if the run stops here. */
  review(report: StepReport, hasLanded: boolean): void {
    const { budget } = this;
    const caution = (topic: string, message: string): void => {
      if (!this.cautioned.has(topic)) this.warn(`At t = ${brief(report.time)} the ${message}`);
      this.cautioned.add(topic);
    };
    this.model.review?.(report.time, report.dt, caution);
    this.layers?.review(report.dt, caution);
    if ((this.method.smeared ?? 0) > MOST_SMEARED) caution("pile", PILE);
    if (!hasLanded && report.steps % BUDGET_STEPS !== 0) return;
    const gained = budget.massGained();
    if (Math.abs(gained) > MOST_DRIFT) {
      const remedy = this.field.compressed ? "flux" : "large-step or flux";
      caution(
        "mass",
        `method advective has ${gained < 0 ? "lost" : "gained"} over 1% of the mass. Use ${remedy} to keep it.`,
      );
    }
    // Spikes, or an unstable step, have had their warning.
    if (budget.l2Gained() > MOST_DRIFT && !this.hasRung)
      caution(
        "l2",
        `l2 norm has grown by over 1%, which a flow with no divergence cannot do. ${this.smallerStep(report)} If that does not help, refine the grid.`,
      );
  }

  blowUp(cause: string, report: StepReport): SemilagError {
    const when = `t = ${brief(report.time)} (step ${report.steps})`;
    const message = `The run blew up at ${when}: ${cause}, at a CFL number of ${brief(report.cfl, 3)}. ${this.smallerStep(report)}`;
    return new SemilagError("UNSTABLE", message, { setting: "dt" in this.rule ? "time.dt" : "time.cfl" });
  }

  private smallerStep({ dt, cfl }: StepReport): string {
    const safe = this.scheme.method === "flux" ? safeCfl(this.scheme, this.isPlane) : Math.min(8, cfl / 2);
    if (safe === 0) return `No step is stable with ${describeScheme(this.scheme)}: use the quadrature gl2.`;
    const smaller = cfl > safe * 1.05 ? safe : cfl / 2;
    const fixed = "dt" in this.rule ? `, or time.dt = ${brief((dt * smaller) / cfl, 2)}` : "";
    if (this.field.compressed && this.scheme.method !== "flux")
      return "Long steps cannot hold a field that piles up in a few cells. Use the method flux.";
    return `Try a smaller step: time.cfl = ${brief(smaller, 2)}${fixed}.`;
  }
}
