import type { Command } from "commander";
import { CASES } from "../../../config/cases.js";
import { resolveProblem } from "../../../config/resolve.js";
import { checkConfig } from "../../../config/schema.js";
import { describeSize } from "../../../problem/axes.js";
import { brief } from "../../../support/errors.js";
import { formatTable, print, printJson } from "../terminal.js";

function listCases(): void {
  const rows = Object.keys(CASES).map((name: string): string[] => {
    const { model, axes, end } = resolveProblem({ case: name });
    return [name, model.name, describeSize(axes), brief(end), CASES[name].description];
  });
  print(formatTable([["case", "model", "grid", "end", ""], ...rows], 5));
}

async function showCases(name: string | undefined, { json }: { json?: boolean }): Promise<void> {
  if (name === undefined) return json ? printJson(CASES) : listCases();
  checkConfig({ case: name });
  const config = { version: 1, ...CASES[name].config };
  if (json) printJson(config);
  else print(`# ${CASES[name].description}`, (await import("smol-toml")).stringify(config).trimEnd());
}

export function addCasesCommand(program: Command): void {
  program
    .command("cases")
    .description("list the built-in cases, or print one as a config to edit")
    .argument("[name]", "the case to print")
    .option("--json", "print JSON")
    .addHelpText("after", "\nExamples:\n  semilag cases\n  semilag cases two-stream > my-problem.toml")
    .action(showCases);
}
