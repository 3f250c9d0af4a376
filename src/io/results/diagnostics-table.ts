// diagnostics.csv: a line of names, and a line of numbers for each row.

import type { HistoryRow } from "../../simulation/history.js";
import type { ByteSource } from "../../support/bytes.js";
import { badFile } from "../fields/field-data.js";
import { linesOf } from "../formats/text/lines.js";

/** A longer table is thinned as it is read. Plots and fits need no more. */
const MOST_BYTES_KEPT = 2 ** 25;

export function tableLine(names: readonly (keyof HistoryRow)[], row: HistoryRow): string {
  return `${names.map((name: keyof HistoryRow): number | undefined => row[name]).join(",")}\n`;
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
