// The files of a run's folder, and what its checkpoint says about them. docs/output.md has the formats.

import type { ConfigWithFiles } from "../../../config/file-reference.js";
import type { FieldData } from "../../../io/fields/field-data.js";
import { crc32 } from "../../../runtime/crc32.js";
import type { Diagnostics } from "../../../simulation/types.js";
import { bytesOf } from "../../../support/bytes.js";

export const RUN_FILES = {
  checkpoint: "checkpoint.semilag",
  record: "run.json",
  table: "diagnostics.csv",
  result: "result.nc",
  field: "final.npy",
  picture: "final.png",
  report: "report.html",
} as const;
/** These are there only once the run has reached its end. */
export const FINAL_FILES = [RUN_FILES.field, RUN_FILES.picture, RUN_FILES.report];
/** Where `semilag plot` writes, and what. */
export const PLOTS = "plots";
export const PLOT_FILE = /^(field-\d+\.png|drift-\w+\.png|growth\.png|animation\.gif)$/;
/** The version of the folder's layout, kept in run.json and in the checkpoint's notes. */
export const OUTPUT_FORMAT = 1;

export interface Intervals {
  /** In simulated time. Left out, they follow from the end time. */
  readonly diagnosticsEvery?: number;
  readonly saveEvery?: number;
  /** In seconds. */
  readonly checkpointEvery: number;
}

/** How far a growing file had got. */
export interface LogPosition {
  readonly bytes: number;
  readonly count: number;
  readonly lastStep: number;
}

export interface RunNotes extends Intervals {
  readonly format: number;
  readonly name: string;
  /** As the user gave it, with the paths of files made absolute. */
  readonly config: ConfigWithFiles;
  /** In a sweep: of the values read for each setting that names a file. */
  readonly checksums?: Readonly<Record<string, number>>;
  readonly startTime: number;
  readonly initial: Diagnostics;
  readonly columns: readonly (keyof Diagnostics)[];
  /** Spent in the time loop so far. */
  readonly seconds: number;
  readonly table?: LogPosition;
  readonly result?: LogPosition;
}

export function checksumsOf(fields: ReadonlyMap<string, FieldData>): RunNotes["checksums"] {
  const sums = [...fields].map(([setting, { values }]: [string, FieldData]): [string, number] => [
    setting,
    crc32(bytesOf(values)),
  ]);
  return sums.length > 0 ? Object.fromEntries(sums) : undefined;
}
