// A random forcing that is white in time: each kick is new, and its variance is in proportion to its duration.
import type { Expression } from "../../numerics/expression/graph.js";
import type { RandomWaves } from "../../problem/terms.js";
import type { Address } from "../../runtime/kernels.js";
import { Program } from "../../runtime/program.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import type { Modes } from "../modes/modes.js";
import { squaredWaveNumber, tabulate } from "../modes/multipliers.js";
import { RandomField } from "../modes/random-field.js";
import type { Term } from "../term.js";
import { isVorticity, modesOf, type TermContext } from "./equation.js";

/**
 * A step's last kick is not damped, which would leave a mode that decays at the rate r with r dt coth(r dt) times its true variance.
 * These factors on the kicks make that up.
 */
class Softening {
  private readonly factors: readonly [Address];
  private readonly program: Program;
  private duration = Number.NaN;

  constructor(modes: Modes, { setting }: RandomWaves, growth: Expression) {
    const { graph } = growth;
    // The kick's duration, which is half the step, is passed as t.
    const decay = graph.apply(
      "max",
      1e-9,
      graph.apply("multiply", graph.array("kicked growth"), graph.apply("multiply", -2, graph.variable("t"))),
    );
    const factor = graph.apply("sqrt", graph.apply("divide", graph.apply("tanh", decay), decay));
    this.factors = [modes.spectrum.array()];
    this.program = new Program(
      modes.spectrum,
      [factor],
      new Map([["kicked growth", tabulate(modes, { setting, term: growth })]]),
    );
  }

  factorsFor(duration: number): Address {
    if (duration !== this.duration) this.program.run(duration, this.factors);
    this.duration = duration;
    return this.factors[0];
  }
}

export class Forcing implements Term {
  readonly changes: readonly Field[];
  private readonly random: RandomField;
  private readonly softening: Softening | undefined;
  private readonly kick: Address;
  /** The kicks so far. Initial values are the draw before the first. */
  private draws = 0;

  constructor(
    context: TermContext,
    private readonly field: Field,
    private readonly waves: RandomWaves,
    growth: Expression | undefined,
  ) {
    const { graph, inversion } = context;
    // A mode of vorticity induces a speed of K times its stream function.
    const toSpeed =
      inversion && isVorticity(context, field)
        ? graph.apply("multiply", graph.apply("sqrt", squaredWaveNumber(graph)), inversion.term)
        : undefined;
    this.changes = [field];
    this.random = new RandomField(modesOf(context, field), waves, toSpeed);
    this.softening = growth && growth.value !== 0 ? new Softening(modesOf(context, field), waves, growth) : undefined;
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
    this.random.fill(
      kick,
      Math.sqrt((this.waves.size * duration) / area),
      ++this.draws,
      this.softening?.factorsFor(duration),
    );
    mesh.combine(field.array, 0, 1, field.array, 1 / field.scale, kick);
    // Sines between walls have a mean.
    if (mesh.sides.some((side: string): boolean => side !== "periodic"))
      field.supplied += mesh.summarize(kick).sum * mesh.dx * mesh.dy;
  }
}
