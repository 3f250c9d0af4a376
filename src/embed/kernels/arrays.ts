// Where a caller's arrays are in wasm memory: those handed out from it are used as they are, and others are copied.

import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import { invalidSetting, SemilagError, show } from "../../support/errors.js";

/** An array on the grid, as a call has it. */
export interface Placed {
  readonly address: Address;
  readonly min: number;
  readonly max: number;
}

function isDoubles(values: unknown): values is Float64Array {
  return Object.prototype.toString.call(values) === "[object Float64Array]";
}

export class Arrays {
  /** The length of an array with its ghosts, and the index of node (0, 0) in it. */
  readonly length: number;
  readonly origin: number;
  private readonly grids = new WeakMap<Float64Array, Address>();
  private readonly lists = new WeakMap<Float64Array, Address>();
  private readonly spareGrids = new Map<string, Address>();
  private readonly spareLists = new Map<string, Float64Array>();

  constructor(private readonly mesh: Mesh) {
    const { nx, ny, halo, stride } = mesh;
    this.origin = halo * (stride / 8 + 1);
    this.length = 2 * this.origin + ((ny - 1) * stride) / 8 + nx;
  }

  handOutGrid(): Float64Array {
    const address = this.mesh.array();
    const view = this.mesh.space.doubles.subarray(address / 8 - this.origin, address / 8 - this.origin + this.length);
    this.grids.set(view, address);
    return view;
  }

  handOutList(length: number): Float64Array {
    if (!Number.isSafeInteger(length) || length < 0)
      throw invalidSetting("length", length, "It must be a whole number, 0 or more.");
    const address = this.mesh.space.reserve(8 * length);
    const view = this.mesh.space.doubles.subarray(address / 8, address / 8 + length);
    this.lists.set(view, address);
    return view;
  }

  /** An array that is kept for one purpose, from call to call. */
  spare(purpose: string): Address {
    const address = this.spareGrids.get(purpose) ?? this.mesh.array();
    this.spareGrids.set(purpose, address);
    return address;
  }

  /** The address of an array that was handed out; nothing for a plain one of the right length. */
  addressOf(values: Float64Array, name: string): Address | undefined {
    const { nx, ny } = this.mesh;
    const address = this.grids.get(values);
    if (address !== undefined || (isDoubles(values) && values.length === nx * ny)) return address;
    const size = isDoubles(values) ? `has ${values.length} values` : `is ${show(values)}`;
    throw new SemilagError(
      "INVALID_DATA",
      `${name} ${size}. It must be a Float64Array of ${nx} x ${ny} = ${nx * ny}, or one from this grid's array().`,
      { setting: name },
    );
  }

  /** Copies a plain array in, and refuses what is not finite. */
  input(values: Float64Array, name: string): Placed {
    const { mesh } = this;
    const own = this.addressOf(values, name);
    const address = own ?? this.spare(name);
    if (own === undefined) mesh.write(address, values);
    const { absolute, min, max } = mesh.summarize(address);
    if (Number.isFinite(absolute)) return { address, min, max };
    const index = mesh.read(address).findIndex((value: number): boolean => !(Math.abs(value) < 1e290));
    throw new SemilagError(
      "INVALID_DATA",
      `${name} is not finite at node (${index % mesh.nx}, ${Math.floor(index / mesh.nx)}). Replace that value.`,
      { setting: name },
    );
  }

  /** Where a kernel may write a result for `out`: there, unless it is plain or among the arrays being `read`. */
  target(out: Float64Array | undefined, name: string, read: readonly Address[]): Address {
    const own = out === undefined ? undefined : this.addressOf(out, name);
    return own === undefined || read.includes(own) ? this.spare(`${name} result`) : own;
  }

  /** Brings `scale` times a result to `out`, or to a new plain array. */
  deliver(address: Address, out: Float64Array | undefined, scale = 1): Float64Array {
    const { mesh } = this;
    const result = out ?? new Float64Array(mesh.nx * mesh.ny);
    const place = this.grids.get(result) ?? address;
    if (place !== address || scale !== 1) mesh.combine(place, 0, scale, address);
    if (!this.grids.has(result)) for (let j = 0; j < mesh.ny; j++) result.set(mesh.row(address, j), j * mesh.nx);
    return result;
  }

  /** A list of `length` values in wasm memory: `values` if it is there, or else a spare one. */
  list(values: Float64Array, name: string, length: number): Float64Array {
    if (!isDoubles(values) || values.length !== length) {
      const size = isDoubles(values) ? `has ${values.length} values` : `is ${show(values)}`;
      throw new SemilagError(
        "INVALID_DATA",
        `${name} ${size}. It must be a Float64Array${length >= 0 ? ` of ${length}` : ""}.`,
        { setting: name },
      );
    }
    if (this.lists.has(values)) return values;
    const held = this.spareLists.get(name);
    const spare =
      held !== undefined && held.length >= length ? held : this.handOutList(Math.max(length, 2 * (held?.length ?? 0)));
    this.spareLists.set(name, spare);
    return spare.subarray(0, length);
  }
}
