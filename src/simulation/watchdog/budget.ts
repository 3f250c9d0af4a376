// What the equations keep or can only lose, checked now and then against what the run has made of it.
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";

export class Budget {
  /** The sum and the l1 norm of the field at the start, and its l2 norm then and at its least. */
  private mass = Number.NaN;
  private l1 = 0;
  private l2 = 0;
  private leastL2 = 0;

  constructor(private readonly field: Field) {}

  /** A restored run has its own already. */
  start(): void {
    if (!Number.isNaN(this.mass)) return;
    [this.mass, this.l1] = this.masses();
    this.l2 = this.leastL2 = this.norm();
  }

  persist(saved: CheckpointState): void {
    this.mass = saved("budget.mass", this.mass);
    this.l1 = saved("budget.l1", this.l1);
    this.l2 = saved("budget.l2", this.l2);
    this.leastL2 = saved("budget.leastL2", this.leastL2);
  }

  /** The mass that has appeared, as a share of the l1 norm. */
  massGained(): number {
    const [mass, l1] = this.masses();
    return (mass - this.mass) / Math.max(this.l1, l1);
  }

  /** How far l2 is above its least, as a share of its start, where the flow has no divergence to raise it. */
  l2Gained(): number {
    if (this.field.compressed || this.l2 === 0) return 0;
    const l2 = this.norm();
    this.leastL2 = Math.min(this.leastL2, l2);
    return (l2 - this.leastL2) / this.l2;
  }

  /** Mass counts what has left. */
  private masses(): [mass: number, l1: number] {
    const { field } = this;
    const { mesh } = field;
    const { sum, absolute } = field.summarize();
    return [sum * mesh.dx * mesh.dy + field.outflow, absolute * mesh.dx * mesh.dy];
  }

  /** It is measured from the background, if that may come in, so that nothing that does adds to it. */
  private norm(): number {
    const { field } = this;
    const { mesh } = field;
    const offset = mesh.hasOpenEdge ? (field.reference - field.background) / field.scale : 0;
    return field.scale * Math.sqrt(mesh.summarize(field.array, offset).squares);
  }
}
