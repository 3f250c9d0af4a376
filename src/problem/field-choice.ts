import { invalidSetting } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";

/** Where the field that `setting` chose is among `names`. A refusal lists them after `lead`. */
export function indexOfField(name: string, names: readonly string[], setting: string, lead = "The fields are"): number {
  if (names.includes(name)) return names.indexOf(name);
  const hint = typeof name === "string" ? didYouMean(name, names) : "";
  throw invalidSetting(setting, name, `${hint}${lead} ${names.join(", ")}.`);
}
