import { existsSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import type { Command } from "commander";
import type { ByteSource } from "../bytes.js";
import type { ConfigWithFiles } from "../config/file-reference.js";
import { omittedAs, VELOCITY_FIELDS } from "../config/recipe.js";
import { checkConfig } from "../config/schema.js";
import { valueFromText } from "../config/setting-text.js";
import { brief, invalidSetting, SemilagError } from "../errors.js";
import { badFile } from "../io/field-data.js";
import { type Checkpoint, openCheckpoint } from "../simulation/checkpoint-format.js";
import { restoreDriver } from "../simulation/create.js";
import type { Driver } from "../simulation/driver.js";
import { withFile } from "./files.js";
import { addIntervalOptions, type IntervalFlags, intervalsFrom } from "./intervals.js";
import { addOutputOptions, type OutputFlags, OutputFolder } from "./output-folder.js";
import { OUTPUT_FORMAT, RUN_FILES, type RunNotes } from "./run-folder.js";
import { freshNotes, solve } from "./solve.js";
import { warn } from "./terminal.js";

type ResumeFlags = OutputFlags & IntervalFlags & { readonly tEnd?: string; readonly threads?: string };

interface Restored {
  readonly sim: Driver;
  /** Those of the run that wrote it, if the command did. */
  readonly notes: RunNotes | undefined;
}

function notesIn({ notes, config }: Checkpoint): RunNotes | undefined {
  if (VELOCITY_FIELDS.some((name: string): boolean => omittedAs(config.velocity?.[name]) === "function"))
    throw badFile(
      "its velocity is a JavaScript function, which the command lacks. Go on with restoreSimulation, which takes it again.",
    );
  const run = (notes as { run?: RunNotes } | null | undefined)?.run;
  if (run?.columns === undefined || run.format === OUTPUT_FORMAT) return run?.columns && run;
  throw badFile(`its folder is of format ${run.format}, and this release reads ${OUTPUT_FORMAT}. Upgrade semilag.`);
}

async function restore(path: string, flags: ResumeFlags): Promise<Restored> {
  const [end, threads] = [flags.tEnd, flags.threads].map((text: string | undefined): unknown =>
    text === undefined ? undefined : valueFromText(text),
  );
  const changes = checkConfig({ time: { end }, threads });
  const restored = await withFile(path, async (file: ByteSource): Promise<Restored> => {
    const checkpoint = openCheckpoint(file);
    const notes = notesIn(checkpoint);
    return {
      notes,
      sim: await restoreDriver(checkpoint, { end: changes.time?.end, threads: changes.threads, onWarning: warn }),
    };
  });
  const { time, settings } = restored.sim;
  if (settings.time.end >= time) return restored;
  restored.sim.dispose();
  throw invalidSetting(
    "--t-end",
    settings.time.end,
    `The run is at t = ${brief(time, 15)} already, and cannot go backwards. Give a later time.`,
  );
}

/** A folder, or its own checkpoint, goes on in place. Any other checkpoint begins a new folder. */
function locate(target: string, { out, output }: ResumeFlags): { path: string; home: string | undefined } {
  const isFolder = statSync(target, { throwIfNoEntry: false })?.isDirectory() === true;
  const path = isFolder ? join(target, RUN_FILES.checkpoint) : target;
  if (isFolder && !existsSync(path))
    throw new SemilagError(
      "INVALID_FILE",
      `${target} has no ${RUN_FILES.checkpoint}, so no run there got as far as its first step. Start it with semilag run.`,
    );
  const isOwn =
    isFolder || (basename(path) === RUN_FILES.checkpoint && existsSync(join(dirname(path), RUN_FILES.record)));
  const staysThere = output && (out === undefined || resolve(out) === resolve(dirname(path)));
  return { path, home: isOwn && staysThere ? dirname(path) : undefined };
}

async function resume(target: string, flags: ResumeFlags): Promise<void> {
  const { path, home } = locate(target, flags);
  // The folder is taken first, so that no other run can move its checkpoint on meanwhile.
  const folder = home === undefined ? undefined : OutputFolder.take(home);
  const { sim, notes: saved } = await restore(path, flags);
  try {
    const name = saved?.name ?? basename(path, extname(path));
    const config = { ...(saved?.config ?? (sim.recipe as ConfigWithFiles)), time: sim.recipe.time };
    const intervals = intervalsFrom(flags, sim.settings, saved);
    if (folder && !saved && (folder.has(RUN_FILES.table) || folder.has(RUN_FILES.result)))
      throw new SemilagError(
        "OUTPUT_EXISTS",
        `${path} did not come from the run whose results are beside it. Choose another folder with --out.`,
      );
    const notes = folder && saved ? { ...saved, config, ...intervals } : freshNotes(sim, name, config, intervals);
    await solve(
      sim,
      notes,
      (): OutputFolder | undefined => folder ?? OutputFolder.claim(flags, name, Object.values(RUN_FILES)),
      flags.json,
    );
  } finally {
    sim.dispose();
  }
}

export function addResumeCommand(program: Command): void {
  const command = program
    .command("resume")
    .description("go on with a run from its checkpoint")
    .argument("<folder>", "a run's folder, or a checkpoint file")
    .option("--t-end <time>", "a new time to stop at")
    .option("--threads <n>", "a number, or auto");
  addIntervalOptions(addOutputOptions(command))
    .addHelpText(
      "after",
      `
A folder goes on in place, with its own intervals, unless --out names another.

Examples:
  semilag resume runs/two-stream
  semilag resume runs/two-stream --t-end 100`,
    )
    .action(resume);
}
