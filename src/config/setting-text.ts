// Settings as they are typed, in a flag or a form.
import type { SimulationConfig } from "./types.js";

/** Numbers, booleans and JSON lists or tables become values. Anything else stays text, for the schema to judge. */
export function valueFromText(text: string): unknown {
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text.trim())) return Number(text);
  try {
    return JSON.parse(text) ?? text;
  } catch {
    return text;
  }
}

/** From names such as `grid.nx`. The result is yet to be checked. */
export function configFromSettings(settings: Iterable<readonly [string, unknown]>): SimulationConfig {
  const config: Record<string, unknown> = Object.create(null);
  for (const [setting, value] of settings) {
    const [section, ...rest] = setting.split(".");
    config[section] = rest.length === 0 ? value : { ...(config[section] as object), [rest.join(".")]: value };
  }
  return { ...config };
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
