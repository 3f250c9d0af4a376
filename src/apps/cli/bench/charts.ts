// The files of --charts.
import { accessSync, constants, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { invalidSetting, messageOf, SemilagError } from "../../../support/errors.js";
import type { ContestResult } from "../../bench/answers/race.js";
import { note } from "../terminal.js";

/** Called before anything is timed, so that a bad folder costs no wait. */
export function makeChartFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw invalidSetting("--charts", folder, `That folder cannot be used (${messageOf(error)}). Choose another.`);
  }
}

export async function writeCharts(folder: string, results: readonly ContestResult[]): Promise<void> {
  const { contestChart } = await import("../../bench/answers/chart.js");
  for (const result of results) {
    const [path, svg] = [join(folder, `answers-${result.name}.svg`), contestChart(result)];
    try {
      writeFileSync(path, svg);
    } catch (cause) {
      throw new SemilagError(
        "WRITE_FAILED",
        `Could not write ${path} (${messageOf(cause)}). Check the disk, or choose another folder with --charts.`,
        { cause },
      );
    }
    note(`Wrote ${path}`);
  }
}
