// A sweep's results as a table.
import type { Combination, Variation } from "./variations.js";

/** The values that a run took from a file. Runs with the same `reading` must have had the same. */
export interface Input {
  readonly file: string;
  readonly reading: string;
  readonly checksum: number;
}

export interface Outcome {
  readonly inputs?: readonly Input[];
  /** "kept" was done before, and "stopped" can be gone on with. */
  readonly status: "done" | "kept" | "failed" | "stopped";
  /** The clock, the final diagnostics, and the rates. */
  readonly numbers?: Readonly<Record<string, number | undefined>>;
  readonly error?: string;
  readonly warnings?: readonly string[];
}

export interface SweepResults {
  readonly name: string;
  readonly variations: readonly Variation[];
  readonly runs: readonly (Combination & Outcome)[];
}

/** Those of the table that are neither varied nor measured. */
export const OTHER_COLUMNS: readonly string[] = ["status", "folder", "error"];

type Run = SweepResults["runs"][number];

export function measuredNames({ runs }: SweepResults): string[] {
  const names = new Set<string>();
  for (const { numbers = {} } of runs)
    for (const [name, value] of Object.entries(numbers)) if (value !== undefined) names.add(name);
  return [...names];
}

/** A spreadsheet would run text that starts like a formula. */
function cell(text: string): string {
  const inert = /^[=+\-@\t\r]/.test(text) && !Number.isFinite(Number(text)) ? `'${text}` : text;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function summaryCsv(results: SweepResults): string {
  const found = measuredNames(results);
  // Scripts read the rate's column, which is blank where nothing is exponential.
  const measured = found.length > 0 ? [...new Set(["rate", ...found])] : found;
  const taken = [...measured, ...OTHER_COLUMNS];
  const varied = results.variations.map(({ name }: Variation): string =>
    taken.includes(name) ? `parameters.${name}` : name,
  );
  const rows = results.runs.map(({ values, status, numbers, folder, error = "" }: Run): string[] => [
    ...values,
    status === "kept" ? "done" : status,
    ...measured.map((name: string): string => String(numbers?.[name] ?? "")),
    folder,
    error.replace(/\s+/g, " "),
  ]);
  return [[...varied, "status", ...measured, "folder", "error"], ...rows]
    .map((row: string[]): string => `${row.map(cell).join(",")}\n`)
    .join("");
}
