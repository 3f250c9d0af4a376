// The checks that a schema is made of, each with the message that says what a value must be.
import * as v from "valibot";
import { invalidSetting, show } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";

export type Schema = v.GenericSchema;
export type Test = (value: unknown) => boolean;

export function accepting(test: Test, what: string): Schema {
  return v.custom(test, `It must be ${what}.`);
}

export function isTable(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

export const isWithin = (value: unknown, least: number, most: number): boolean =>
  Number.isInteger(value) && (value as number) >= least && (value as number) <= most;

export function whole(least: number, most = Infinity): Schema {
  const range = most === Infinity ? `, ${least} or more` : ` from ${least} to ${most}`;
  return accepting((value: unknown): boolean => isWithin(value, least, most), `a whole number${range}`);
}

export function oneOf(names: readonly string[], listed: string = names.map(show).join(", ")): Schema {
  return v.picklist(names, ({ input }: v.PicklistIssue): string => {
    const hint = typeof input === "string" ? didYouMean(input, names) : "";
    return `${hint}It must be ${names.length === 1 ? "" : "one of "}${listed}.`;
  });
}

export type Entries = Record<string, Schema>;

export function table(entries: Entries): Schema {
  const names = Object.keys(entries).join(", ");
  const optional = Object.fromEntries(
    Object.entries(entries).map(([name, schema]: [string, Schema]): [string, Schema] => [name, v.optional(schema)]),
  );
  return v.pipe(accepting(isTable, `a table of settings: ${names}`), v.strictObject(optional, names) as Schema);
}

/** Checks values that are each under a name of their own, and are no part of a config. */
export function checkEach(values: object, entries: Entries): void {
  const [issue] = v.safeParse(table(entries), values).issues ?? [];
  if (issue) throw invalidSetting(String(issue.path?.[0].key), issue.input, issue.message);
}
