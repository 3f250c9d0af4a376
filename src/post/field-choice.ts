import { invalidSetting } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";

/** Where the field that `setting` chose is among a problem's `names`. */
export function indexOfField(name: string, names: readonly string[], setting: string): number {
  if (names.includes(name)) return names.indexOf(name);
  throw invalidSetting(setting, name, `${didYouMean(name, names)}The fields are ${names.join(", ")}.`);
}
