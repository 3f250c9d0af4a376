// From --vary's text to the runs of a sweep.
import { splitList } from "../../config/setting-text.js";
import { crc32 } from "../../runtime/crc32.js";
import { invalidSetting, SemilagError } from "../../support/errors.js";

const MOST_RUNS = 100_000;
const MOST_NAME_CHARACTERS = 120;
/** Numbers between colons, or an attempt with `pi` among them, which is then refused as a range. */
const RANGE = /^([-+*/\d.e\s]|pi)*:([-+*/\d.e:\s]|pi)*$/i;

export interface Variation {
  readonly name: string;
  /** As they would be typed. */
  readonly values: readonly string[];
}

export interface Combination {
  readonly folder: string;
  /** One for each variation. */
  readonly values: readonly string[];
}

function tooMany(count: number): SemilagError {
  return new SemilagError("TOO_LARGE", `--vary makes ${count} runs, and the limit is ${MOST_RUNS}. Take fewer values.`);
}

function rangeOf(text: string, assignment: string): string[] {
  const [first, last, step, ...more] = text
    .split(":")
    .map((part: string): number => (part.trim() === "" ? Number.NaN : Number(part)));
  const steps = Math.floor((last - first) / step + 1e-9);
  if (more.length > 0 || !(steps >= 0 && Number.isFinite(steps) && Number.isFinite(step)))
    throw invalidSetting(
      "--vary",
      assignment,
      "Write a range as first:last:step, in plain numbers, with a step that leads there, as in k=0.3:0.6:0.05.",
    );
  if (steps >= MOST_RUNS) throw tooMany(steps + 1);
  // Rounded, so that 0.3 + 0.05 is 0.35, and -0.3 + 3 * 0.1 is 0.
  const tidy = (value: number): number => (Math.abs(value) < 1e-9 * Math.abs(step) ? 0 : Number(value.toPrecision(13)));
  return Array.from({ length: steps + 1 }, (_: unknown, k: number): string => String(tidy(first + k * step)));
}

/** `text` is values and ranges, between commas. */
export function variationOf(name: string, text: string): Variation {
  const assignment = `${name}=${text}`;
  const values = splitList(text).flatMap((item: string): string[] =>
    RANGE.test(item) ? rangeOf(item, assignment) : [item],
  );
  if (values.includes("") || new Set(values).size < values.length)
    throw invalidSetting("--vary", assignment, "Give each value once, with commas between them.");
  return { name, values };
}

/** Readable where it can be. A checksum keeps apart names that differ in what had to go, or only in case. */
function folderFor(variations: readonly Variation[], values: readonly string[]): string {
  const label = variations.map(({ name }: Variation, k: number): string => `${name}=${values[k]}`).join(",");
  const plain = label
    .replace(/[^\w.,=+-]+/g, "_")
    .replace(/^[.-]/, "_")
    .slice(0, MOST_NAME_CHARACTERS);
  const isSafe =
    plain === label &&
    values.every((value: string): boolean => value === value.toLowerCase() && !/[,=]|\.$/.test(value));
  return isSafe ? plain : `${plain}-${crc32(new TextEncoder().encode(JSON.stringify([label, values]))).toString(16)}`;
}

/** The last variation changes fastest. */
export function combinationsOf(variations: readonly Variation[]): Combination[] {
  const count = variations.reduce((product: number, { values }: Variation): number => product * values.length, 1);
  if (count > MOST_RUNS) throw tooMany(count);
  const lists = variations.reduce(
    (heads: string[][], { values }: Variation): string[][] =>
      heads.flatMap((head: string[]): string[][] => values.map((value: string): string[] => [...head, value])),
    [[]],
  );
  return lists.map((values: string[]): Combination => ({ folder: folderFor(variations, values), values }));
}
