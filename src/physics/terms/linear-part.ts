// Finds the part of a source that multiplies each of its own field's modes by a constant, such as -drag*f or -beta*v.
// That part is solved exactly, with the diffusion, so it costs little and is never stiff.
import { type Expression, termsUnder } from "../../numerics/expression/graph.js";
import { ARRAYS } from "../../problem/terms.js";
import { finiteAtMean, squaredWaveNumber } from "../modes/multipliers.js";

/** A source is its field's modes times re + i im, plus the rest. */
export interface Split {
  readonly re: Expression;
  readonly im: Expression;
  readonly rest: Expression;
}

/** What may be taken as a multiplier. */
export interface Linearity {
  readonly field: string;
  /** Whether dx() is one, whether lap() is, and whether spectral() is. */
  readonly wrapsX: boolean;
  readonly wraps: boolean;
  readonly sharesModes: boolean;
  /** Where v is the derivative along x of the field times this. */
  readonly potentialOfV?: Expression;
}

export function splitSource(source: Expression, { field, wrapsX, wraps, sharesModes, potentialOfV }: Linearity): Split {
  const { graph } = source;
  const [zero, kx] = [graph.constant(0), graph.array(ARRAYS.kx)];
  const times = (term: Expression, factor: Expression | number): Expression =>
    term.value === 0 ? zero : graph.apply("multiply", term, factor);
  const each = (change: (part: keyof Split) => Expression): Split => ({
    re: change("re"),
    im: change("im"),
    rest: change("rest"),
  });
  const scaled = (split: Split, factor: Expression | number): Split =>
    each((part: keyof Split): Expression => times(split[part], factor));
  const alongX = ({ re, im }: Pick<Split, "re" | "im">): Split => ({
    re: times(times(im, kx), -1),
    im: times(re, kx),
    rest: zero,
  });
  const splits = new Map<Expression, Split>();
  const splitOf = ({ op, name, args }: Expression): Split | undefined => {
    const [a, b] = args.map((arg: Expression): Split => splits.get(arg) as Split);
    if (name === field) return { re: graph.constant(1), im: zero, rest: zero };
    if (name === ARRAYS.v && potentialOfV && wrapsX) return alongX({ re: potentialOfV, im: zero });
    if (op === "add" || op === "subtract")
      return each((part: keyof Split): Expression => graph.apply(op, a[part], b[part]));
    if (op === "multiply" && args[0].uses === 0) return scaled(b, args[0]);
    if (op === "multiply" && args[1].uses === 0) return scaled(a, args[1]);
    if (op === "divide" && args[1].uses === 0) return scaled(a, 1 / args[1].value);
    if (a?.rest.value !== 0) return undefined;
    if (op === "dx" && wrapsX) return alongX(a);
    if (op === "lap" && wraps) return scaled(a, times(squaredWaveNumber(graph), -1));
    return op === "spectral" && sharesModes ? scaled(a, finiteAtMean(args[1])) : undefined;
  };
  for (const term of termsUnder([source])) {
    const split = splitOf(term);
    splits.set(
      term,
      split && (split.re.value !== 0 || split.im.value !== 0) ? split : { re: zero, im: zero, rest: term },
    );
  }
  return splits.get(source) as Split;
}
