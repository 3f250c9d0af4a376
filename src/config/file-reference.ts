// A field that a config gives as `{ file = "f.npy" }`, with the settings for reading it.

import { invalidSetting, SemilagError, show } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { isTable } from "./checks.js";
import { checkConfig, isSpectrum } from "./schema.js";
import { mapTracers, VELOCITY_FIELDS } from "./stored-config.js";
import type { FieldInput, SimulationConfig, SpeciesConfig, TracerConfig, VelocityConfig } from "./types.js";

/** Whether the setting at this path may name a file. */
export function takesFile(setting: string): boolean {
  return /^(((fields|species)\.[^.]+\.)?initial|velocity\.(u|v|streamFunction))$/.test(setting);
}

/** How to read a file where that is not plain from the file. docs/files.md describes each. */
export interface FileSettings {
  /** The array or column to read. Columns may be numbered, from 1. */
  variable?: string | number;
  /** An index along the time axis. Negative ones count from the end. */
  time?: number;
  /** An index along each other dimension, by its name. */
  select?: Readonly<Record<string, number>>;
  /** The dimension or column that is x. */
  x?: string | number;
  y?: string | number;
  /** Whether the file's rows run along y, and not along x. */
  transpose?: boolean;
  /** Whether the first row is the top of the domain. */
  flipY?: boolean;
  /** False lays the values on the config's grid, wherever the file says that they lie. */
  coordinates?: boolean;
  layout?: "matrix" | "points" | "flat";
  /** Whether a matrix's first row or column holds coordinates or indices. */
  labels?: "none" | "top" | "side" | "both";
  decimal?: "." | ",";
  /** Lines of text to pass over. */
  skip?: number;
}

export interface FileReference extends FileSettings {
  /** Relative to the config. */
  file: string;
}

/** A config as a file holds it. */
export interface ConfigWithFiles extends Omit<SimulationConfig, "initial" | "velocity" | "fields" | "species"> {
  initial?: TracerConfig["initial"] | FileReference;
  fields?: Readonly<
    Record<string, Omit<TracerConfig, "initial"> & { initial?: TracerConfig["initial"] | FileReference }>
  >;
  species?: Readonly<
    Record<string, Omit<SpeciesConfig, "initial"> & { initial?: SpeciesConfig["initial"] | FileReference }>
  >;
  velocity?: Omit<VelocityConfig, "u" | "v" | "streamFunction"> &
    Partial<Record<"u" | "v" | "streamFunction", FieldInput | FileReference>>;
}

type Rule = readonly [(value: unknown) => boolean, string];

const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;
const flag: Rule = [(value: unknown): boolean => typeof value === "boolean", "true or false"];
const text: Rule = [(value: unknown): boolean => typeof value === "string" && value !== "", "a name"];
const size: Rule = [(value: unknown): boolean => isCount(value) && value !== 0, "a whole number, 1 or more"];
const nameOrColumn: Rule = [
  (value: unknown): boolean => text[0](value) || size[0](value),
  "a name, or a column's number from 1",
];
const oneOf = (...names: string[]): Rule => [
  (value: unknown): boolean => names.includes(value as string),
  names.map(show).join(" or "),
];

const FILE_RULES: Readonly<Record<keyof FileSettings, Rule>> = {
  variable: nameOrColumn,
  time: [Number.isInteger, "a whole number: an index from 0, or -1 for the last"],
  select: [
    (value: unknown): boolean => isTable(value) && Object.values(value).every(Number.isInteger),
    "dimensions and their indices, such as { level = 0 }",
  ],
  x: nameOrColumn,
  y: nameOrColumn,
  transpose: flag,
  flipY: flag,
  coordinates: flag,
  layout: oneOf("matrix", "points", "flat"),
  labels: oneOf("none", "top", "side", "both"),
  decimal: oneOf(".", ","),
  skip: [isCount, "a number of lines"],
};
const OTHER_RULES = { file: text, name: text, nx: size, ny: size };

/** `prefix` goes before each name in messages. */
export function checkFileSettings(
  settings: unknown,
  prefix: string,
  others: readonly (keyof typeof OTHER_RULES)[],
): void {
  const rules: Readonly<Record<string, Rule>> = { ...FILE_RULES, ...OTHER_RULES };
  const names = [...others, ...Object.keys(FILE_RULES)];
  if (!isTable(settings))
    throw invalidSetting("The options argument", settings, `It must be an object, with any of ${names.join(", ")}.`);
  for (const [name, value] of Object.entries(settings)) {
    const setting = prefix + name;
    if (!names.includes(name))
      throw new SemilagError(
        "UNKNOWN_SETTING",
        `${show(setting)} is not a setting. ${didYouMean(name, names)}The settings for a file are ${names.join(", ")}.`,
        { setting },
      );
    if (value !== undefined && !rules[name][0](value))
      throw invalidSetting(setting, value, `It must be ${rules[name][1]}.`);
  }
  if (others.includes("file") && settings.file === undefined)
    throw new SemilagError("MISSING_SETTING", `${prefix}file is missing. Name the file, as in { file = "f.npy" }.`, {
      setting: `${prefix}file`,
    });
}

/** The config with each file reference replaced by what `replace` makes of it. */
export function mapFiles(
  config: ConfigWithFiles,
  replace: (reference: FileReference, setting: string) => unknown,
): SimulationConfig {
  if (!isTable(config)) return config as SimulationConfig;
  const replaced = (owner: unknown, prefix: string, names: readonly string[]): unknown => {
    if (!isTable(owner)) return owner;
    const copy = { ...owner };
    for (const name of names.filter((each: string): boolean => isTable(owner[each]) && !isSpectrum(owner[each]))) {
      checkFileSettings(owner[name], `${prefix}${name}.`, ["file"]);
      copy[name] = replace(owner[name] as FileReference, prefix + name);
    }
    return copy;
  };
  const copy = replaced(config, "", ["initial"]) as Record<string, unknown>;
  if (isTable(copy.velocity)) copy.velocity = replaced(copy.velocity, "velocity.", VELOCITY_FIELDS);
  for (const section of ["fields", "species"])
    if (isTable(copy[section]))
      copy[section] = mapTracers(copy[section], (own: unknown, name: string): unknown =>
        replaced(own, `${section}.${name}.`, ["initial"]),
      );
  return copy;
}

/** Checks a config that may name files. The result is typed as a plain one, for merging. */
export function checkWithFiles(config: unknown): SimulationConfig {
  checkConfig(mapFiles(config as ConfigWithFiles, (): number => 0));
  return config as SimulationConfig;
}

/** What a config solves, wherever its files lie and on any number of threads. */
export function essenceOf({ version: _, threads: __, ...rest }: ConfigWithFiles = {}): unknown {
  const pathless = mapFiles(rest, (reference: FileReference): unknown => ({ ...reference, file: undefined }));
  return JSON.parse(JSON.stringify(pathless));
}
