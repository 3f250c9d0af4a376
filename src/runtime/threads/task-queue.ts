// How threads share a kernel's rows. Each thread has a share, taken in pieces of halving size; one
// that finishes early takes pieces from the others. So a slow or sleeping thread holds nobody up.
import type { KernelName } from "../generated/kernels.js";
import type { Address, Kernels } from "../kernels.js";

const PIECES = 5;
/** Counters sit a cache line apart. */
const SPACING = 16;
export const ROUND = 0;
export const UNFINISHED = SPACING;
export const FAILED = 2 * SPACING;
const TICKETS = 3 * SPACING;
const MOST_WORDS = 32;
/** Long spins collapse when cores are busy; waking from a wait costs tens of microseconds. */
export const SPINS = 20_000;

export interface WorkerSetup {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly queue: SharedArrayBuffer;
  readonly threads: number;
  readonly thread: number;
  readonly scratch: Address;
}

export function createQueue(threads: number): SharedArrayBuffer {
  return new SharedArrayBuffer(8 * MOST_WORDS + 4 * (TICKETS + threads * SPACING));
}

export class TaskQueue {
  readonly counters: Int32Array;
  /** The kernel's index, its range, its number of arguments, and those arguments. */
  private readonly task: Float64Array;
  readonly names: string[];
  private readonly call: number[] = [];

  constructor(
    queue: SharedArrayBuffer,
    private readonly kernels: Kernels,
    private readonly threads: number,
    private readonly thread: number,
    private readonly scratch: Address,
  ) {
    this.task = new Float64Array(queue, 0, MOST_WORDS);
    this.counters = new Int32Array(queue, 8 * MOST_WORDS);
    this.names = Object.keys(kernels);
  }

  post(name: string, count: number, args: readonly number[]): void {
    this.task[0] = this.names.indexOf(name);
    this.task[1] = count;
    this.task[2] = args.length;
    this.task.set(args, 3);
    Atomics.store(this.counters, UNFINISHED, this.threads * PIECES);
    for (let share = 0; share < this.threads; share++) Atomics.store(this.counters, TICKETS + share * SPACING, PIECES);
    Atomics.add(this.counters, ROUND, 1);
    Atomics.notify(this.counters, ROUND);
  }

  /** Does pieces until none is left to take. */
  work(): void {
    for (let k = 0; k < this.threads; k++) {
      const share = (this.thread + k) % this.threads;
      const ticket = TICKETS + share * SPACING;
      for (let left = Atomics.load(this.counters, ticket); left > 0; left = Atomics.load(this.counters, ticket)) {
        if (Atomics.compareExchange(this.counters, ticket, left, left - 1) === left) this.doPiece(share, PIECES - left);
      }
    }
  }

  /** The task is read only once a piece is held: until that is finished, no other can be posted. */
  private doPiece(share: number, piece: number): void {
    const { task, call } = this;
    const boundary = (index: number): number =>
      Math.round((task[1] * (share + (index === PIECES ? 1 : 1 - 1 / (1 << index)))) / this.threads);
    call.length = 3 + task[2];
    call[0] = boundary(piece);
    call[1] = boundary(piece + 1);
    call[2] = this.scratch;
    for (let k = 3; k < call.length; k++) call[k] = task[k];
    try {
      if (call[0] < call[1]) this.kernels[this.names[task[0]] as KernelName](...call);
    } catch (error) {
      Atomics.store(this.counters, FAILED, 1);
      throw error;
    } finally {
      if (Atomics.sub(this.counters, UNFINISHED, 1) === 1) Atomics.notify(this.counters, UNFINISHED);
    }
  }
}
