// What the generated bindings are written in terms of. Call a kernel through generated/kernels.ts, as in
// `kernel.updateField(mesh, { scheme, field, fluxes, velocity })`. One that works on a range is shared among the
// threads, and takes the range's length as a last argument where that is not the number of rows.
import type { KernelName } from "./generated/kernels.js";
import type { Records } from "./generated/records.js";

/** Bytes into the simulation's memory. Any number will do, but not the address of a record. */
export type Address = number & { readonly record?: never };

/** The address of a record of one kind. */
export type AddressOf<Name extends keyof Records> = number & { readonly record: Name };

/** Stands for a record of any kind, where a kernel allows there to be none. */
export const NO_RECORD = 0 as AddressOf<never>;

/** The module's exports, with positional arguments. Only the bindings and the threads call these. */
export type Kernels = Readonly<Record<KernelName, (...args: number[]) => number>>;

/** What a kernel runs on. A Mesh is one, and each kernel asks only for the parts that it uses. */
export interface KernelTarget {
  readonly space: {
    readonly kernels: Kernels;
    readonly scratch: Address;
    kernelsOver(count: number): Kernels;
  };
  readonly ny: number;
  readonly grid: AddressOf<"Grid">;
  readonly tallies: Address;
}
