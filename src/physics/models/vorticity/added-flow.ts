// A given flow, added to the one that a vorticity induces.
import type { GivenVelocity, StepRule } from "../../../problem/problem.js";
import type { Scheme } from "../../../problem/scheme.js";
import type { Mesh } from "../../../runtime/mesh.js";
import type { Velocity } from "../../../runtime/velocity.js";
import type { CheckpointState } from "../../../state/checkpoint-state.js";
import type { State } from "../../../state/state.js";
import { SemilagError } from "../../../support/errors.js";
import { PrescribedFlow } from "../transport/flow.js";
import { SampledForecast } from "../transport/forecast.js";

export class AddedFlow {
  readonly flow: PrescribedFlow;
  private readonly forecast: SampledForecast;
  private readonly mesh: Mesh;
  /** When the planned step starts. It is NaN while the one sample is that of some other instant. */
  private planned = Number.NaN;

  constructor(velocity: GivenVelocity, scheme: Scheme, { mesh, fields }: State) {
    this.mesh = mesh;
    // Its samples need transient arrays that last a step, and ghosts that assume nothing of the walls.
    const own = mesh.resized(mesh.nx, mesh.allRows);
    this.flow = new PrescribedFlow(velocity, scheme, { mesh: own, fields });
    this.forecast = new SampledForecast(this.flow, own);
  }

  start(): void {
    this.flow.start();
    this.checkWalls();
  }

  persist(saved: CheckpointState): void {
    this.flow.persist(saved);
    this.forecast.persist(saved);
  }

  /** Samples one instant. */
  moveTo(time: number): void {
    this.flow.now(time);
    this.planned = Number.NaN;
  }

  /** Samples a step, and returns the longest that resolves the flow's own changes. */
  planStep(time: number, rule: StepRule, limit: number, horizon: number): number {
    if (this.flow.steady) return limit;
    // The flow need not be defined past the end of the run.
    const sampled = "cfl" in rule && horizon > time ? Math.min(limit, horizon - time) : limit;
    const step = this.forecast.planStep(time, rule, sampled, horizon);
    this.planned = time;
    this.checkWalls();
    return step < sampled ? step : limit;
  }

  /** Adds the flow at `time`, or one of its time derivatives, from the parabola through the step's samples. */
  addTo(velocity: Velocity, time: number, derivative: 0 | 1 | 2): void {
    const { mesh, planned } = this;
    const isInstant = Number.isNaN(planned);
    if (isInstant && derivative > 0) return;
    const { span } = this.forecast;
    const s = isInstant ? 0 : (time - planned) / span;
    const [byStart, byMiddle, byEnd] = [
      [(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)],
      [4 * s - 3, 4 - 8 * s, 4 * s - 1],
      [4, -8, 4],
    ][derivative].map((weight: number): number => weight / span ** derivative);
    const [start, middle, end] = this.flow.motion.velocities;
    for (const [k, out] of velocity.arrays.entries()) {
      mesh.combine(out, 0, 1, out, byStart, start.arrays[k]);
      if (!isInstant) mesh.combine(out, 0, 1, out, byMiddle, middle.arrays[k], byEnd, end.arrays[k]);
    }
    velocity.measurePeaks();
  }

  private checkWalls(): void {
    if (!this.flow.hitsWall) return;
    const message =
      'velocity runs into a wall, and in this model nothing may. Make its component across each wall zero there, or make that axis "periodic".';
    throw new SemilagError("INVALID_SETTING", message, { setting: "velocity" });
  }
}
