// Vlasov-Poisson as alternate shifts: along v with E held fixed (a kick), and along x (a drift). A kick leaves the
// density alone, so a step's last kick has the same E as the next step's first, and is put off to be made with it.

import { SPLITTINGS, type Splitting } from "../../numerics/splitting.js";
import { type Axis, isPhaseSpace } from "../../problem/axes.js";
import type { ModelTraits } from "../../problem/traits.js";
import type { Address } from "../../runtime/kernels.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field, Present } from "../../state/field.js";
import type { Coupling } from "../../state/flow.js";
import { invalidSetting } from "../../support/errors.js";
import type { Method, MethodDescriptor, SchemeWeights, Transport } from "../method.js";
import { Shifter } from "./shifter.js";

/** Subnormal numbers are slow. What one flush leaves cannot shrink that far before the next. */
const SHIFTS_PER_FLUSH = 8;

class SplitMethod implements Method {
  private readonly splitting: Splitting;
  private readonly field: Field;
  private readonly coupling: Coupling;
  private readonly shifter: Shifter;
  /** A shift goes from the field's array to this one, and then they change places. */
  private spare: Address;
  /** The duration of the kick that has been put off. */
  private owedKick = 0;
  /** Those made since the last that flushed tiny values to zero, and that one. */
  private shifts = 0;
  /** A run from a checkpoint that knew nothing of merged kicks goes on as it began. */
  private keepsKicksApart = false;
  /** While the field has this version, `spare` holds it with that kick made, which lost this sum. */
  private readonly caughtUp = { version: -1, lost: 0 };

  constructor({ scheme, state: { mesh, main }, flow }: Transport) {
    [this.field, this.coupling] = [main, flow.coupling as Coupling];
    this.splitting = SPLITTINGS[scheme.splitting];
    this.shifter = new Shifter(main, scheme);
    this.spare = mesh.array();
    main.catchUp = (): Present | undefined => this.catchUp();
  }

  persist(saved: CheckpointState): void {
    this.owedKick = saved("split.owedKick", this.owedKick);
    this.shifts = saved("split.shifts", this.shifts);
    this.keepsKicksApart = saved("split.keepsKicksApart", this.keepsKicksApart);
  }

  step(_time: number, dt: number): boolean {
    const { field } = this;
    const { kicks, drifts } = this.splitting;
    for (let k = 0; k < drifts.length; k++) this.shift(this.owedKick + kicks[k] * dt, drifts[k] * dt);
    this.owedKick = kicks[drifts.length] * dt;
    // A limiter or a term works on the finished step.
    if (this.keepsKicksApart || field.limits.limiter !== "none" || !field.isOnlyCarried) this.shift(this.owedKick);
    return true;
  }

  private shift(kick: number, drift?: number): void {
    const { field, coupling, shifter } = this;
    field.addOutflow(shifter.shift(this.spare, coupling.induced(), kick, drift, this.shifts === 0));
    this.shifts = (this.shifts + 1) % SHIFTS_PER_FLUSH;
    [field.array, this.spare] = [this.spare, field.array];
    this.owedKick = 0;
    field.measureUpdate();
    coupling.induced(shifter.blockSums);
  }

  private catchUp(): Present | undefined {
    const { field, caughtUp, spare } = this;
    if (this.owedKick === 0) return undefined;
    if (caughtUp.version !== field.version) {
      caughtUp.lost = this.shifter.shift(spare, this.coupling.induced(), this.owedKick);
      caughtUp.version = field.version;
    }
    return { array: spare, outflow: field.outflow + field.massOf(caughtUp.lost), blockSums: this.shifter.blockSums };
  }
}

export const split: MethodDescriptor<"split"> = {
  name: "split",
  conserves: true,
  takesLongSteps: true,
  needsForecast: false,
  cellCost: 1 / 4,
  lacks: ["reconstruction", "quadrature", "tracing", "clip"],
  preferred: { rank: 1, order: 7 },
  plasmaPhase: { 2: 0.1, 4: 0.2 },
  // Only there is the speed along each axis constant along it.
  solves: ({ axes }: ModelTraits): boolean => isPhaseSpace(axes),
  checkAxes([, { boundary }]: readonly Axis[]): void {
    if (boundary !== "wall") return;
    const remedy = 'Use "open", or the method "large-step".';
    throw invalidSetting(
      "grid.boundaryY",
      boundary,
      `The method split shifts along v, which a wall would stop. ${remedy}`,
    );
  },
  // A shift is both an interpolation and a reconstruction, so either setting may choose its weights.
  weights: ({ reconstruction = "weno", interpolation = reconstruction }: Partial<SchemeWeights>): SchemeWeights => ({
    interpolation,
    reconstruction: interpolation,
  }),
  defaultCfl: (): number => 16,
  create: (transport: Transport): Method => new SplitMethod(transport),
};
