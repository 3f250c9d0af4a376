// Worker threads over one simulation's memory. The calling thread works too.
import { messageOf, SemilagError } from "../../support/errors.js";
import { WORKER_SOURCE } from "../generated/worker.js";
import type { Address, Kernels, RangeKernel } from "../kernels.js";
import { startThread, type Thread } from "../platform.js";
import { createQueue, FAILED, ROUND, SPINS, TaskQueue, UNFINISHED, type WorkerSetup } from "./task-queue.js";

/** A piece takes well under a second. Patience is counted in naps, so a suspended process keeps its own. */
const NAP_MS = 100;
const MOST_NAPS = 100;

/** Kept apart from the pool, so that the workers' listeners don't keep a forgotten pool alive. */
class Crew {
  readonly members: Thread[] = [];
  failure: string | undefined;

  constructor(private readonly counters: Int32Array) {}

  hire(setup: WorkerSetup): Promise<void> {
    return new Promise((resolve: () => void, reject: (reason: string) => void): void => {
      const onEnd = (reason: string): void => {
        this.failure ??= reason;
        reject(reason);
      };
      const thread = startThread(WORKER_SOURCE, resolve, onEnd);
      this.members.push(thread);
      thread.post(setup);
    });
  }

  dismiss(): void {
    Atomics.store(this.counters, FAILED, 1);
    Atomics.add(this.counters, ROUND, 1);
    Atomics.notify(this.counters, ROUND);
    for (const member of this.members.splice(0)) member.stop();
  }
}

const forgotten = new FinalizationRegistry((crew: Crew): void => crew.dismiss());

function workerFailed(reason: string): SemilagError {
  return new SemilagError("WORKER_FAILED", `A worker thread failed: ${reason}. Run again, or set threads to 1.`, {
    setting: "threads",
  });
}

/** A page's main thread may not sleep, and has to watch the clock. */
function nap(counters: Int32Array, unfinished: number): void {
  if (typeof document === "undefined") {
    Atomics.wait(counters, UNFINISHED, unfinished, NAP_MS);
    return;
  }
  const until = performance.now() + NAP_MS;
  while (Atomics.load(counters, UNFINISHED) > 0 && performance.now() < until);
}

export class Pool {
  private constructor(
    private readonly queue: TaskQueue,
    private readonly crew: Crew,
    readonly threads: number,
  ) {
    forgotten.register(this, crew, this);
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
    const crew = new Crew(queue.counters);
    try {
      await Promise.all(
        scratches
          .slice(1)
          .map(
            (scratch: Address, k: number): Promise<void> =>
              crew.hire({ module, memory, queue: shared, threads, thread: k + 1, scratch }),
          ),
      );
    } catch (error) {
      crew.dismiss();
      throw workerFailed(messageOf(error));
    }
    for (const member of crew.members) member.release();
    return new Pool(queue, crew, threads);
  }

  run(name: RangeKernel, count: number, args: readonly number[]): void {
    const { counters } = this.queue;
    if (this.crew.failure !== undefined) throw workerFailed(this.crew.failure);
    this.queue.post(name, count, args);
    try {
      this.queue.work();
    } catch (error) {
      this.fail(`the kernel ${name} crashed (${messageOf(error)})`);
    }
    for (let spins = 0; spins < SPINS && Atomics.load(counters, UNFINISHED) > 0; spins++);
    for (let naps = 0, left = Atomics.load(counters, UNFINISHED); left > 0; left = Atomics.load(counters, UNFINISHED)) {
      if (naps++ === MOST_NAPS) this.fail("it stopped answering");
      nap(counters, left);
    }
    if (Atomics.load(counters, FAILED) !== 0) this.fail(`the kernel ${name} crashed`);
  }

  stop(): void {
    forgotten.unregister(this);
    this.crew.dismiss();
  }

  private fail(reason: string): never {
    this.crew.failure ??= reason;
    throw workerFailed(reason);
  }
}
