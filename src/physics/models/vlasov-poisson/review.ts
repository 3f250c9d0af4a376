// Ways in which a plasma's grid or step misses its physics while the run goes on smoothly.
import type { Problem } from "../../../problem/problem.js";
import type { CheckpointState } from "../../../state/checkpoint-state.js";
import type { Field } from "../../../state/field.js";
import { brief } from "../../../support/errors.js";
import type { WarnOnce } from "../model.js";
import type { Species } from "./species.js";

const MOST_LOSS = 0.01;
/** A recurrence shows this many phase-mixing times, 1 / (k v), before its peak. */
const PRECURSOR = 4.5;
/** A wave that moves the density by more than this share traps particles, and does not recur as it was. */
const FAINT = 0.1;

/** Modes of E under this share of the largest are let recur unremarked, as are those of the density under round-off. */
const LEAST_MODE = 0.03;
const ROUND_OFF = 1e-13;
const MOST_MODES = 1024;

/** How many wavelengths a line holds of the shortest wave in its density whose field is over `share` of the strongest. Zero if it is uniform. */
export function shortestWave(density: Float64Array, share: number = LEAST_MODE): number {
  const count = density.length;
  const sum = density.reduce((total: number, value: number): number => total + value);
  const fields = Array.from({ length: Math.min(MOST_MODES, count >> 1) }, (_: unknown, k: number): number => {
    // Goertzel's recurrence gives one mode's size.
    const angle = (2 * Math.PI * (k + 1)) / count;
    const cosine = Math.cos(angle);
    let [last, before] = [0, 0];
    for (const value of density) {
      const next = value - sum / count + 2 * cosine * last - before;
      before = last;
      last = next;
    }
    const size = Math.hypot(last - cosine * before, Math.sin(angle) * before);
    return size > ROUND_OFF * sum ? size / (k + 1) : 0;
  });
  const least = share * Math.max(...fields);
  return 1 + fields.findLastIndex((size: number): boolean => size > least);
}

/** Watches one species. */
export class PlasmaReview {
  /** The spread of the particles' speeds, once a step has been taken. */
  speed = 0;
  private wavenumber = Number.NaN;
  private mass = 0;
  /** The largest acceleration in the first half period. */
  private firstField = 0;
  /** Wording the warning again would take a small grid a good part of its step. */
  private hasWarnedOfRecurrence = false;
  private readonly field: Field;

  constructor(
    private readonly problem: Pick<Problem, "fit" | "end">,
    private readonly species: Species,
  ) {
    this.field = species.field;
  }

  persist(whole: CheckpointState): void {
    const saved = this.field.ownPartOf(whole);
    this.wavenumber = saved("plasma.wavenumber", this.wavenumber);
    this.speed = saved("plasma.speed", this.speed);
    this.mass = saved("plasma.mass", this.mass);
    this.firstField = saved("plasma.firstField", this.firstField);
  }

  /** Called after each step, with the largest acceleration and the plasma frequency during it. */
  review(time: number, peakField: number, frequency: number, warnOnce: WarnOnce): void {
    const { field } = this;
    const { outflow, ends, supplied, isOnlyCarried, name } = field;
    const { prefix, axisSettings } = this.species.own;
    // A disturbance of the velocities alone has no field until a step has passed.
    if (Number.isNaN(this.wavenumber)) this.measure();
    if (time * frequency < Math.PI || this.firstField === 0) this.firstField = Math.max(this.firstField, peakField);
    const { outflowLeft = 0, outflowRight = 0 } = ends ?? {};
    const handled =
      Math.abs(this.mass) + Math.max(0, supplied) + Math.max(0, -outflowLeft) + Math.max(0, -outflowRight);
    if (outflow - outflowLeft - outflowRight > MOST_LOSS * handled)
      warnOnce(
        `loss of ${name}`,
        `${prefix ? field.title : "plasma"} has lost over 1% of its mass through the edges of the velocity axis. Widen ${axisSettings[1]}.`,
      );
    // A wave that has grown hides the echo of its start. Collisions wipe that out, and open ends let it go.
    if (this.wavenumber > 0 && peakField <= 2 * this.firstField && isOnlyCarried && !ends)
      this.reviewRecurrence(time, frequency, warnOnce);
  }

  private measure(): void {
    const { species, field } = this;
    const { mesh } = field;
    const { density, spread } = species.totals();
    this.wavenumber = (2 * Math.PI * shortestWave(mesh.row(species.moments, 0))) / (mesh.nx * mesh.dx);
    this.speed = spread;
    this.mass = density * field.scale * mesh.dx * mesh.dy + field.outflow - field.supplied;
  }

  /** On evenly spaced velocities, phases that have mixed line up again at 2 pi / (k dv). */
  private reviewRecurrence(time: number, frequency: number, warnOnce: WarnOnce): void {
    if (this.hasWarnedOfRecurrence) return;
    const { wavenumber, speed } = this;
    const { fit, end } = this.problem;
    const { ny: n, y: range } = this.field.mesh.shape;
    const perNode = (2 * Math.PI) / (wavenumber * (range[1] - range[0]));
    const [recurrence, lead] = [n * perNode, PRECURSOR / (wavenumber * speed)];
    const spoilsFit = fit !== undefined && time <= fit.window[1];
    if (!(time > recurrence - lead && (spoilsFit || wavenumber * this.firstField < FAINT * frequency ** 2))) return;
    // Half way to a recurrence the phases already turn by half a wave from node to node, which a fit can feel.
    const needed = Math.max(Math.max(end, time) + lead, spoilsFit ? 2 * Math.min(end, fit.window[1]) : 0);
    this.hasWarnedOfRecurrence = true;
    warnOnce(
      `recurrence of ${this.field.name}`,
      `velocity grid's recurrence, at t = ${brief(recurrence, 3)}, is bringing back the wave that was damped, which spoils any rate. The run needs ${this.species.own.axisSettings[0]} = ${Math.ceil(needed / perNode)} or more.`,
    );
  }
}
