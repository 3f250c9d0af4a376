// A sweep's folder: whose it is, and its summary. docs/clusters.md has the format.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { measuredNames, type SweepResults, summaryCsv } from "../../../post/sweep/summary.js";
import type { Combination, Variation } from "../../../post/sweep/variations.js";
import { columnOf } from "../../../problem/diagnostics.js";
import { SemilagError } from "../../../support/errors.js";
import { didYouMean } from "../../../support/suggest.js";
import { earlierFinalFiles } from "../output/field-files.js";
import { OutputFolder } from "../output/output-folder.js";
import { RUN_FILES } from "../output/run-folder.js";
import { warn } from "../terminal.js";

export const SWEEP_FILES = { record: "sweep.json", table: "summary.csv", picture: "summary.png" } as const;
const SWEEP_FORMAT = 1;

/** `problem` is all that the runs have in common. A folder goes on only with the same, though with any values. */
export async function claimSweep(
  path: string,
  problem: unknown,
  runs: readonly Combination[],
  overwrite: boolean,
): Promise<OutputFolder> {
  const folder = await OutputFolder.take(path);
  const record = `${JSON.stringify({ format: SWEEP_FORMAT, problem }, null, 1)}\n`;
  const isOwn = folder.has(SWEEP_FILES.record)
    ? readFileSync(join(path, SWEEP_FILES.record), "utf8") === record
    : !folder.has(SWEEP_FILES.table);
  if (!isOwn && !overwrite)
    throw new SemilagError(
      "OUTPUT_EXISTS",
      `${path} holds a sweep of another problem. Choose another folder with --out, or add --overwrite.`,
    );
  // At once, so that if this sweep is stopped the next does not take the old runs for its own.
  if (overwrite)
    folder.remove([
      SWEEP_FILES.table,
      SWEEP_FILES.picture,
      ...runs.flatMap((run: Combination): string[] =>
        [...earlierFinalFiles(join(path, run.folder)), RUN_FILES.checkpoint, RUN_FILES.record].map(
          (file: string): string => join(run.folder, file),
        ),
      ),
    ]);
  folder.write(SWEEP_FILES.record, record);
  return folder;
}

/** A sweep of a tracer's settings alone is most likely about that tracer. */
function tracerQuantities({ variations }: SweepResults): string[] {
  const tracers = variations.map(({ name }: Variation): string => /^fields\.([^.]+)/.exec(name)?.[1] ?? "");
  return tracers.includes("") ? [] : [columnOf(tracers[0], "errorL1"), columnOf(tracers[0], "l2")];
}

/** The number that says most: the error where that is known, or else the rate. */
export function quantityOf(results: SweepResults, wanted: string | undefined): string | undefined {
  const names = measuredNames(results);
  const usual = [...tracerQuantities(results), "errorL1", "rate", "l2"].find((name: string): boolean =>
    names.includes(name),
  );
  if (wanted === undefined || names.includes(wanted) || usual === undefined) return usual && (wanted ?? usual);
  warn(
    `No run has "${wanted}" to plot, so the plot is of ${usual}. ${didYouMean(wanted, names)}There are ${names.join(", ")}.`,
  );
  return usual;
}

export async function writeSummary(
  folder: OutputFolder,
  results: SweepResults,
  quantity: string | undefined,
): Promise<void> {
  folder.write(SWEEP_FILES.table, summaryCsv(results));
  if (quantity === undefined) return void folder.remove([SWEEP_FILES.picture]);
  const [{ sweepChart }, { renderPng }] = await Promise.all([
    import("../../../post/plot/sweep-chart.js"),
    import("../output/png.js"),
  ]);
  folder.write(SWEEP_FILES.picture, await renderPng(sweepChart(results, quantity)));
}
