// One field's diffusion, source and held edges, sorted into what is solved exactly and what is left to be stepped.
import { type Expression, holds, termsUnder, USES } from "../../numerics/expression/graph.js";
import { MAIN_FIELD, type Problem, settingOf } from "../../problem/problem.js";
import {
  ARRAYS,
  diffuses,
  type EdgeCondition,
  type FieldTerms,
  type Formula,
  isUnsteady,
} from "../../problem/terms.js";
import type { Field } from "../../state/field.js";
import type { Parity } from "../modes/axis-basis.js";
import type { ModeSource, Modes } from "../modes/modes.js";
import { checkMultiplier, finiteAtMean, squaredWaveNumber, withMean } from "../modes/multipliers.js";
import { EdgeLifts, needsLift } from "./edge-lifts.js";
import { type Split, splitSource } from "./linear-part.js";
import { ModePropagator, NodePropagator, type Propagator } from "./propagators.js";

export interface TermContext extends Pick<Problem, "model" | "inversion" | "velocity"> {
  readonly graph: Expression["graph"];
  readonly fields: readonly Field[];
  readonly modes: ModeSource;
}

export interface Equation {
  readonly field: Field;
  readonly propagator: Propagator;
  /** The rate at which each mode grows in the part that is solved exactly. */
  readonly growth: Expression;
  /** What is left of its source. */
  readonly source: Formula | undefined;
  /** Whether it has a rate from that or from its edges, and whether the rate can change. */
  readonly hasRate: boolean;
  readonly isExplicit: boolean;
  readonly mayOscillate: boolean;
  readonly keepsMass: boolean;
}

export function isVorticity({ model }: Pick<Problem, "model">, { name }: Pick<Field, "name">): boolean {
  return model.curlSign !== undefined && name === MAIN_FIELD;
}

/** A field's modes are sines from an edge that holds it. So are a vorticity's from any wall, unless it is given a flux. */
function paritiesOf(context: Pick<Problem, "model">, field: Field): Parity[] {
  return field.mesh.sides.map((_: unknown, side: number): Parity => {
    const kind = field.terms?.edges[side]?.kind;
    return kind === "held" || (kind === undefined && isVorticity(context, field)) ? -1 : 1;
  });
}

export function modesOf(context: Pick<TermContext, "model" | "modes">, field: Field): Modes {
  return context.modes(field.mesh, paritiesOf(context, field));
}

/** Whether an expression depends on a field, as it does on a vorticity through the velocity. */
export function reads(context: Pick<Problem, "model">, term: Expression, field: Field): boolean {
  const names = isVorticity(context, field) ? [field.name, ARRAYS.u, ARRAYS.v] : [field.name];
  return holds(term, ({ name }: Expression): boolean => names.includes(name as string));
}

function split(context: TermContext, field: Field, source: Expression): Split {
  const { graph, model, inversion, velocity, fields } = context;
  const { sides } = field.mesh;
  const zero = graph.constant(0);
  // What one field loses to another must be the same number in both, or their sum would not be kept.
  if (
    fields.some((other: Field): boolean => other !== field && reads(context, other.terms?.source?.term ?? zero, field))
  )
    return { re: zero, im: zero, rest: source };
  const parity = isVorticity(context, field) ? -1 : 1;
  const sharesModes = paritiesOf(context, field).every(
    (own: Parity, side: number): boolean => own === parity || sides[side] === "periodic",
  );
  const inducesV = isVorticity(context, field) && sharesModes && velocity === undefined;
  return splitSource(source, {
    field: field.name,
    wrapsX: sides[0] === "periodic",
    wraps: sides[0] === "periodic" && sides[2] === "periodic",
    sharesModes,
    potentialOfV:
      inducesV && inversion ? graph.apply("multiply", withMean(inversion.term, 0), -(model.curlSign ?? 0)) : undefined,
  });
}

/** Each mode decays at K^2 times this. */
function diffusivityOf(graph: Expression["graph"], { diffusion, hyperdiffusion }: FieldTerms): Expression {
  if (!hyperdiffusion) return graph.constant(diffusion);
  const shape = graph.apply("power", squaredWaveNumber(graph), hyperdiffusion.power - 1);
  return graph.apply("add", diffusion, withMean(graph.apply("multiply", hyperdiffusion.coefficient, shape), 0));
}

export function equationOf(context: TermContext, field: Field, terms: FieldTerms): Equation {
  const { graph } = context;
  const whole = terms.source?.term ?? graph.constant(0);
  const setting = terms.source?.setting ?? settingOf(field.name, terms.hyperdiffusion ? "hyperdiffusion" : "diffusion");
  const { re, im, rest } = split(context, field, whole);
  const source = rest.value === 0 ? undefined : { setting, term: rest };
  const lifted = terms.edges.filter(needsLift);
  const isHeld = paritiesOf(context, field).some(
    (parity: Parity, side: number): boolean => parity < 0 && field.mesh.sides[side] !== "periodic",
  );
  const keepsMass = !(terms.source || isHeld || lifted.length > 0);
  const diffusivity = diffusivityOf(graph, terms);
  const growth = diffuses(terms)
    ? graph.apply("subtract", re, graph.apply("multiply", diffusivity, squaredWaveNumber(graph)))
    : re;
  const traits = {
    field,
    growth,
    source,
    keepsMass,
    mayOscillate: im.value !== 0 || (rest.uses & USES.array) !== 0,
    hasRate: source !== undefined || lifted.length > 0,
    isExplicit:
      (rest.uses & (USES.array | USES.t)) !== 0 || lifted.some((edge: EdgeCondition): boolean => isUnsteady(edge)),
  };
  if (!diffuses(terms) && Number.isFinite(re.value) && im.value === 0)
    return { ...traits, propagator: new NodePropagator(field, re.value) };
  const modes = modesOf(context, field);
  const left = new Set(termsUnder([rest]));
  for (const part of termsUnder([whole]))
    if (part.op === "spectral" && !left.has(part))
      checkMultiplier(modes, { setting, term: finiteAtMean(part.args[1]) });
  const operator = { setting, re: growth, im, ignoresMean: !isHeld && re.value === 0 };
  const lifts = lifted.length > 0 ? new EdgeLifts(modes, terms, diffusivity) : undefined;
  return { ...traits, propagator: new ModePropagator(field, modes, operator, lifts) };
}
