// The <case | config> argument and the flags that override it, shared by the commands that run problems.
import { readFileSync, statSync } from "node:fs";
import { basename, extname } from "node:path";
import type { Command } from "commander";
import { CASES } from "../config/cases.js";
import { mergeConfig, withCase } from "../config/merge.js";
import { resolveProblem } from "../config/resolve.js";
import { checkConfig } from "../config/schema.js";
import type { SimulationConfig } from "../config/types.js";
import { invalidSetting, messageOf, SemilagError, show } from "../errors.js";
import { didYouMean } from "../suggest.js";

const MOST_CONFIG_BYTES = 64 * 2 ** 20;

/** Each flag, the setting that it gives, and its help. */
const FLAGS: readonly (readonly [string, string, string])[] = [
  ["--nx <n>", "grid.nx", "nodes along x"],
  ["--ny <n>", "grid.ny", "nodes along y or v; 1 for a 1D problem"],
  ["--t-end <time>", "time.end", "the time to stop at"],
  ["--cfl <number>", "time.cfl", "the CFL number (by default a safe one for the scheme)"],
  ["--dt <step>", "time.dt", "a fixed step, in place of --cfl"],
  ["--method <name>", "scheme.method", "flux, large-step, advective or split"],
  ["--interpolation <weights>", "scheme.interpolation", "weno, weno-z or linear"],
  ["--reconstruction <weights>", "scheme.reconstruction", "weno, weno-z or linear"],
  ["--order <n>", "scheme.order", "1 to 10, with linear weights"],
  ["--quadrature <rule>", "scheme.quadrature", "midpoint, trapezoid, simpson, gl1 to gl12, opt4, opt8 or opt12"],
  ["--tracing <order>", "scheme.tracing", "the order of the characteristics: 1 to 3, or 4 in transport"],
  ["--splitting <order>", "scheme.splitting", "2 or 4, with --method split"],
  ["--limiter <name>", "scheme.limiter", "none, positive or bounds"],
  ["--bounds <low,high>", "scheme.bounds", "for --limiter bounds (by default the range of the data)"],
  ["--threads <n>", "threads", "a number, or auto"],
];

export interface ProblemFlags {
  readonly set?: readonly string[];
  readonly [flag: string]: unknown;
}

export function addProblemOptions(command: Command): Command {
  command.argument("<problem>", "a built-in case, or a .toml or .json config");
  for (const [flag, , help] of FLAGS) command.option(flag, help);
  const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  return command.option(
    "--set <name=value>",
    "a parameter, or a setting such as grid.boundaryX; may be repeated",
    collect,
  );
}

/** Numbers, booleans and JSON lists or tables become values. Anything else stays text, for the schema to judge. */
export function flagValue(text: string): unknown {
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim())) return Number(text);
  try {
    return JSON.parse(text) ?? text;
  } catch {
    return text;
  }
}

/** Values between commas, with or without brackets. */
function flagList(text: string): unknown[] {
  return text
    .replace(/^\[|\]$/g, "")
    .split(",")
    .map(flagValue);
}

function configFromFlags(flags: ProblemFlags): SimulationConfig {
  const settings = new Map<string, unknown>();
  for (const assignment of flags.set ?? []) {
    const [, name, value] = /^\s*([^=\s]+)\s*=(.*)$/s.exec(assignment) ?? [];
    if (name === undefined) throw invalidSetting("--set", assignment, "Write name=value, as in --set alpha=0.1.");
    settings.set(
      name.includes(".") || ["initial", "exact"].includes(name) ? name : `parameters.${name}`,
      flagValue(value),
    );
  }
  for (const [flag, setting] of FLAGS) {
    const value = flags[flag.slice(2, flag.indexOf(" ")).replace("-end", "End")];
    if (typeof value === "string")
      settings.set(setting, setting === "scheme.bounds" ? flagList(value) : flagValue(value));
  }
  const config: Record<string, unknown> = Object.create(null);
  for (const [setting, value] of settings) {
    const [section, ...rest] = setting.split(".");
    config[section] = rest.length === 0 ? value : { ...(config[section] as object), [rest.join(".")]: value };
  }
  return checkConfig({ ...config });
}

function readBytes(path: string): Uint8Array {
  const refuse = (reason: string): SemilagError => new SemilagError("INVALID_FILE", `Cannot read ${path}: ${reason}`);
  try {
    const status = statSync(path);
    if (!status.isFile()) throw refuse("it is not a file. Name the config itself.");
    if (status.size > MOST_CONFIG_BYTES)
      throw refuse(`it is over the limit of ${MOST_CONFIG_BYTES / 2 ** 20} MiB for a config.`);
    return readFileSync(path);
  } catch (error) {
    if (error instanceof SemilagError) throw error;
    throw refuse(
      (error as NodeJS.ErrnoException).code === "ENOENT" ? "there is no such file. Check the path." : messageOf(error),
    );
  }
}

async function readConfig(target: string): Promise<unknown> {
  if (Object.hasOwn(CASES, target)) return { case: target };
  const format = extname(target).slice(1).toLowerCase();
  if (format !== "toml" && format !== "json") {
    const message = `${show(target)} is neither a built-in case nor a .toml or .json file. ${didYouMean(target, Object.keys(CASES))}"semilag cases" lists the cases.`;
    throw new SemilagError("INVALID_SETTING", message, { setting: "case" });
  }
  const { parseConfig } = await import("../io/config-text.js");
  return parseConfig(readBytes(target), format, target);
}

export interface NamedConfig {
  readonly name: string;
  /** Checked, and whole: it no longer refers to a case. */
  readonly config: SimulationConfig;
}

export async function loadProblem(target: string, flags: ProblemFlags): Promise<NamedConfig> {
  const file = checkConfig(await readConfig(target));
  const config = mergeConfig(withCase(file), configFromFlags(flags));
  resolveProblem(config, Object.keys((file.case === undefined ? file : CASES[file.case].config).parameters ?? {}));
  return { name: basename(target, extname(target)), config };
}
