// MPI uses a non-blocking call's buffers after the call has returned, and koffi lends a typed array only until then.
// So such calls get addresses: in memory from koffi.alloc, with the values copied, or in wasm memory, which never moves.
import type koffi from "koffi";

export type Allocator = Pick<typeof koffi, "address" | "alloc" | "free" | "view">;

const LEAST_DOUBLES = 2 ** 13;

export class MpiBuffers {
  private address = 0n;
  private doubles = new Float64Array(0);
  private used = 0;
  private readonly fixed = new WeakMap<ArrayBufferLike, bigint>();
  private readonly awaited: [values: Float64Array, start: number][] = [];

  constructor(private readonly allocator: Allocator) {}

  /** Any view of this wasm memory will be used where it is. */
  fix(memory: ArrayBufferLike): void {
    this.fixed.set(memory, this.allocator.address(new Uint8Array(memory, 0, 1)));
  }

  /** Makes room for all of one operation's arrays. The one before must be complete. */
  begin(arrays: readonly Float64Array[]): void {
    const needed = arrays.reduce(
      (sum: number, { buffer, length }: Float64Array): number => sum + (this.fixed.has(buffer) ? 0 : length),
      1,
    );
    this.used = 0;
    if (needed <= this.doubles.length) return;
    const length = Math.max(LEAST_DOUBLES, 2 * this.doubles.length, needed);
    if (this.address !== 0n) this.allocator.free(this.address);
    this.address = this.allocator.alloc("double", length);
    this.doubles = new Float64Array(this.allocator.view(this.address, 8 * length));
  }

  /** Where MPI may read these values. */
  toSend(values: Float64Array): bigint {
    if (!this.fixed.has(values.buffer)) this.doubles.set(values, this.used);
    return this.place(values);
  }

  /** Where MPI may write them, for `finish` to deliver. */
  toReceive(values: Float64Array): bigint {
    if (!this.fixed.has(values.buffer)) this.awaited.push([values, this.used]);
    return this.place(values);
  }

  finish(): void {
    for (const [values, start] of this.awaited.splice(0))
      values.set(this.doubles.subarray(start, start + values.length));
  }

  private place({ buffer, byteOffset, length }: Float64Array): bigint {
    const fixed = this.fixed.get(buffer);
    if (fixed !== undefined) return fixed + BigInt(byteOffset);
    this.used += length;
    return this.address + BigInt(8 * (this.used - length));
  }
}
