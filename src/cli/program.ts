import { Command, CommanderError } from "commander";
import { isBadInput, SemilagError } from "../errors.js";
import { addBenchCommand } from "./bench.js";
import { addCasesCommand } from "./cases.js";
import { addConvergeCommand } from "./converge.js";
import { addInitCommand } from "./init.js";
import { addInspectCommand } from "./inspect.js";
import { addPlotCommand } from "./plot.js";
import { addReproduceCommand } from "./reproduce.js";
import { addResumeCommand } from "./resume.js";
import { addRunCommand } from "./run.js";
import { addServeCommand } from "./serve.js";
import { addStabilityCommand } from "./stability.js";
import { addSweepCommand } from "./sweep.js";
import { note } from "./terminal.js";
import { VERSION } from "./version.js";

const COMMANDS = [
  addRunCommand,
  addResumeCommand,
  addSweepCommand,
  addPlotCommand,
  addCasesCommand,
  addInitCommand,
  addInspectCommand,
  addServeCommand,
  addStabilityCommand,
  addConvergeCommand,
  addReproduceCommand,
  addBenchCommand,
];
const EXIT_FAILED = 1;
const EXIT_BAD_INPUT = 2;

const program = new Command("semilag")
  .description("Conservative semi-Lagrangian solvers for transport, Vlasov-Poisson, guiding-centre and Euler problems")
  .version(VERSION)
  .exitOverride()
  .showHelpAfterError("Add --help to see the options.");
for (const addCommand of COMMANDS) addCommand(program);
program.addHelpText(
  "after",
  `
Examples:
  semilag run landau-weak                     Landau damping, with the rate measured
  semilag serve                               the playground, in a browser
  semilag init swirl --out mine.toml          a config to start from
  semilag run mine.toml --nx 256 --ny 256     your own problem

Exit codes: 0 done, 1 a run that failed, 2 bad input.`,
);

export async function runProgram(): Promise<void> {
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
    } else if (error instanceof SemilagError) {
      note(`error: ${error.message}`);
      process.exitCode ??= isBadInput(error) ? EXIT_BAD_INPUT : EXIT_FAILED;
    } else {
      throw error;
    }
  }
}
