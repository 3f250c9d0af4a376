import { Command, CommanderError } from "commander";
import { isBadInput, SemilagError } from "../../support/errors.js";
import { addBenchCommand } from "./commands/bench.js";
import { addCasesCommand } from "./commands/cases.js";
import { addConvergeCommand } from "./commands/converge.js";
import { addInitCommand } from "./commands/init.js";
import { addInspectCommand } from "./commands/inspect.js";
import { addPlotCommand } from "./commands/plot.js";
import { addReproduceCommand } from "./commands/reproduce.js";
import { addResumeCommand } from "./commands/resume.js";
import { addRunCommand } from "./commands/run.js";
import { addServeCommand } from "./commands/serve.js";
import { addStabilityCommand } from "./commands/stability.js";
import { addSweepCommand } from "./commands/sweep.js";
import { chooseLanes } from "./lanes/lanes.js";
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
/** Those that take steps. */
const STEPPING = ["run", "resume", "sweep", "converge", "reproduce", "bench"];
const EXIT_FAILED = 1;
const EXIT_BAD_INPUT = 2;

const program = new Command("semilag")
  .description("Conservative semi-Lagrangian solvers for transport, Vlasov-Poisson, guiding-centre and Euler problems")
  .version(VERSION)
  .exitOverride()
  .showHelpAfterError("Add --help to see the options.");
for (const addCommand of COMMANDS) addCommand(program);
for (const command of program.commands) if (STEPPING.includes(command.name())) command.hook("preAction", chooseLanes);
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
