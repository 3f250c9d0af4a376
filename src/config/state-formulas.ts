// The expressions that may speak of a simulation's state (sources, diagnostics and `evaluate`), and those in wave numbers.
// A parameter hides any of the names here, as a config may have had it before they existed.

import { differentiate } from "../numerics/expression/derivative.js";
import { type Expression, type Graph, holds, USES } from "../numerics/expression/graph.js";
import type { Functions, Scope } from "../numerics/expression/parse.js";
import { type Definition, FUNCTIONS, unary } from "../numerics/expression/vocabulary.js";
import { squaredWaveNumber, withMean } from "../physics/modes/multipliers.js";
import { type Axis, isPhaseSpace, planeOf } from "../problem/axes.js";
import { type GivenVelocity, MAIN_FIELD } from "../problem/problem.js";
import { ARRAYS, type Formula, type Inversion } from "../problem/terms.js";
import type { ModelTraits } from "../problem/traits.js";
import { hasOpenEdge } from "../runtime/mesh.js";
import { invalidSetting } from "../support/errors.js";
import type { Formulas, ScopeEntry } from "./formulas.js";
import type { Scalar } from "./types.js";

const JUMPS: readonly Expression["op"][] = [
  "floor",
  "select",
  "less",
  "lessOrEqual",
  "equal",
  "abs",
  "min",
  "max",
  "random",
];

/** Whether a term is a function of x, y and t whose exact derivatives miss no jump or kink. */
function isSmoothlyGiven(term: Expression): boolean {
  return (term.uses & USES.array) === 0 && !holds(term, ({ op }: Expression): boolean => JUMPS.includes(op));
}

/** The parts of a sum that are given outright are differentiated exactly, so they need not be periodic, as in dy(T + y). */
function derivativeOf(op: "dx" | "dy" | "lap", term: Expression): Expression {
  const { graph, args } = term;
  const along = (variable: "x" | "y", of: Expression = term): Expression => differentiate(graph, of, variable);
  if (isSmoothlyGiven(term))
    return op === "lap"
      ? graph.apply("add", along("x", along("x")), along("y", along("y")))
      : along(op === "dx" ? "x" : "y");
  if ((term.op === "add" || term.op === "subtract") && args.some(isSmoothlyGiven))
    return graph.apply(term.op, derivativeOf(op, args[0]), derivativeOf(op, args[1]));
  return graph.operate(op, term);
}

export interface StateNames {
  readonly model: ModelTraits;
  readonly axes: readonly Axis[];
  readonly fields: readonly string[];
  readonly velocity: GivenVelocity | undefined;
}

export class StateFormulas {
  readonly inversion: Inversion | undefined;
  private readonly waves: Scope;
  private readonly scope: Scope;
  private readonly functions: Functions;
  private readonly isOpen: boolean;

  constructor(
    private readonly formulas: Formulas,
    { model, axes, fields, velocity }: StateNames,
    inversion: Scalar | undefined,
  ) {
    const { graph } = formulas;
    const entries = (terms: Readonly<Record<string, Expression | undefined>>): ScopeEntry[] =>
      Object.entries(terms).flatMap(([name, term]: [string, Expression | undefined]): ScopeEntry[] =>
        term ? [[name, (): Expression => term]] : [],
      );
    const [kx, ky] = [graph.array(ARRAYS.kx), graph.array(ARRAYS.ky)];
    const squared = squaredWaveNumber(graph);
    this.waves = new Map([...entries({ K: graph.apply("sqrt", squared), kx, ky }), ...formulas.constants]);
    if (inversion !== undefined && !model.curlSign)
      throw invalidSetting(
        "inversion",
        inversion,
        `The model ${model.name} inverts no vorticity. Remove this, or use the model "euler".`,
      );
    const usual = { setting: "inversion", term: graph.apply("divide", 1, squared) };
    this.inversion = model.curlSign && {
      ...(inversion === undefined ? usual : this.ofWaves(inversion, "inversion")),
      isUsual: inversion === undefined,
    };
    const given = velocity?.streamFunction?.kind === "term" ? velocity.streamFunction.term : undefined;
    const psi = this.inversion
      ? graph.operate("spectral", graph.array(MAIN_FIELD), withMean(this.inversion.term, 0))
      : given;
    const flow = isPhaseSpace(axes) ? {} : { u: graph.array(ARRAYS.u), v: graph.array(ARRAYS.v), psi };
    const arrays = fields.map((name: string): ScopeEntry => [name, (): Expression => graph.array(name)]);
    this.scope = new Map([...arrays, ...entries(flow), ...formulas.everything]);
    const derivatives = (["dx", "dy", "lap"] as const).map((op: "dx" | "dy" | "lap"): [string, Definition] => [
      op,
      unary((_: Graph, term: Expression): Expression => derivativeOf(op, term)),
    ]);
    const build = (_: Graph, args: Expression[]): Expression => graph.operate("spectral", ...args);
    this.functions = new Map([...FUNCTIONS, ...derivatives, ["spectral", { arity: 2, lastScope: this.waves, build }]]);
    this.isOpen = hasOpenEdge(planeOf(axes));
  }

  /** In K, kx and ky. */
  ofWaves(input: Scalar, setting: string): Formula {
    const formula = this.formulas.formula(input, setting, this.waves);
    if (!holds(formula.term, ({ op }: Expression): boolean => op === "random")) return formula;
    throw invalidSetting(setting, input, "random() belongs to nodes, not to waves. Remove it.");
  }

  ofState(input: Scalar, setting: string): Formula {
    const formula = this.formulas.formula(input, setting, this.scope, this.functions);
    const isRandom = ({ op }: Expression): boolean => op === "random";
    if (
      holds(
        formula.term,
        ({ op, args }: Expression): boolean => op === "spectral" && (this.isOpen || holds(args[1], isRandom)),
      )
    )
      throw invalidSetting(
        setting,
        input,
        this.isOpen
          ? 'spectral() needs modes, which a grid with an open edge lacks. Make every side "periodic" or "wall", or use dx(), dy() and lap().'
          : "random() belongs to nodes, not to waves. Take it out of the multiplier.",
      );
    return formula;
  }
}
