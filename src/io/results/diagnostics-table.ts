// diagnostics.csv: a line of names, and a line of numbers for each row.

import { columnOf, type FieldDiagnostics } from "../../problem/diagnostics.js";
import type { HistoryRow } from "../../simulation/history.js";
import { mainFieldOf, maySupply } from "../../simulation/settings.js";
import type { Settings } from "../../simulation/types.js";
import type { ByteSource } from "../../support/bytes.js";
import { badFile } from "../fields/field-data.js";
import { linesOf } from "../formats/text/lines.js";

/** A longer table is thinned as it is read. Plots and fits need no more. */
const MOST_BYTES_KEPT = 2 ** 25;

/** Numbers by the names of their columns. */
export type Columns = Readonly<Record<string, number | undefined>>;

/** Each tracer's diagnostics, as in `dye_mass`. */
export function tracerColumns(tracers: Iterable<readonly [string, FieldDiagnostics]>): Columns {
  const columns: Record<string, number> = {};
  for (const [tracer, diagnostics] of tracers)
    for (const [name, value] of Object.entries(diagnostics)) columns[columnOf(tracer, name)] = value;
  return columns;
}

/** Only a run with terms or species has a column for `supplied`, so that the tables of any other stay as they were. */
export function asWritten<Own extends FieldDiagnostics>(
  diagnostics: Own,
  settings: Pick<Settings, "terms" | "species">,
): Own {
  const { supplied: _, ...rest } = diagnostics;
  return maySupply(settings) ? diagnostics : (rest as Own);
}

/** The reverse of `columnOf`. A tracer's name may hold an underscore, but of the diagnostics only the user's own may. */
export function splitColumn(
  column: string,
  settings: Pick<Settings, "diagnostics" | "species">,
): [field: string, diagnostic: string] {
  const at = settings.diagnostics?.includes(column) ? -1 : column.lastIndexOf("_");
  return [at < 0 ? mainFieldOf(settings) : column.slice(0, at), column.slice(at + 1)];
}

/** The clock and one field's diagnostics, under their plain names. */
export function historyOf(
  field: string,
  table: readonly HistoryRow[],
  settings: Pick<Settings, "diagnostics" | "species"> = {},
): HistoryRow[] {
  const own = Object.keys(table[0] ?? {}).flatMap((column: string): [string, keyof HistoryRow][] => {
    const [owner, name] = splitColumn(column, settings);
    return owner === field || column === "time" || column === "step" ? [[name, column as keyof HistoryRow]] : [];
  });
  return table.map((row: HistoryRow): HistoryRow => {
    const entries = own.map(([name, column]: [string, keyof HistoryRow]): unknown[] => [name, row[column]]);
    return Object.fromEntries(entries);
  });
}

export function tableLine(names: readonly string[], row: Columns): string {
  return `${names.map((name: string): number | undefined => row[name]).join(",")}\n`;
}

/** A last line with no ending was cut short by a kill, and is left out. */
export function readHistory(source: ByteSource): HistoryRow[] {
  const stride = Math.ceil(source.size / MOST_BYTES_KEPT);
  const rows: HistoryRow[] = [];
  let names: string[] = [];
  const add = (line: string, number: number): void => {
    const cells = line.split(",");
    const entries = names.map((name: string, k: number): [string, number | undefined] => [
      name,
      cells[k] === "" ? undefined : Number(cells[k]),
    ]);
    const row = Object.fromEntries(entries) as unknown as HistoryRow;
    if (
      cells.length !== names.length ||
      Object.values(row).some(Number.isNaN) ||
      !(row.time > (rows.at(-1)?.time ?? -1))
    )
      throw badFile(`line ${number} is not a later row of diagnostics. Restore the file as the run wrote it.`);
    rows.push(row);
  };
  let [whole, latest, count] = ["", "", 0];
  for (const line of linesOf(source)) {
    if (count === 1) names = latest.split(",");
    else if (count > 1 && (count - 2) % stride === 0) add(latest, count);
    [whole, latest] = [latest, line];
    count++;
  }
  if (count > 2 && (count - 3) % stride !== 0) add(whole, count - 1);
  return rows;
}
