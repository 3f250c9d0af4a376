// How far what the equations keep has strayed.
import { type KnownModel, MODELS } from "../../physics/models/index.js";
import type { HistoryRow } from "../../simulation/history.js";
import type { Diagnostics } from "../../simulation/types.js";

/** Those of any field, and then those of the models. */
const INVARIANTS = [
  ...new Set(["mass", "l1", "l2", ...MODELS.flatMap(({ invariants }: KnownModel): readonly string[] => invariants)]),
] as (keyof Diagnostics)[];

export interface Drift {
  readonly name: keyof Diagnostics;
  /** The change since the first row, as a share of the value there. */
  readonly values: number[];
}

/** What the chart of the mass's drift shows. */
export function budgetTitle(rows: readonly HistoryRow[]): string {
  return rows.some(({ supplied }: HistoryRow): boolean => Boolean(supplied))
    ? "mass + outflow - supplied"
    : "mass + outflow";
}

/**
 * Mass counts what has flowed out and been supplied, and is measured against `l1`, since it may be zero. Where terms may have
 * grown a field from nothing, each is measured against the most that it has been.
 */
export function driftsOf(rows: readonly HistoryRow[], hasTerms = false): Drift[] {
  const [first] = rows;
  return INVARIANTS.filter((name: Drift["name"]): boolean => first[name] !== undefined).map(
    (name: Drift["name"]): Drift => {
      const amount = (row: HistoryRow): number =>
        name === "mass" ? row.mass + row.outflow - (row.supplied ?? 0) : (row[name] as number);
      const larger = (most: number, row: HistoryRow): number =>
        Math.max(most, Math.abs(name === "mass" ? row.l1 : amount(row)));
      const size = (hasTerms ? rows : [first]).reduce(larger, 0) || 1;
      return { name, values: rows.map((row: HistoryRow): number => (amount(row) - amount(first)) / size) };
    },
  );
}
