// What to tell a user whose step has gone wrong.

import type { ResolvedProblem } from "../../config/resolve.js";
import { describeScheme } from "../../problem/scheme.js";
import type { Field } from "../../state/field.js";
import { brief, SemilagError } from "../../support/errors.js";

export type Stepping = Pick<ResolvedProblem, "method" | "axes" | "scheme" | "step">;

/** A step that was taken, or tried, and the clock after it. */
export interface StepReport {
  dt: number;
  cfl: number;
  time: number;
  steps: number;
}

export class Advice {
  /** The flow compresses every field alike, so any one of them tells whether it does. */
  constructor(
    private readonly problem: Stepping,
    private readonly field: Field,
  ) {}

  blowUp(cause: string, report: StepReport): SemilagError {
    const when = `t = ${brief(report.time)} (step ${report.steps})`;
    const message = `The run blew up at ${when}: ${cause}, at a CFL number of ${brief(report.cfl, 3)}. ${this.smallerStep(report)}`;
    return new SemilagError("UNSTABLE", message, { setting: "dt" in this.problem.step ? "time.dt" : "time.cfl" });
  }

  smallerStep({ dt, cfl }: StepReport): string {
    const { method, scheme, step, axes } = this.problem;
    const usual = method.defaultCfl(scheme, true, axes[1].n > 1);
    const safe = method.takesLongSteps ? Math.min(usual, cfl / 2) : usual;
    if (usual === 0) return `No step is stable with ${describeScheme(scheme)}: use the quadrature gl2.`;
    if (this.field.compressed && method.takesLongSteps)
      return "Long steps cannot hold a field that piles up in a few cells. Use the method flux.";
    const smaller = cfl > safe * 1.05 ? safe : cfl / 2;
    const fixed = "dt" in step ? `, or time.dt = ${brief((dt * smaller) / cfl, 2)}` : "";
    return `Try a smaller step: time.cfl = ${brief(smaller, 2)}${fixed}.`;
  }
}
