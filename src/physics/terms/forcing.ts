// A random forcing that is white in time: each kick is new, and its variance is in proportion to its duration.
import type { RandomWaves } from "../../problem/terms.js";
import type { Address } from "../../runtime/kernels.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import { squaredWaveNumber } from "../modes/multipliers.js";
import { RandomField } from "../modes/random-field.js";
import type { Term } from "../term.js";
import { isVorticity, modesOf, type TermContext } from "./equation.js";

export class Forcing implements Term {
  readonly changes: readonly Field[];
  private readonly random: RandomField;
  private readonly kick: Address;
  /** The kicks so far. Initial values are the draw before the first. */
  private draws = 0;

  constructor(
    context: TermContext,
    private readonly field: Field,
    private readonly waves: RandomWaves,
  ) {
    const { graph, inversion } = context;
    // A mode of vorticity induces a speed of K times its stream function.
    const toSpeed =
      inversion && isVorticity(context, field)
        ? graph.apply("multiply", graph.apply("sqrt", squaredWaveNumber(graph)), inversion.term)
        : undefined;
    this.changes = [field];
    this.random = new RandomField(modesOf(context, field), waves, toSpeed);
    this.kick = field.mesh.transient();
  }

  start(): void {
    this.random.start();
  }

  persist(saved: CheckpointState): void {
    this.draws = this.field.ownPartOf(saved)("forcing.draws", this.draws);
  }

  advance(_time: number, duration: number): void {
    const { field, kick } = this;
    const { mesh } = field;
    const area = mesh.nodes * mesh.dx * mesh.dy;
    this.random.fill(kick, Math.sqrt((this.waves.size * duration) / area), ++this.draws);
    mesh.combine(field.array, 0, 1, field.array, 1 / field.scale, kick);
    // Sines between walls have a mean.
    if (mesh.sides.some((side: string): boolean => side !== "periodic"))
      field.supplied += mesh.summarize(kick).sum * mesh.dx * mesh.dy;
  }
}
