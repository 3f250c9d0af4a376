// Compiles expressions in a simulation's state. A derivative or a multiplier of modes reads more than one node, so each is a
// pass of its own into an array. What lies between those passes is a Program.

import { type Expression, isOperator, substitute, termsUnder, USES } from "../../numerics/expression/graph.js";
import { separate } from "../../numerics/expression/separate.js";
import { MAIN_FIELD } from "../../problem/problem.js";
import { ARRAYS, type Formula } from "../../problem/terms.js";
import type { ModelTraits } from "../../problem/traits.js";
import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import { Program } from "../../runtime/program.js";
import type { Profiles } from "../../state/flow.js";
import { refuseUnlessFinite } from "../../state/sampler.js";
import type { Parity } from "../modes/axis-basis.js";
import { everySide, type ModeSource } from "../modes/modes.js";
import { checkMultiplier, finiteAtMean, tabulate } from "../modes/multipliers.js";
import { Derivative } from "./differences.js";

export interface FormulaContext {
  readonly mesh: Mesh;
  readonly modes: ModeSource;
  /** The name of the field that is a vorticity, whose modes are sines across a wall. */
  readonly vorticity: string | undefined;
}

export function formulaContext({ curlSign }: ModelTraits, mesh: Mesh, modes: ModeSource): FormulaContext {
  return { mesh, modes, vorticity: curlSign && MAIN_FIELD };
}

function arraysUnder(term: Expression): string[] {
  return termsUnder([term]).flatMap(({ name }: Expression): string[] => (name === undefined ? [] : [name]));
}

export class FieldProgram {
  /** The fields and velocities that it reads, by name. Fill them, in the problem's units, before each run. */
  readonly inputs = new Map<string, Address>();
  /** The same for a model's profiles, which are one row each. */
  readonly profiles = new Map<string, Address>();
  private readonly arrays = new Map<string | undefined, Address>();
  /** Each operator's result, and each argument that has been worked out. */
  private readonly results = new Map<Expression, Expression>();
  /** The sides across which a vorticity, and what follows from it, is odd. Any other array is even across all. */
  private readonly parities = new Map<string, readonly Parity[]>();
  private readonly passes: ((time: number) => void)[] = [];
  private readonly program: Program;

  constructor(
    private readonly context: FormulaContext,
    private readonly formulas: readonly Formula[],
  ) {
    if (context.vorticity !== undefined)
      this.parities.set(context.vorticity, everySide(-1)).set(ARRAYS.u, [-1, -1, 1, 1]).set(ARRAYS.v, [1, 1, -1, -1]);
    const lowered = formulas.map(
      ({ term, setting }: Formula): Expression =>
        substitute(term, (part: Expression): Expression | undefined =>
          isOperator(part.op) ? this.lower(part, setting) : undefined,
        ),
    );
    this.program = this.compile(lowered);
  }

  run(time: number, outputs: readonly Address[]): void {
    for (const pass of this.passes) pass(time);
    this.program.run(time, outputs);
  }

  readProfiles(profiles: Profiles): void {
    for (const [name, row] of this.profiles) this.context.mesh.row(row, 0).set(profiles(name));
  }

  /** As `run`, but it refuses values that are not finite. */
  runChecked(time: number, outputs: readonly Address[]): void {
    this.run(time, outputs);
    for (const [k, { setting }] of this.formulas.entries())
      refuseUnlessFinite(this.context.mesh, outputs[k], setting, time);
  }

  private compile(terms: readonly Expression[]): Program {
    for (const term of termsUnder(terms)) if (term.op === "array") this.placeOf(term);
    return new Program(this.context.mesh, terms.map(separate), this.arrays);
  }

  private placeOf({ name = "", uses }: Expression): Address {
    if (!this.arrays.has(name)) {
      const { mesh } = this.context;
      const [array, kind] = uses & USES.y ? [mesh.array(), this.inputs] : [mesh.rows(1), this.profiles];
      this.arrays.set(name, array);
      kind.set(name, array);
    }
    return this.arrays.get(name) as Address;
  }

  /** Adds the pass that `passInto` makes, and returns the array that it fills. */
  private result({ graph }: Expression, passInto: (out: Address) => (time: number) => void): Expression {
    const out = this.context.mesh.array();
    this.passes.push(passInto(out));
    const name = `result ${this.passes.length}`;
    this.arrays.set(name, out);
    return graph.array(name);
  }

  private stored(term: Expression): Address {
    if (!(term.op === "array" && term.uses & USES.y) && !this.results.has(term)) {
      const program = this.compile([term]);
      const filled = this.result(term, (out: Address): ((time: number) => void) => {
        const outputs = [out];
        return (time: number): void => program.run(time, outputs);
      });
      this.results.set(term, filled);
    }
    return this.placeOf(this.results.get(term) ?? term);
  }

  /** An operator whose argument holds none. */
  private lower(term: Expression, setting: string): Expression {
    const { op, graph, args } = term;
    const known = this.results.get(term);
    if (known) return known;
    const parities = this.paritiesOf(args[0]);
    const along = (axis: "x" | "y", order: 1 | 2): Expression => this.derivative(args[0], axis, order);
    let lowered: Expression;
    if (op === "spectral")
      lowered = this.filtered(args[0], { setting, term: finiteAtMean(args[1]) }, parities ?? everySide(1));
    else lowered = op === "lap" ? graph.apply("add", along("x", 2), along("y", 2)) : along(op === "dx" ? "x" : "y", 1);
    const turned = parities?.map(
      (parity: Parity, side: number): Parity => (op === (side < 2 ? "dx" : "dy") ? -parity : parity) as Parity,
    );
    if (turned) for (const name of arraysUnder(lowered)) this.parities.set(name, turned);
    this.results.set(term, lowered);
    return lowered;
  }

  /** Those that all its arrays share across the walls, if they do. */
  private paritiesOf(term: Expression): readonly Parity[] | undefined {
    const [first, ...others] = arraysUnder(term).map((name: string): readonly Parity[] | undefined =>
      this.parities.get(name),
    );
    const agree = (boundary: string, side: number): boolean =>
      others.every(
        (other: readonly Parity[] | undefined): boolean =>
          other !== undefined && (boundary === "periodic" || other[side] === first?.[side]),
      );
    return this.context.mesh.sides.every(agree) ? first : undefined;
  }

  private derivative(term: Expression, axis: "x" | "y", order: 1 | 2): Expression {
    const { mesh } = this.context;
    if (axis === "y" && mesh.allRows === 1) return term.graph.constant(0);
    const [source, derivative] = [this.stored(term), new Derivative(mesh, axis, order)];
    return this.result(
      term,
      (out: Address): (() => void) =>
        (): void =>
          derivative.apply(out, source),
    );
  }

  private filtered(term: Expression, multiplier: Formula, parities: readonly Parity[]): Expression {
    const modes = this.context.modes(this.context.mesh, parities);
    checkMultiplier(modes, multiplier);
    const [source, factors, spectrum] = [this.stored(term), tabulate(modes, multiplier), modes.spectrum.transient()];
    return this.result(term, (out: Address): (() => void) => (): void => {
      modes.analyze(spectrum, source);
      modes.synthesize(out, spectrum, 1, factors);
    });
  }
}
