// What the readers of fields take and give, and the limits that they share.
import type { FileSettings } from "../../config/file-reference.js";
import type { RowsOf } from "../../config/formulas.js";
import { SemilagError } from "../../support/errors.js";

export const MOST_NODES = 2 ** 27;
const MOST_READ_BY_ALL = 2 ** 22;
export const MOST_ALONG_AXIS = 2 ** 24;

export interface ReadOptions extends FileSettings {
  /** The file's name, for messages. */
  name?: string;
  /** The sizes that the field must have. */
  nx?: number;
  ny?: number;
}

export interface Request extends ReadOptions {
  /** The file that gave `nx` and `ny`, if one did. */
  readonly sizedBy?: string;
  /** What sets ny, if that is not the grid. */
  readonly nySetting?: string;
  /** Sizes that may settle a doubt, though the file overrules them. */
  likely?: { nx?: number; ny?: number };
  /** Where a grid is divided among processes: the rows to give, of so many. */
  rowsOf?: RowsOf;
  /** Names to take where the file holds several arrays. */
  usualNames?: readonly string[];
}

export interface FileAxis {
  /** The domain whose cell centres are the file's coordinates. */
  readonly extent: readonly [number, number];
  /** How far a coordinate may be off, from the way it was rounded. */
  readonly tolerance: number;
}

export interface FieldData {
  /** Node (i, j) is at `j * nx + i`, with x and y rising. */
  readonly values: Float64Array;
  readonly nx: number;
  readonly ny: number;
  /** Where the file has coordinates. */
  readonly x?: FileAxis;
  readonly y?: FileAxis;
  readonly format: string;
  /** What was understood and done, as sentences. */
  readonly notes: readonly string[];
}

/** The reader's caller puts the file's name in front. */
export function badFile(message: string): SemilagError {
  return new SemilagError("INVALID_FILE", message);
}

export function cutShort(what: string, needed: number, size: number): SemilagError {
  return badFile(
    `it is cut short or corrupt: ${what} needs ${needed} bytes, and there are ${size}. Copy or write it again.`,
  );
}

export function tooLarge(what: string): SemilagError {
  return new SemilagError("TOO_LARGE", `${what}. If the file is sound, save the part that you need.`);
}

export function checkCount(sizes: readonly number[]): void {
  const count = sizes.reduce((product: number, size: number): number => product * size, 1);
  if (count === 0) throw badFile(`its array is empty, of shape (${sizes.join(", ")}). Write it again.`);
  if (count <= MOST_NODES) return;
  throw tooLarge(`it claims ${sizes.join(" x ")} values, and the limit is ${MOST_NODES}`);
}

/** A setting that would change nothing is a slip. */
export function refuseSettings(request: Request, names: readonly (keyof FileSettings)[], reason: string): void {
  const name = names.find(
    (each: keyof FileSettings): boolean => request[each] !== undefined && request[each] !== false,
  );
  if (name !== undefined) throw badFile(`${reason}, so ${name} does not apply. Leave it out.`);
}

/** Puts the file's name, and the setting that named it, on any refusal. */
export async function naming<Result>(
  name: string,
  setting: string | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof SemilagError && ["INVALID_FILE", "TOO_LARGE"].includes(error.code))) throw error;
    throw new SemilagError(error.code, `Cannot read ${name}${setting ? ` for ${setting}` : ""}: ${error.message}`, {
      setting,
    });
  }
}

/** Every process of a divided grid reads such a file whole, so it must be small. */
export function checkWholeRead(count: number, { rowsOf }: Request): void {
  if (rowsOf === undefined || count <= MOST_READ_BY_ALL) return;
  const message = `it has over ${MOST_READ_BY_ALL} numbers, and under --mpi each rank must read its own rows alone. Save it as a 2D array in .npy or NetCDF.`;
  throw new SemilagError("TOO_LARGE", message);
}

/** The index of the name that the setting's array usually has, or -1. Tracers may differ only in case, so that counts first. */
export function indexOfUsual(names: readonly string[], { usualNames = [] }: Request): number {
  if (names.includes(usualNames[0])) return names.indexOf(usualNames[0]);
  const lower = usualNames.map((name: string): string => name.toLowerCase());
  return names.findIndex((name: string): boolean => lower.includes(name.toLowerCase()));
}
