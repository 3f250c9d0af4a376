// A config as TOML, with each setting explained and the usual choices left as comments.

import { stringify } from "smol-toml";
import { isTable } from "../config/checks.js";
import type { ConfigWithFiles } from "../config/file-reference.js";
import { configSchema, type JsonSchema } from "../config/reference.js";

function assignment(name: string, value: unknown): string {
  if (ArrayBuffer.isView(value))
    return `${name} = [${Array.from(value as Float64Array, (each: number): string => each.toExponential()).join(", ")}]`;
  if (!isTable(value))
    return stringify({ [name]: value })
      .trim()
      .replace(/^(\S+ = )\[ (.*) \]$/, "$1[$2]");
  const inner = Object.entries(value).filter(([, each]: [string, unknown]): boolean => each !== undefined);
  return `${name} = { ${inner.map(([key, each]: [string, unknown]): string => assignment(key, each)).join(", ")} }`;
}

function linesFor(name: string, value: unknown, { description, examples }: JsonSchema = {}): string[] {
  if (value === undefined && examples === undefined) return [];
  const line = value === undefined ? `# ${assignment(name, examples?.[0])}` : assignment(name, value);
  return description === undefined ? [line] : [`# ${description}`, line];
}

export function commentedConfig(config: ConfigWithFiles): string {
  const given: Record<string, unknown> = { version: 1, ...config };
  const lines = Object.entries(configSchema.properties ?? {}).flatMap(
    ([name, schema]: [string, JsonSchema]): string[] => {
      if (schema.type !== "object") return linesFor(name, given[name], schema);
      const values = (given[name] ?? {}) as Record<string, unknown>;
      const inner = Object.keys(schema.properties ?? values).flatMap((key: string): string[] =>
        linesFor(key, values[key], schema.properties?.[key]),
      );
      return inner.length === 0 ? [] : ["", `# ${schema.description}`, `[${name}]`, ...inner];
    },
  );
  return `${lines.join("\n")}\n`;
}
