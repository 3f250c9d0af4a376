// A field that a config gives as `{ file = "f.npy" }`, with the settings for reading it.

import type { FileSettings } from "../io/fields/field-data.js";
import { invalidSetting, SemilagError, show } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { checkConfig, isTable } from "./schema.js";
import type { FieldInput, SimulationConfig, VelocityConfig } from "./types.js";

export const FILE_SETTINGS = ["initial", "velocity.u", "velocity.v", "velocity.streamFunction"] as const;
export type FileSetting = (typeof FILE_SETTINGS)[number];

export interface FileReference extends FileSettings {
  /** Relative to the config. */
  file: string;
}

/** A config as a file holds it. */
export interface ConfigWithFiles extends Omit<SimulationConfig, "initial" | "velocity"> {
  initial?: FieldInput | FileReference;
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
  replace: (reference: FileReference, setting: FileSetting) => unknown,
): SimulationConfig {
  if (!isTable(config)) return config as SimulationConfig;
  const copy = { ...config, ...(isTable(config.velocity) && { velocity: { ...config.velocity } }) };
  for (const setting of FILE_SETTINGS) {
    const [owner, name] = (setting === "initial" ? [copy, setting] : [copy.velocity, setting.split(".")[1]]) as [
      unknown,
      string,
    ];
    if (!isTable(owner) || !isTable(owner[name])) continue;
    checkFileSettings(owner[name], `${setting}.`, ["file"]);
    owner[name] = replace(owner[name] as unknown as FileReference, setting);
  }
  return copy as SimulationConfig;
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
