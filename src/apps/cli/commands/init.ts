import { writeFileSync } from "node:fs";
import { dirname, extname, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { CASES, type Case } from "../../../config/cases.js";
import { checkConfig } from "../../../config/schema.js";
import { AUTO } from "../../../methods/index.js";
import { invalidSetting, messageOf, SemilagError } from "../../../support/errors.js";
import { print, printJson, shellWord } from "../terminal.js";

const STARTER: Case = {
  description: "A blob stirred by four cells of flow",
  config: {
    model: "transport",
    initial: "exp(-((x - pi)^2 + (y - 2)^2) / width^2)",
    parameters: { width: 0.5 },
    grid: { nx: 128, ny: 128, x: [0, "2*pi"], y: [0, "2*pi"] },
    velocity: { u: "sin(x)*cos(y)", v: "-cos(x)*sin(y)" },
    time: { end: 4 },
  },
};

interface InitFlags {
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly json?: boolean;
}

async function init(
  name: string | undefined,
  { out: path = `${name ?? "semilag"}.toml`, overwrite, json }: InitFlags,
): Promise<void> {
  checkConfig({ case: name });
  if (path !== "-" && extname(path).toLowerCase() !== ".toml")
    throw invalidSetting("--out", path, "Name a .toml file, or - to print the config.");
  const { description, config } = name === undefined ? STARTER : CASES[name];
  const { commentedConfig } = await import("../../../io/commented-config.js");
  const schema = relative(dirname(path), fileURLToPath(new URL("config.schema.json", import.meta.url))).replaceAll(
    sep,
    "/",
  );
  const text = `#:schema ${encodeURI(schema)}\n# ${description}. Settings that are comments show their defaults.\n\n${commentedConfig({ ...config, scheme: { method: AUTO, ...config.scheme } })}`;
  if (path === "-") return print(text.trimEnd());
  try {
    writeFileSync(path, text, { flag: overwrite ? "w" : "wx" });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === "EEXIST")
      throw new SemilagError("OUTPUT_EXISTS", `${path} exists. Choose another name with --out, or add --overwrite.`);
    throw new SemilagError(
      "WRITE_FAILED",
      `Could not write ${path} (${messageOf(cause)}). Choose another place with --out.`,
      { cause },
    );
  }
  if (json) printJson({ file: path });
  else print(`Wrote ${path}. Edit it, and then: semilag run ${shellWord(path)}`);
}

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("write a commented config to start from")
    .argument("[case]", "the built-in case to base it on")
    .option("--out <file>", "the file to write (by default CASE.toml, or semilag.toml); - prints it")
    .option("--overwrite", "replace that file")
    .option("--json", "print one JSON object, and nothing else, on stdout")
    .addHelpText("after", "\nExamples:\n  semilag init\n  semilag init two-stream --out mine.toml")
    .action(init);
}
