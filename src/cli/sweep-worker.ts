// Does a sweep's runs on a thread of its own, with the commands `run` and `resume`.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { measureGrowth } from "../analysis/growth.js";
import type { ByteSource } from "../bytes.js";
import { CASES } from "../config/cases.js";
import type { ConfigWithFiles } from "../config/file-reference.js";
import type { Problem } from "../config/problem.js";
import { messageOf, SemilagError } from "../errors.js";
import { parseConfig } from "../io/config-text.js";
import { readHistory } from "../io/diagnostics-table.js";
import { landauRoot } from "../numerics/landau.js";
import type { RateFit } from "../numerics/rate-fit.js";
import { openCheckpoint } from "../simulation/checkpoint-format.js";
import type { Outcome } from "../sweep/summary.js";
import { serve } from "../worker/channel.js";
import { withFile } from "./files.js";
import { ALONE } from "./job.js";
import { loadProblem } from "./problem-options.js";
import { resume } from "./resume.js";
import { type RunFlags, run } from "./run.js";
import { RUN_FILES, type RunNotes } from "./run-folder.js";
import type { Summary } from "./summary.js";
import { silence, takeWarnings } from "./terminal.js";

/** What a folder has of this very run, by its record or its checkpoint. */
async function earlier<Stored extends { config?: ConfigWithFiles }>(
  path: string,
  config: ConfigWithFiles,
  read: (file: ByteSource) => Stored | undefined,
): Promise<Stored | undefined> {
  const stored = existsSync(path) ? await withFile(path, read).catch((): undefined => undefined) : undefined;
  const essence = ({ version: _, threads: __, ...rest }: ConfigWithFiles = {}): string => JSON.stringify(rest);
  return essence(stored?.config) === essence(config) ? stored : undefined;
}

/** A ripple on a Maxwellian, as in the Landau cases, has a known root at every wave number. */
function theoryOf({ model, recipe, parameters, fit }: Problem): Partial<RateFit> | undefined {
  const isLandau = model === "vlasov-poisson" && recipe.initial === CASES["landau-weak"].config.initial;
  return (isLandau ? landauRoot(parameters.k) : undefined) ?? { rate: fit?.theory };
}

export class SweepWorker {
  #isStopping = false;

  async solve(target: string, flags: RunFlags & { out: string }): Promise<Outcome> {
    try {
      const { problem, written } = await loadProblem(target, flags);
      const path = (file: keyof typeof RUN_FILES): string => join(flags.out, RUN_FILES[file]);
      const record = (): Promise<{ summary?: Summary } | undefined> =>
        earlier(
          path("record"),
          written,
          (file: ByteSource): { config?: ConfigWithFiles; summary?: Summary } =>
            parseConfig(file, "json", "it") as object,
        );
      const isKept = !flags.overwrite && (await record())?.summary !== undefined;
      if (!isKept) {
        const isBegun =
          !flags.overwrite &&
          (await earlier(
            path("checkpoint"),
            written,
            (file: ByteSource): RunNotes | undefined => (openCheckpoint(file).notes as { run?: RunNotes })?.run,
          ));
        if (this.#isStopping) return { status: "stopped" };
        await (isBegun
          ? resume(flags.out, { output: true, threads: flags.threads as string }, ALONE)
          : run(target, { ...flags, overwrite: true }, ALONE));
      }
      const { summary } = (await record()) ?? {};
      const { time, steps, seconds, final } = summary as Summary;
      const growth = measureGrowth(await withFile(path("table"), readHistory), problem.fit);
      const theory = theoryOf(problem);
      const rates = {
        rate: growth?.rate,
        frequency: growth?.frequency || undefined,
        theoryRate: theory?.rate,
        theoryFrequency: theory?.frequency,
      };
      return {
        status: isKept ? "kept" : "done",
        numbers: { ...rates, time, steps, seconds, ...final },
        warnings: takeWarnings(),
      };
    } catch (error) {
      const isStopped = error instanceof SemilagError && error.code === "ABORTED";
      return {
        status: isStopped ? "stopped" : "failed",
        error: isStopped ? undefined : messageOf(error),
        warnings: takeWarnings(),
      };
    }
  }

  /** Signals reach only the main thread, which passes them on. A run may be just about to listen, so it is told again. */
  stop(): void {
    this.#isStopping = true;
    setInterval((): unknown => process.emit("SIGTERM", "SIGTERM"), 20);
  }
}

silence(true);
serve((): SweepWorker => new SweepWorker());
