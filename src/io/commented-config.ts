// A config as TOML, with each setting explained and the usual choices left as comments.

import { stringify } from "smol-toml";
import { CASES } from "../config/cases.js";
import { isTable } from "../config/checks.js";
import type { ConfigWithFiles } from "../config/file-reference.js";
import { configSchema, type JsonSchema } from "../config/reference.js";
import { AUTO } from "../methods/index.js";
import { modelNamed } from "../physics/models/index.js";

/** What `auto` chooses, by section. */
const CHOSEN: Readonly<Record<string, readonly string[]>> = {
  scheme: ["interpolation", "reconstruction", "order"],
  time: ["cfl"],
};

/** TOML takes only ASCII without quotes. */
function keyFor(name: string): string {
  return /^[\w-]+$/.test(name) ? name : JSON.stringify(name);
}

function assignment(name: string, value: unknown): string {
  if (ArrayBuffer.isView(value))
    return `${keyFor(name)} = [${Array.from(value as Float64Array, (each: number): string => each.toExponential()).join(", ")}]`;
  if (!isTable(value))
    return stringify({ [name]: value })
      .trim()
      .replace(/^(\S+ = )\[ (.*) \]$/, "$1[$2]");
  const inner = Object.entries(value).filter(([, each]: [string, unknown]): boolean => each !== undefined);
  return `${keyFor(name)} = { ${inner.map(([key, each]: [string, unknown]): string => assignment(key, each)).join(", ")} }`;
}

function linesFor(name: string, value: unknown, { description, examples }: JsonSchema = {}): string[] {
  if (value === undefined && examples === undefined) return [];
  const line = value === undefined ? `# ${assignment(name, examples?.[0])}` : assignment(name, value);
  return description === undefined ? [line] : [`# ${description}`, line];
}

/** The usual values of the settings that are `chosen` are not shown, as they would not be those in force. */
function tableLines(values: object, { properties }: JsonSchema, chosen: readonly string[] = []): string[] {
  return Object.keys(properties ?? values).flatMap((key: string): string[] => {
    const value = Reflect.get(values, key);
    return value === undefined && chosen.includes(key) ? [] : linesFor(key, value, properties?.[key]);
  });
}

/** A table for each name in a section, of which the first is explained. */
function namedLines(section: string, table: object | undefined, schema: JsonSchema): string[] {
  const entries = Object.entries(table ?? {}).filter(([, own]: [string, unknown]): boolean => own !== undefined);
  return entries.flatMap(([name, own]: [string, object], k: number): string[] => [
    "",
    ...(k === 0 ? [`# ${schema.description}`] : []),
    `[${section}.${keyFor(name)}]`,
    ...tableLines(own, k === 0 ? (schema.additionalProperties as JsonSchema) : {}),
  ]);
}

/** With none, an example if the model takes them. */
function tracerLines({ fields, model, case: base }: ConfigWithFiles, schema: JsonSchema): string[] {
  const [heading, lines] = [["", `# ${schema.description}`], namedLines("fields", fields, schema)];
  if (lines.length > 0) return lines;
  const named = model ?? (base && CASES[base]?.config.model);
  return named && modelNamed(named)?.takesTracers ? [...heading, "# [fields.dye]", '# initial = "sin(x)"'] : [];
}

export function commentedConfig(config: ConfigWithFiles): string {
  const given: Record<string, unknown> = { version: 1, ...config };
  const lines = Object.entries(configSchema.properties ?? {}).flatMap(
    ([name, schema]: [string, JsonSchema]): string[] => {
      if (name === "fields") return tracerLines(config, schema);
      if (name === "species") return namedLines(name, config.species, schema);
      if (name === "grid" && config.axes && !config.grid) return [];
      if (schema.type !== "object") return linesFor(name, given[name], schema);
      const inner = tableLines(given[name] ?? {}, schema, config.scheme?.method === AUTO ? CHOSEN[name] : []);
      return inner.length === 0 ? [] : ["", `# ${schema.description}`, `[${name}]`, ...inner];
    },
  );
  return `${lines.join("\n")}\n`;
}
