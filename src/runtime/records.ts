// The host's side of the kernels' records, whose layouts are in generated/records.ts.
import type { Records } from "./generated/records.js";
import type { AddressOf } from "./kernels.js";

/** Every record has its 32-bit fields first, and then its doubles. */
export interface Layout<Name extends keyof Records> {
  readonly bytes: number;
  readonly firstDouble: number;
  readonly offsets: Readonly<Record<keyof Records[Name], number>>;
}

export interface Views {
  readonly integers: Int32Array;
  readonly doubles: Float64Array;
}

/** A record in wasm memory. */
export class Struct<Name extends keyof Records> {
  constructor(
    private readonly memory: Views,
    private readonly shape: Layout<Name>,
    readonly address: AddressOf<Name>,
  ) {}

  setAll(values: Partial<Records[Name]>): void {
    for (const name in values) this.set(name, values[name] as Records[Name][typeof name]);
  }

  set<Field extends keyof Records[Name]>(name: Field, value: Records[Name][Field]): void {
    const offset = this.shape.offsets[name];
    if (offset < this.shape.firstDouble) this.memory.integers[(this.address + offset) / 4] = value as number;
    else this.memory.doubles[(this.address + offset) / 8] = value as number;
  }
}
