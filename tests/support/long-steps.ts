import { sum } from "../reference/grid.js";

export const LARGE = { method: "large-step" };
export const meanGap = (a, b) =>
  sum(Array.from(a, (value: number, k) => Math.abs(value - b[k]))) / sum(Array.from(b, Math.abs));
