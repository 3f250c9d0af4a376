// The job's ranks, through MPI. Its default is to end the job on any error of its own, so no call's result is checked.
import { availableParallelism, cpus, hostname } from "node:os";
import type { Message, Team } from "../cluster/team.js";
import { crc32 } from "../crc32.js";
import { SemilagError } from "../errors.js";
import { cpuQuota, usableCores } from "../runtime/platform.js";
import { launch } from "./launcher.js";
import { loadMpi, type MpiLibrary } from "./mpi-library.js";

/** Only the main thread calls MPI. */
const THREAD_FUNNELED = 1;
/** More than either library's status takes. */
const STATUS_WORDS = 8;

export class Mpi implements Team {
  readonly rank: number;
  readonly size: number;
  /** This rank's share of its machine's cores. */
  readonly cores: number;
  /** With more ranks than cores, one that spins as it waits keeps the core from the one it is waiting for. */
  private isCrowded = true;
  private requests = new Uint8Array(0);
  private statuses = new Int32Array(STATUS_WORDS);
  private readonly answer = new Int32Array(1);
  private readonly counts: Int32Array;
  private readonly starts: Int32Array;

  private constructor(private readonly library: MpiLibrary) {
    const { answer } = this;
    library.initThread(null, null, THREAD_FUNNELED, answer);
    library.commRank(library.world, answer);
    this.rank = answer[0];
    library.commSize(library.world, answer);
    this.size = answer[0];
    [this.counts, this.starts] = [new Int32Array(this.size), new Int32Array(this.size)];
    const machine = crc32(Buffer.from(hostname()));
    const neighbours = this.gather(Float64Array.of(machine)).filter(
      (other: number): boolean => other === machine,
    ).length;
    const share = Math.min(cpus().length || availableParallelism(), cpuQuota()) / neighbours;
    this.cores = Math.max(1, Math.min(usableCores(), Math.floor(share)));
    this.isCrowded = this.gather(Float64Array.of(share)).some((each: number): boolean => each < 1);
  }

  static async join(): Promise<Mpi> {
    const library = await loadMpi();
    const mpi = new Mpi(library);
    const { size = mpi.size } = launch() ?? {};
    if (size === mpi.size) return mpi;
    mpi.leave();
    const remedy =
      "Use the mpirun of that library, set SEMILAG_MPI_LIBRARY to the launcher's, or give srun --mpi=pmix for Open MPI and --mpi=pmi2 for MPICH.";
    throw new SemilagError(
      "UNSUPPORTED",
      `The job has ${size} processes, but ${library.path} sees ${mpi.size}. ${remedy}`,
    );
  }

  exchange(sends: readonly Message[], receives: readonly Message[]): void {
    const { irecv, isend, double, world } = this.library;
    const count = sends.length + receives.length;
    if (count === 0) return;
    this.makeRoom(count);
    for (const [k, { peer, values }] of [...receives, ...sends].entries())
      (k < receives.length ? irecv : isend)(values, values.length, double, peer, 0, world, this.request(k));
    this.wait(count);
  }

  gather(own: Float64Array, given?: readonly number[]): Float64Array {
    const { library, counts, starts } = this;
    let length = 0;
    for (let rank = 0; rank < this.size; rank++) {
      [starts[rank], counts[rank]] = [length, given?.[rank] ?? own.length];
      length += counts[rank];
    }
    const all = new Float64Array(length);
    const args = [own, own.length, library.double, all, counts, starts, library.double, library.world] as const;
    if (this.isCrowded) {
      this.makeRoom(1);
      library.iallgatherv(...args, this.request(0));
      this.wait(1);
    } else library.allgatherv(...args);
    return all;
  }

  /** A copy between processes pins each page, which on small pages takes longer than the copy. */
  expectTraffic(values: Float64Array): void {
    this.library.useHugePages(values);
  }

  /** A message of any length from any rank, if one is waiting. */
  poll(): Message | undefined {
    const { library, answer, statuses } = this;
    library.iprobe(library.anySource, 0, library.world, answer, statuses);
    if (answer[0] === 0) return undefined;
    library.getCount(statuses, library.double, answer);
    const message = { peer: statuses[library.sourceWord], values: new Float64Array(answer[0]) };
    this.exchange([], [message]);
    return message;
  }

  /** Every rank must. */
  leave(): void {
    this.library.finalize();
  }

  /** Ends every rank, wherever it is. */
  abort(code: number): never {
    this.library.abort(this.library.world, code);
    process.exit(code);
  }

  private makeRoom(count: number): void {
    if (this.requests.length >= count * this.library.requestBytes) return;
    this.requests = new Uint8Array(count * this.library.requestBytes);
    this.statuses = new Int32Array(count * STATUS_WORDS);
  }

  private request(index: number): Uint8Array {
    return this.requests.subarray(index * this.library.requestBytes);
  }

  private wait(count: number): void {
    const { library, requests, statuses, answer } = this;
    if (!this.isCrowded) return void library.waitall(count, requests, statuses);
    for (
      library.testall(count, requests, answer, statuses);
      answer[0] === 0;
      library.testall(count, requests, answer, statuses)
    )
      library.yieldCore();
  }
}
