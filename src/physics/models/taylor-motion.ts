import { Motion } from "../../state/motion.js";

/** A velocity that depends on the field, given with its first two time derivatives. */
export class TaylorMotion extends Motion {
  /** The step whose CFL number, with the velocity's growth allowed for, is `cfl`. */
  longestStep(cfl: number): number {
    const [now, change] = this.velocities;
    return (2 * cfl) / (now.rate + Math.sqrt(now.rate * now.rate + 4 * cfl * change.rate));
  }

  /**
   * Where the velocity oscillates at about `frequency`, its third derivative is known from its first. That is folded
   * into the parabola so that the feet at the very end are right, which suits sub-steps alone.
   */
  cover(dt: number, frequency = 0): void {
    const [now, change] = this.velocities;
    this.record.set("curveBySecond", -((frequency * dt * dt) ** 2) / 8);
    this.begin(dt, now.peakU + dt * change.peakU, now.peakV + dt * change.peakV);
    this.record.set("slopeBySecond", dt * dt);
    this.record.set("curveByThird", (dt * dt * dt) / 2);
  }
}
