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

/** Mass counts what has flowed out, and is measured against `l1`, since it may be zero. */
export function driftsOf(rows: readonly HistoryRow[]): Drift[] {
  const [first] = rows;
  return INVARIANTS.filter((name: Drift["name"]): boolean => first[name] !== undefined).map(
    (name: Drift["name"]): Drift => {
      const amount = (row: HistoryRow): number => (name === "mass" ? row.mass + row.outflow : (row[name] as number));
      const size = Math.abs(name === "mass" ? first.l1 : amount(first)) || 1;
      return { name, values: rows.map((row: HistoryRow): number => (amount(row) - amount(first)) / size) };
    },
  );
}
