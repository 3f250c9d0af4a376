import type { Command } from "commander";
import { createDriver } from "../simulation/create.js";
import { addIntervalOptions, type IntervalFlags, intervalsFrom } from "./intervals.js";
import { addOutputOptions, type OutputFlags, OutputFolder } from "./output-folder.js";
import { addProblemOptions, loadProblem, type ProblemFlags } from "./problem-options.js";
import { RUN_FILES } from "./run-folder.js";
import { freshNotes, solve } from "./solve.js";
import { warn } from "./terminal.js";

type RunFlags = ProblemFlags & OutputFlags & IntervalFlags;

async function run(target: string, flags: RunFlags): Promise<void> {
  const { name, config, written } = await loadProblem(target, flags);
  const sim = await createDriver(config, { onWarning: warn });
  try {
    const notes = freshNotes(sim, name, written, intervalsFrom(flags, sim.settings));
    await solve(
      sim,
      notes,
      (): OutputFolder | undefined => OutputFolder.claim(flags, name, Object.values(RUN_FILES)),
      flags.json,
    );
  } finally {
    sim.dispose();
  }
}

export function addRunCommand(program: Command): void {
  addIntervalOptions(addOutputOptions(addProblemOptions(program.command("run").description("solve a problem"))))
    .addHelpText(
      "after",
      `
Examples:
  semilag run landau-weak
  semilag run two-stream --nx 256 --ny 256 --set alpha=0.02 --save-every 1 --out two-stream-fine
  semilag run rotation --interpolation linear --no-output --json
  semilag run swirl --set initial=my-field.npy
  semilag run my-problem.toml --t-end 10`,
    )
    .action(run);
}
