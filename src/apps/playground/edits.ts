// Settings as they were typed, by paths such as `grid.nx`, and what they make of a config.
import { isTable } from "../../config/checks.js";
import { mergeConfig } from "../../config/merge.js";
import { configFromSettings, listFromText, settingFromText } from "../../config/setting-text.js";
import { VELOCITY_FIELDS } from "../../config/stored-config.js";
import type { SimulationConfig } from "../../config/types.js";

export type Edit = readonly [setting: string, text: string];

/** Settings of the second scheme in a comparison start with this. */
export const SECOND = "second.";

export function valueAt(config: object | undefined, setting: string): unknown {
  const inner = (owner: unknown, name: string): unknown =>
    isTable(owner) && Object.hasOwn(owner, name) ? owner[name] : undefined;
  return setting.split(".").reduce(inner, config);
}

export function without(config: SimulationConfig, setting: string): SimulationConfig {
  const drop = (table: unknown, [name, ...rest]: readonly string[]): unknown => {
    if (!isTable(table) || !Object.hasOwn(table, name)) return table;
    const { [name]: inner, ...others } = table;
    const left = rest.length === 0 ? {} : drop(inner, rest);
    // A term whose boxes are both empty is gone, whatever its seed.
    const isGone =
      /^(forcing|hyperdiffusion)$/.test(name) &&
      isTable(left) &&
      Object.keys(left).every((key: string): boolean => key === "seed");
    return rest.length === 0 || isGone ? others : { ...table, [name]: left };
  };
  return drop(config, setting.split(".")) as SimulationConfig;
}

/** One box serves for a diffusion under either of its names. */
export function viscosityFor(setting: string): string {
  return setting.replace(/\bdiffusion$/, "viscosity");
}

/** The path of one setting of each tracer. */
export function tracerSettings({ fields = {} }: Pick<SimulationConfig, "fields">, setting: string): string[] {
  return Object.keys(fields).map((name: string): string => `fields.${name}.${setting}`);
}

/** The settings that hold a value for each node. */
export function arraySettings(config: SimulationConfig): string[] {
  const flow = VELOCITY_FIELDS.map((name: string): string => `velocity.${name}`);
  return ["initial", ...flow, ...tracerSettings(config, "initial")].filter((setting: string): boolean => {
    const value = valueAt(config, setting);
    return ArrayBuffer.isView(value) || Array.isArray(value);
  });
}

/** The settings of `base` that an edit takes away. An empty edit leaves its setting to the default. */
function droppedBy(base: SimulationConfig, [setting, text]: Edit): string[] {
  // Bounds have no box, and any other limiter refuses them.
  if (setting.endsWith(".limiter") && text !== "bounds") return [setting, setting.replace(/limiter$/, "bounds")];
  if (setting === "diagnostics") return [setting];
  if (text !== "") return [];
  // A cleared setting outdates an exact solution as any other change does.
  return /^(time|scheme|fields)\./.test(setting)
    ? [setting, viscosityFor(setting)]
    : [setting, viscosityFor(setting), "exact", "fit.theory", ...tracerSettings(base, "exact")];
}

export function edited(base: SimulationConfig, edits: readonly Edit[]): SimulationConfig {
  const settings = edits
    .filter(([, text]: Edit): boolean => text !== "")
    .map(([setting, text]: Edit): [string, unknown] => [
      setting,
      /^grid\.[xy]$/.test(setting) ? listFromText(text) : settingFromText(setting, text),
    ]);
  const kept = edits.flatMap((edit: Edit): string[] => droppedBy(base, edit)).reduce(without, base);
  return mergeConfig(kept, configFromSettings(settings));
}
