// Worker threads over one simulation's memory. The calling thread works too.
import { messageOf, SemilagError } from "../../support/errors.js";
import { WORKER_SOURCE } from "../generated/worker.js";
import type { Address, Kernels } from "../kernels.js";
import { startThread, type Thread } from "../platform.js";
import { createQueue, FAILED, ROUND, SPINS, TaskQueue, UNFINISHED, type WorkerSetup } from "./task-queue.js";

/** A piece takes well under a second. Sleeps are counted, and not time, so a suspended process does not time out. */
const SLEEP_MS = 100;
const MOST_SLEEPS = 100;

/** Kept apart from the pool, so that the workers' listeners don't keep a forgotten pool alive. */
class Workers {
  readonly threads: Thread[] = [];
  failure: string | undefined;

  constructor(private readonly counters: Int32Array) {}

  start(setup: WorkerSetup): Promise<void> {
    return new Promise((resolve: () => void, reject: (reason: string) => void): void => {
      const onEnd = (reason: string): void => {
        this.failure ??= reason;
        reject(reason);
      };
      const thread = startThread(WORKER_SOURCE, resolve, onEnd);
      this.threads.push(thread);
      thread.post(setup);
    });
  }

  stop(): void {
    Atomics.store(this.counters, FAILED, 1);
    Atomics.add(this.counters, ROUND, 1);
    Atomics.notify(this.counters, ROUND);
    for (const thread of this.threads.splice(0)) thread.stop();
  }
}

const forgotten = new FinalizationRegistry((workers: Workers): void => workers.stop());

function workerFailed(reason: string): SemilagError {
  return new SemilagError("WORKER_FAILED", `A worker thread failed: ${reason}. Run again, or set threads to 1.`, {
    setting: "threads",
  });
}

/** A page's main thread may not sleep, and has to watch the clock. */
function sleep(counters: Int32Array, unfinished: number): void {
  if (typeof document === "undefined") {
    Atomics.wait(counters, UNFINISHED, unfinished, SLEEP_MS);
    return;
  }
  const until = performance.now() + SLEEP_MS;
  while (Atomics.load(counters, UNFINISHED) > 0 && performance.now() < until);
}

export class Pool {
  /** Stand-ins for the range kernels, with the same arguments. A range starts at 0, and each thread has its own scratch. */
  readonly kernels: Kernels;

  private constructor(
    private readonly queue: TaskQueue,
    private readonly workers: Workers,
    readonly threads: number,
  ) {
    const shared = queue.names.map((name: string): [string, (...args: number[]) => void] => [
      name,
      (_first: number, count: number, _scratch: Address, ...args: number[]): void => this.run(name, count, args),
    ]);
    this.kernels = Object.fromEntries(shared) as Kernels;
    forgotten.register(this, workers, this);
  }

  /** Starts a worker for each scratch area but the first. */
  static async start(
    kernels: Kernels,
    module: WebAssembly.Module,
    memory: WebAssembly.Memory,
    scratches: Address[],
  ): Promise<Pool> {
    const threads = scratches.length;
    const shared = createQueue(threads);
    const queue = new TaskQueue(shared, kernels, threads, 0, scratches[0]);
    const workers = new Workers(queue.counters);
    try {
      await Promise.all(
        scratches
          .slice(1)
          .map(
            (scratch: Address, k: number): Promise<void> =>
              workers.start({ module, memory, queue: shared, threads, thread: k + 1, scratch }),
          ),
      );
    } catch (error) {
      workers.stop();
      throw workerFailed(messageOf(error));
    }
    for (const thread of workers.threads) thread.release();
    return new Pool(queue, workers, threads);
  }

  private run(name: string, count: number, args: readonly number[]): void {
    const { counters } = this.queue;
    if (this.workers.failure !== undefined) throw workerFailed(this.workers.failure);
    this.queue.post(name, count, args);
    try {
      this.queue.work();
    } catch (error) {
      this.fail(`the kernel ${name} crashed (${messageOf(error)})`);
    }
    for (let spins = 0; spins < SPINS && Atomics.load(counters, UNFINISHED) > 0; spins++);
    for (
      let sleeps = 0, left = Atomics.load(counters, UNFINISHED);
      left > 0;
      left = Atomics.load(counters, UNFINISHED)
    ) {
      if (sleeps++ === MOST_SLEEPS) this.fail("it stopped answering");
      sleep(counters, left);
    }
    if (Atomics.load(counters, FAILED) !== 0) this.fail(`the kernel ${name} crashed`);
  }

  stop(): void {
    forgotten.unregister(this);
    this.workers.stop();
  }

  private fail(reason: string): never {
    this.workers.failure ??= reason;
    throw workerFailed(reason);
  }
}
