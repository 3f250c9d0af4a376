import { brief } from "../../support/errors.js";

export function tickText(value: number): string {
  return brief(value, 6).replace("e+", "e").replace(/-/g, "\u2212");
}
