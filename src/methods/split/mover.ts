// One species' part in a split step.
import type { Address } from "../../runtime/kernels.js";
import type { Velocity } from "../../runtime/velocity.js";
import type { Field, Present } from "../../state/field.js";
import type { Kinetics } from "../../state/flow.js";
import type { Transport } from "../method.js";
import { EndDrifter } from "./ends.js";
import { Shifter } from "./shifter.js";

export class Mover {
  readonly field: Field;
  readonly kinetics: Kinetics;
  /** Absent where x is periodic. */
  readonly ends: EndDrifter | undefined;
  /** A shift goes from the field's array to this one, and then they change places. */
  spare: Address;
  private readonly velocity: Velocity;
  private readonly shifter: Shifter;

  constructor({ scheme, state: { mesh, main }, flow }: Transport) {
    [this.field, this.kinetics, this.velocity] = [main, flow.kinetics as Kinetics, flow.upwind];
    this.shifter = new Shifter(main, scheme);
    this.ends = mesh.sides[0] === "periodic" ? undefined : new EndDrifter(main, this.shifter.scheme, flow.upwind);
    this.spare = mesh.array();
  }

  /** A kick, and then a drift from `time` if there is one. If it `flushes`, tiny values become zero. */
  shift(time: number, kick: number, drift: number | undefined, flushes: boolean): void {
    const { field, shifter, ends } = this;
    field.addOutflow(shifter.shift(this.spare, this.velocity, kick, ends ? undefined : drift, flushes));
    [field.array, this.spare] = [this.spare, field.array];
    const meetsEnds = ends !== undefined && drift !== undefined;
    if (meetsEnds) this.spare = ends.drift(this.spare, time, drift);
    field.measureUpdate();
    if (!meetsEnds) this.kinetics.deposit(shifter.blockSums);
  }

  /** The field after a kick and collisions of these durations, made on a copy. */
  preview(kick: number, collisions: number): Present {
    const { field, spare, shifter } = this;
    const { collide } = this.kinetics;
    const outflow = field.outflow + field.massOf(shifter.shift(spare, this.velocity, kick));
    collide?.(spare, collisions);
    return { array: spare, outflow, blockSums: collide ? undefined : shifter.blockSums };
  }
}
