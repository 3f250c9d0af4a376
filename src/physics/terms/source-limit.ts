// A limiter makes up what it clips from the nodes nearby, which suits a scheme's overshoot. But a sink that has taken all that
// a node held should simply stop. This gives back what a source has carried past the bounds, at the same node.
import type { Expression } from "../../numerics/expression/graph.js";
import type { Formula } from "../../problem/terms.js";
import type { Address } from "../../runtime/kernels.js";
import { Program } from "../../runtime/program.js";
import type { Field } from "../../state/field.js";

export class SourceLimit {
  private readonly program: Program;
  private readonly values: Address;
  private readonly refund: readonly [Address];

  /** `source` holds the latest values of the formula. */
  constructor(
    private readonly field: Field,
    { term: { graph } }: Formula,
    source: Address,
  ) {
    const { mesh, limits } = field;
    const [low, high] = limits.bounds ?? [0, Infinity];
    const values = graph.array("limited values");
    // The duration is passed as t. The source may have been twice as strong earlier in it.
    const most = graph.apply(
      "multiply",
      graph.array("limited source"),
      graph.apply("multiply", 2, graph.variable("t")),
    );
    const owed = (past: Expression, taken: Expression): Expression =>
      graph.apply("max", 0, graph.apply("min", past, taken));
    const below = owed(graph.apply("subtract", low, values), graph.apply("multiply", most, -1));
    const refund = graph.apply("subtract", below, owed(graph.apply("subtract", values, high), most));
    [this.values, this.refund] = [mesh.transient(0), [mesh.transient(1)]];
    this.program = new Program(
      mesh,
      [refund],
      new Map([
        ["limited values", this.values],
        ["limited source", source],
      ]),
    );
  }

  /** Corrects the field, and the record of what has been `added` to it. */
  apply(added: Address, duration: number): void {
    const { mesh, array, reference, scale } = this.field;
    mesh.combine(this.values, reference, scale, array);
    this.program.run(duration, this.refund);
    mesh.combine(array, 0, 1, array, 1 / scale, this.refund[0]);
    mesh.combine(added, 0, 1, added, 1, this.refund[0]);
  }
}
