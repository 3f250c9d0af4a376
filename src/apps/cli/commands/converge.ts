import type { Command } from "commander";
import { valueFromText } from "../../../config/setting-text.js";
import {
  type Convergence,
  type ConvergenceOptions,
  type ConvergenceRow,
  measureConvergence,
} from "../../../post/analysis/convergence.js";
import { brief, invalidSetting } from "../../../support/errors.js";
import { addProblemOptions, loadProblem, type ProblemFlags } from "../problem-options.js";
import { formatTable, print, printJson, progressBar, warn } from "../terminal.js";

interface ConvergeFlags extends ProblemFlags {
  readonly field?: string;
  readonly refine?: ConvergenceOptions["refine"];
  readonly levels?: string;
  readonly values?: string;
  readonly successive?: boolean;
  readonly json?: boolean;
}

function numberList(text: string): number[] {
  const values = text.split(",").map(valueFromText);
  if (values.every((value: unknown): value is number => typeof value === "number")) return values;
  throw invalidSetting("--values", text, "Write numbers with commas between them, as in 20,40,80.");
}

function printTable(name: string, { refine, reference, time, rows }: Convergence): void {
  const error = (value: number | null): string => value?.toExponential(3) ?? "";
  const cells = rows.map((row: ConvergenceRow): string[] => [
    `${row.nx} x ${row.ny}`,
    brief(row.dt ?? row.cfl ?? 0),
    String(row.steps),
    error(row.errorL1),
    error(row.errorMax),
    row.order?.toFixed(2) ?? "",
  ]);
  const [against, noun] = reference === "exact" ? ["the exact solution", "error"] : ["the run before", "change"];
  const header = ["grid", rows[0].dt === undefined ? "CFL" : "dt", "steps", `L1 ${noun}`, `max ${noun}`, "order"];
  print(
    `${name} at t = ${brief(time)}, refined in ${refine}, each run against ${against}`,
    "",
    formatTable([header, ...cells]),
  );
}

async function converge(target: string, flags: ConvergeFlags): Promise<void> {
  const { name, config } = await loadProblem(target, flags);
  const showProgress = progressBar();
  const warned = new Set<string>();
  const result = await measureConvergence(config, {
    field: flags.field,
    refine: flags.refine,
    levels: flags.levels === undefined ? undefined : (valueFromText(flags.levels) as number),
    values: flags.values === undefined ? undefined : numberList(flags.values),
    successive: flags.successive,
    onRun: (index: number, count: number): void =>
      showProgress(index / count, (): string => `run ${index + 1} of ${count}`),
    onWarning: (message: string): void => {
      if (!warned.has(message)) warn(message);
      warned.add(message);
    },
  });
  if (flags.json) printJson(result);
  else printTable(flags.field === undefined ? name : `${flags.field} in ${name}`, result);
}

export function addConvergeCommand(program: Command): void {
  addProblemOptions(program.command("converge").description("measure errors and orders under refinement"))
    .option("--field <name>", "the tracer or species to measure (by default the first field)")
    .option("--refine <what>", "space (the default) or time")
    .option("--levels <n>", "the number of runs, each twice as fine: up to the grid, or down from the step")
    .option("--values <list>", "each run's nx or, in time, its CFL number (its dt, with --dt)")
    .option("--successive", "compare each run with the one before, even if the exact solution is known")
    .option("--json", "print one JSON object, and nothing else, on stdout")
    .addHelpText(
      "after",
      `
Examples:
  semilag converge translation --values 20,40,60,80,100 --cfl 1.15
  semilag converge kelvin-helmholtz --t-end 2
  semilag converge euler-steady --refine time --interpolation linear --reconstruction linear --order 9`,
    )
    .action(converge);
}
