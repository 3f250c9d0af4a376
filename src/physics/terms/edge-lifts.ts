// A field's modes are zero at a held edge, and flat at any other. What the edges are given in place of that acts as a source.
// If Lambda is any smooth field that meets those conditions, each mode gains diffusivity * (K^2 Lambda + lap Lambda).
// Lambda is a sum over the sides of the given values times a polynomial across the domain. Along a side the two parts cancel.
import { type Expression, substitute } from "../../numerics/expression/graph.js";
import { ARRAYS, type EdgeCondition, type FieldTerms } from "../../problem/terms.js";
import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import { Program } from "../../runtime/program.js";
import type { Modes } from "../modes/modes.js";
import { tabulate } from "../modes/multipliers.js";

/** Values at the nodes, and what their modes are multiplied by. */
type Lift = readonly [values: Expression, multiplier: Expression];

/** Whether diffusion sees a condition, and it is not one that the modes meet already. */
export function needsLift(edge: EdgeCondition | undefined): edge is EdgeCondition {
  return edge !== undefined && edge.kind !== "inflow" && edge.term.value !== 0;
}

function liftsOf(mesh: Mesh, { edges, diffusion }: FieldTerms, side: number, diffusivity: Expression): Lift[] {
  const edge = edges[side];
  if (!needsLift(edge)) return [];
  const { graph } = edge.term;
  const [axis, index, waveNumber] =
    side < 2 ? (["x", "column", ARRAYS.kx] as const) : (["y", "row", ARRAYS.ky] as const);
  const [here, there] = [mesh.shape[axis][side & 1], mesh.shape[axis][1 - (side & 1)]];
  const length = Math.abs(there - here);
  const given = substitute(edge.term, ({ op }: Expression): Expression | undefined =>
    op === axis ? graph.constant(here) : op === index ? graph.constant(0) : undefined,
  );
  const toFarSide = graph.apply("divide", graph.apply("subtract", there, graph.variable(axis)), there - here);
  const shaped = (size: number, power: number): Expression =>
    graph.apply("multiply", given, graph.apply("multiply", size, graph.apply("power", toFarSide, power)));
  const across = graph.apply("multiply", diffusivity, graph.apply("power", graph.array(waveNumber), 2));
  const isFarSideHeld = edges[side ^ 1]?.kind === "held";
  if (edge.kind === "held") return [[shaped(1, Number(isFarSideHeld)), across]];
  if (isFarSideHeld) return [[shaped(length / diffusion, 1), across]];
  return [
    [shaped(length / (2 * diffusion), 2), across],
    [shaped(1 / (length * diffusion), 0), diffusivity],
  ];
}

export class EdgeLifts {
  private readonly values: Address[];
  private readonly lifts: readonly { readonly sample: Program; readonly weigh: Program }[];

  /** `diffusivity` is what each mode's rate of decay is K^2 times. */
  constructor(
    private readonly modes: Modes,
    terms: FieldTerms,
    diffusivity: Expression,
  ) {
    const { mesh, spectrum } = modes;
    const { graph } = diffusivity;
    const sums = new Map<Expression, Expression>();
    for (const side of terms.edges.keys())
      for (const [values, multiplier] of liftsOf(mesh, terms, side, diffusivity))
        sums.set(multiplier, graph.apply("add", sums.get(multiplier) ?? 0, values));
    const product = graph.apply("multiply", graph.array("lift modes"), graph.array("lift factors"));
    this.values = [mesh.array()];
    this.lifts = [...sums].map(([term, values]: [Expression, Expression]): EdgeLifts["lifts"][number] => {
      const inputs = new Map([
        ["lift modes", spectrum.transient(0)],
        ["lift factors", tabulate(modes, { setting: "diffusion", term })],
      ]);
      return { sample: new Program(mesh, [values]), weigh: new Program(spectrum, [product], inputs) };
    });
  }

  /** Adds the edges' part to a spectrum of rates. */
  addTo(rate: Address, time: number): void {
    const { modes, values } = this;
    const { spectrum } = modes;
    for (const { sample, weigh } of this.lifts) {
      sample.run(time, values);
      modes.analyze(spectrum.transient(0), values[0]);
      weigh.run(time, [spectrum.transient(1)]);
      spectrum.combine(rate, 0, 1, rate, 1, spectrum.transient(1));
    }
  }
}
