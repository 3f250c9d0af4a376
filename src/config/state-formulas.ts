// The expressions that may speak of a simulation's state (sources, diagnostics and `evaluate`), and those in wave numbers.
// A parameter hides any of the names here, as a config may have had it before they existed.

import { differentiate } from "../numerics/expression/derivative.js";
import {
  type Expression,
  type Graph,
  holds,
  isStepwise,
  type Primitive,
  termsUnder,
  USES,
} from "../numerics/expression/graph.js";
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
import { checkPlasmaFormula, momentFunctions, plasmaTerms } from "./plasma-formulas.js";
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

const isRandom = ({ op }: Expression): boolean => op === "random";

/** A term as the sum of a part that is given outright, whose exact derivatives miss no jump or kink, and the rest. */
function splitGiven(root: Expression): readonly [given: Expression, rest: Expression] {
  const { graph } = root;
  const zero = graph.constant(0);
  const parts = new Map<Expression, readonly [Expression, Expression]>();
  const isGiven = (term: Expression): boolean => parts.get(term)?.[1] === zero;
  for (const term of termsUnder([root])) {
    const { op, args, uses } = term;
    const inner = graph.seamless.get(term);
    const factor = args.findIndex(
      ({ uses: own }: Expression, k: number): boolean =>
        (own & ~USES.t) === 0 && (op === "multiply" || (op === "divide" && k === 1)),
    );
    const side = (k: 0 | 1): Expression => {
      const own = args.map(
        (arg: Expression, n: number): Expression => (n === factor ? arg : (parts.get(arg)?.[k] as Expression)),
      );
      return factor >= 0 && own[1 - factor] === zero ? zero : graph.apply(op as Primitive, ...own);
    };
    const isSmooth = inner ? isGiven(inner) : !JUMPS.includes(op) && args.every(isGiven);
    if ((uses & ~USES.t) === 0 || (isSmooth && (uses & USES.array) === 0)) parts.set(term, [term, zero]);
    else parts.set(term, op === "add" || op === "subtract" || factor >= 0 ? [side(0), side(1)] : [zero, term]);
  }
  return parts.get(root) as readonly [Expression, Expression];
}

/** The parts of a sum that are given outright are differentiated exactly, so they need not be periodic, as in dy(T + y). */
function derivativeOf(op: "dx" | "dy" | "lap", term: Expression): Expression {
  const { graph } = term;
  const [given, rest] = splitGiven(term);
  const along = (variable: "x" | "y", of: Expression = given): Expression => differentiate(graph, of, variable);
  const exact =
    op === "lap" ? graph.apply("add", along("x", along("x")), along("y", along("y"))) : along(op === "dx" ? "x" : "y");
  return rest.value === 0 ? exact : graph.apply("add", graph.operate(op, given.value === 0 ? term : rest), exact);
}

export interface StateNames {
  readonly model: ModelTraits;
  readonly axes: readonly Axis[];
  /** Each field's axes, by its name. */
  readonly fields: ReadonlyMap<string, readonly Axis[]>;
  readonly velocity: GivenVelocity | undefined;
}

export class StateFormulas {
  readonly inversion: Inversion | undefined;
  private readonly waves: Scope;
  private readonly scope: Scope;
  private readonly functions: Functions;
  private readonly isOpen: boolean;
  /** Only in a plasma. */
  private readonly species: StateNames["fields"] | undefined;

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
    this.species = isPhaseSpace(axes) ? fields : undefined;
    const flow = this.species ? plasmaTerms(graph) : { u: graph.array(ARRAYS.u), v: graph.array(ARRAYS.v), psi };
    const arrays = [...fields.keys()].map((name: string): ScopeEntry => [name, (): Expression => graph.array(name)]);
    this.scope = new Map([[MAIN_FIELD, arrays[0][1]], ...entries(flow), ...arrays, ...formulas.everything]);
    const derivative = (op: "dx" | "dy" | "lap"): Definition =>
      unary((_: Graph, term: Expression): Expression => derivativeOf(op, term));
    const derivatives = (["dx", "dy", "lap"] as const).map((op: "dx" | "dy" | "lap"): [string, Definition] => [
      op,
      derivative(op),
    ]);
    if (this.species) derivatives.push(["dv", derivative("dy")], ...momentFunctions(fields));
    const build = (_: Graph, args: Expression[]): Expression => graph.operate("spectral", ...args);
    this.functions = new Map([...FUNCTIONS, ...derivatives, ["spectral", { arity: 2, lastScope: this.waves, build }]]);
    this.isOpen = hasOpenEdge(planeOf(axes));
  }

  /** In K, kx and ky. */
  ofWaves(input: Scalar, setting: string): Formula {
    const formula = this.formulas.formula(input, setting, this.waves);
    if (!holds(formula.term, isRandom)) return formula;
    throw invalidSetting(setting, input, "random() belongs to nodes, not to waves. Remove it.");
  }

  /** A source is stepped through, which needs it to last from one instant to the next. */
  ofSource(input: Scalar, setting: string, home?: string): Formula {
    const formula = this.ofState(input, setting, home);
    const flickers = ({ op, args: [seed] }: Expression): boolean =>
      op === "random" && (seed.uses & (USES.t | USES.array)) !== 0 && !holds(seed, isStepwise);
    if (!holds(formula.term, flickers)) return formula;
    throw invalidSetting(
      setting,
      input,
      "That seed changes at every instant. For white noise use forcing, or hold each draw a while, as in random(floor(t/0.1)).",
    );
  }

  /** `home` is the species whose setting this is. Unless the name is taken, `f` then stands for it, and otherwise for the first. */
  ofState(input: Scalar, setting: string, home?: string): Formula {
    const { formulas, species } = this;
    const scope = new Map(this.scope);
    if (home && !species?.has(MAIN_FIELD) && !formulas.constants.has(MAIN_FIELD))
      scope.set(MAIN_FIELD, (): Expression => formulas.graph.array(home));
    const formula = formulas.formula(input, setting, scope, this.functions);
    if (species) checkPlasmaFormula(formula, input, species, home);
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
