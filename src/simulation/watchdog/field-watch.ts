// Judges one field after each step, by what transport allows it to do.
import type { Model, WarnOnce } from "../../physics/models/model.js";
import type { MethodTraits } from "../../problem/traits.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import type { Advice, Stepping, StepReport } from "./advice.js";
import { BoundaryLayers } from "./boundary-layers.js";
import { Budget } from "./budget.js";

/**
 * By how many times its range the field may outgrow its bounds. WENO overshoots by a few percent, but
 * can cap an instability at a few times the range. Linear weights ring by nature, and cap nothing.
 */
const EXCESS = { weno: { warns: 0.15, fails: 1 }, linear: { warns: Infinity, fails: 10 } };
/** With no warning, mass may drift or l2 grow by this share. */
const MOST_DRIFT = 0.01;

export class FieldWatch {
  private readonly method: MethodTraits;
  private readonly excess: { warns: number; fails: number };
  private readonly budget: Budget;
  private readonly layers: BoundaryLayers | undefined;
  /** Whether spikes, or an unstable step, have had their warning. */
  private hasOvershot = false;

  constructor(
    { method, scheme }: Stepping,
    private readonly field: Field,
    private readonly model: Model,
    private readonly advice: Advice,
    private readonly warnOnce: WarnOnce,
  ) {
    this.method = method;
    this.budget = new Budget(field);
    this.layers = method.takesLongSteps ? new BoundaryLayers(field, model.flow) : undefined;
    const weights = method.takesLongSteps ? scheme.interpolation : scheme.reconstruction;
    this.excess = EXCESS[weights === "linear" ? "linear" : "weno"];
  }

  start(): void {
    this.budget.start();
  }

  persist(saved: CheckpointState): void {
    const own = this.field.ownPartOf(saved);
    this.hasOvershot = own("watchdog.hasRung", this.hasOvershot);
    this.budget.persist(own);
    this.layers?.persist(own);
  }

  /** `crossed` is the share of the domain that the flow can have crossed. */
  checkRange(crossed: number, report: StepReport): void {
    const { field, advice } = this;
    const { flow, forecast } = this.model;
    const excess = field.excessAfter(crossed);
    if (!(excess <= this.excess.fails))
      throw advice.blowUp(`the ${field.title} grew far past what the equation allows`, report);
    // A divergent flow allows the field to grow, so there its spikes would pass unremarked.
    if (
      this.hasOvershot ||
      !((excess > this.excess.warns && field.keepsRange) || (forecast.motion.divergent && flow.isRough?.(false)))
    )
      return;
    this.hasOvershot = true;
    if (flow.isRough?.(true)) {
      field.growth = Infinity;
      this.warnOnce(
        "rough",
        `velocity changes too abruptly for the grid, which makes spikes in the ${field.title}. Smooth it over a few cells.`,
      );
    } else {
      const limiter = field.isMain ? "" : " If its data has jumps, a limiter keeps it in range.";
      this.warnOnce(
        `range of ${field.name}`,
        `${field.title} is well outside the range of its data, as it is when the step is unstable. ${advice.smallerStep(report)}${limiter}`,
      );
    }
  }

  review(report: StepReport, checksBudget: boolean): void {
    const { field, budget, method } = this;
    this.layers?.review(report.dt, this.warnOnce);
    if (!checksBudget || !field.isOnlyCarried || field.isAdvected) return;
    const ofField = field.isMain ? "" : ` of ${field.name}`;
    const gained = method.conserves ? 0 : budget.massGained();
    if (Math.abs(gained) > MOST_DRIFT) {
      const remedy = field.compressed ? "flux" : "large-step or flux";
      this.warnOnce(
        `mass${ofField}`,
        `method ${method.name} has ${gained < 0 ? "lost" : "gained"} over 1% of the mass${ofField}. Use ${remedy} to keep it.`,
      );
    }
    if (budget.l2Gained() > MOST_DRIFT && !this.hasOvershot)
      this.warnOnce(
        `l2${ofField}`,
        `l2 norm${ofField} has grown by over 1%, which a flow with no divergence cannot do. ${this.advice.smallerStep(report)} If that does not help, refine the grid.`,
      );
  }
}
