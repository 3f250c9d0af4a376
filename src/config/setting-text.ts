// Settings as they are typed, in a flag or a form.
import { isTable } from "./checks.js";
import type { SimulationConfig } from "./types.js";

/** Deeper than any setting, so that a longer name is refused as unknown. */
const MOST_DEPTH = 8;

/** Numbers, booleans, JSON lists and tables become values. Anything else stays text, for the schema to judge. */
export function valueFromText(text: string): unknown {
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text.trim())) return Number(text);
  try {
    return JSON.parse(text) ?? text;
  } catch {
    return tableFromText(text) ?? text;
  }
}

/** As TOML writes one on a line, though its expressions need no quotes. */
function tableFromText(text: string): object | undefined {
  const items = splitList(/^\s*\{([^{}]*)\}\s*$/.exec(text)?.[1] ?? "");
  const entries = items.map((item: string): string[] => /^(\w+)\s*=(.*)$/s.exec(item)?.slice(1) ?? []);
  if (entries.some(({ length }: string[]): boolean => length === 0)) return undefined;
  return Object.fromEntries(entries.map(([name, value]: string[]): unknown[] => [name, valueFromText(value.trim())]));
}

/** The same for a setting. What an axis has at its two ends may be given with a comma between. */
export function settingFromText(setting: string, text: string): unknown {
  const isPair = /^(grid\.boundary.|electric\.potential|(.*\.)?axes\.\w+\.(boundary|range))$/.test(setting);
  return isPair && text.includes(",") ? listFromText(text) : valueFromText(text);
}

/** From names such as `grid.nx` and `fields.dye.initial`. The result is yet to be checked. */
export function configFromSettings(settings: Iterable<readonly [string, unknown]>): SimulationConfig {
  const put = (table: unknown, [name, ...rest]: readonly string[], value: unknown): object => {
    const own: Record<string, unknown> = isTable(table) ? table : {};
    return { ...own, [name]: rest.length === 0 ? value : put(Object.hasOwn(own, name) && own[name], rest, value) };
  };
  let config = {};
  for (const [setting, value] of settings) config = put(config, setting.split(".", MOST_DEPTH), value);
  return config;
}

/** Splits at the commas that are outside brackets. */
export function splitList(text: string): string[] {
  const items = [""];
  let depth = 0;
  for (const character of text) {
    depth += Number("([{".includes(character)) - Number(")]}".includes(character));
    if (character === "," && depth === 0) items.push("");
    else items[items.length - 1] += character;
  }
  return items.map((item: string): string => item.trim());
}

/** Values between commas, with or without brackets. */
export function listFromText(text: string): unknown[] {
  return splitList(text.replace(/^\[|\]$/g, "")).map(valueFromText);
}
