// The one view of NumPy and NetCDF files: named arrays, with dimensions and attributes.
import type { Selection } from "./binary.js";

export interface Variable {
  readonly name: string;
  readonly shape: readonly number[];
  /** Empty where a dimension has no name. */
  readonly dimensions: readonly string[];
  /** NumPy's code for it, such as "f8". */
  readonly type: string;
  attribute(name: string): unknown;
  read(selection: Selection): Float64Array | Promise<Float64Array>;
}

export interface Dataset {
  readonly format: string;
  readonly variables: readonly Variable[];
  /** Whether NetCDF's default fill values mean that a value is missing. */
  readonly hasFills?: boolean;
  /** Whether a part of an array costs as much memory as all of it. */
  readonly isReadWhole?: boolean;
  close?(): void;
}

export const MOST_VARIABLES = 10_000;
export const MOST_DIMENSIONS = 32;
