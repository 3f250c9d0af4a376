// The parts of the report: each table or figure of the paper, with the numbers that it is judged by.
import { brief } from "../../support/errors.js";

export interface Comparison {
  readonly label: string;
  readonly ours: number;
  /** What the paper prints or, in a figure, what theory gives. */
  readonly reference: number;
  /** The tolerance, in words. */
  readonly criterion: string;
  readonly passes: boolean;
}

export interface Exhibit {
  readonly title: string;
  readonly text: string;
  readonly comparisons: readonly Comparison[];
  /** Set where the comparisons are with theory, the paper having printed only pictures. */
  readonly againstTheory?: true;
  /** Lays the comparisons out as a grid, row by row. */
  readonly grid?: { readonly rows: readonly string[]; readonly columns: readonly string[] };
  /** Each chart is drawn only if a report is written. */
  readonly charts: readonly (() => string)[];
}

export interface Effort {
  /** Coarser figures, and only the first rows of the slow tables. */
  readonly quick: boolean;
  readonly threads: "auto" | number;
}

export interface Chapter {
  readonly title: string;
  readonly exhibits: readonly ((effort: Effort) => Exhibit | Promise<Exhibit>)[];
}

export type Tolerance = (ours: number, reference: number) => Pick<Comparison, "criterion" | "passes">;
type Verdict = ReturnType<Tolerance>;

export function within(gap: number): Tolerance {
  return (ours: number, reference: number): Verdict => ({
    criterion: gap === 0 ? "equal" : `within ${brief(gap)}`,
    passes: Math.abs(ours - reference) <= gap,
  });
}

export function withinPercent(percent: number): Tolerance {
  return (ours: number, reference: number): Verdict => ({
    criterion: `within ${percent}%`,
    passes: Math.abs(ours / reference - 1) <= percent / 100,
  });
}

export function atLeast(least: number): Tolerance {
  return (ours: number): Verdict => ({ criterion: `at least ${least}`, passes: ours >= least });
}

export const atOrBelow: Tolerance = (ours: number, reference: number): Verdict => ({
  criterion: "at or below",
  passes: ours <= reference,
});

/** For a misprint: the tolerance applies to the corrected value. */
export function corrected(value: number, tolerance: Tolerance): Tolerance {
  return (ours: number): Verdict => {
    const { criterion, passes } = tolerance(ours, value);
    return { criterion: `${criterion} of ${brief(value)} (erratum)`, passes };
  };
}

export function compare(label: string, ours: number, reference: number, tolerance: Tolerance): Comparison {
  return { label, ours, reference, ...tolerance(ours, reference) };
}
