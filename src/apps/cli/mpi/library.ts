// Finds the system's MPI, and binds the few functions that are used. Open MPI's handles are addresses, and MPICH's numbers.
import type { LibraryHandle } from "koffi";
import { messageOf, SemilagError, show } from "../../../support/errors.js";
import { type Allocator, MpiBuffers } from "./buffers.js";
import { type Abi, abiOf, libraryNames } from "./kinds.js";

type Handle = number | bigint;
/** Lent to MPI only until the call returns. */
type Buffer = ArrayBufferView | null;
/** Of memory that MPI may go on using. */
type Address = bigint;

/** More than any library's MPI_MAX_LIBRARY_VERSION_STRING. */
const VERSION_BYTES = 2 ** 16;

/**
 * UCX, under either MPI, patches the allocator as it loads. With Node's threads already running, that corrupted the
 * heap in about one start in forty.
 */
const SAFE_SETTINGS = { UCX_MEM_EVENTS: "no", UCX_MEM_MMAP_HOOK_MODE: "none" };
const HUGE_PAGE = 2n ** 21n;
const MADV_HUGEPAGE = 14;

type Transfer = (
  values: Address,
  count: number,
  type: Handle,
  peer: number,
  tag: number,
  world: Handle,
  request: Buffer,
) => number;

export interface MpiLibrary {
  readonly path: string;
  readonly buffers: MpiBuffers;
  readonly world: Handle;
  readonly double: Handle;
  readonly anySource: number;
  readonly requestBytes: number;
  /** Which of a status's 32-bit words is the source. */
  readonly sourceWord: number;
  initThread(argc: null, argv: null, wanted: number, provided: Int32Array): number;
  finalize(): number;
  abort(world: Handle, code: number): number;
  commRank(world: Handle, rank: Int32Array): number;
  commSize(world: Handle, size: Int32Array): number;
  readonly isend: Transfer;
  readonly irecv: Transfer;
  waitall(count: number, requests: Buffer, statuses: Buffer): number;
  testall(count: number, requests: Buffer, isDone: Int32Array, statuses: Buffer): number;
  iprobe(peer: number, tag: number, world: Handle, isThere: Int32Array, status: Int32Array): number;
  getCount(status: Int32Array, type: Handle, count: Int32Array): number;
  allgatherv(
    own: Buffer,
    count: number,
    type: Handle,
    all: Buffer,
    counts: Int32Array,
    starts: Int32Array,
    allType: Handle,
    world: Handle,
  ): number;
  iallgatherv(
    own: Address,
    count: number,
    type: Handle,
    all: Address,
    counts: Address,
    starts: Address,
    allType: Handle,
    world: Handle,
    request: Buffer,
  ): number;
  /** Lets another process have the core. */
  yieldCore(): number;
  /** Asks Linux to back this memory with huge pages. */
  useHugePages(values: ArrayBufferView): void;
}

/** It may be asked before MPI_Init, and takes no handle. Libraries from before MPI 3 lack it. */
function versionOf(library: LibraryHandle): string {
  const text = new Uint8Array(VERSION_BYTES);
  try {
    library.func("MPI_Get_library_version", "int", ["void *", "void *"])(text, new Int32Array(1));
  } catch {
    return "";
  }
  return new TextDecoder().decode(text.subarray(0, text.indexOf(0)));
}

function bind(library: LibraryHandle, path: string, abi: Abi, allocator: Allocator): MpiLibrary {
  const [handle, pointer] = [abi === "MPICH" ? "int" : "void *", "void *"];
  const call = (name: string, ...args: string[]): (() => number) => library.func(name, "int", args);
  const message = [pointer, "int", handle, "int", "int", handle, pointer];
  const gathering = [pointer, "int", handle, pointer, pointer, pointer, handle, handle];
  return {
    path,
    buffers: new MpiBuffers(allocator),
    ...(abi === "MPICH"
      ? { world: 0x44000000, double: 0x4c00080b, anySource: -2, requestBytes: 4, sourceWord: 2 }
      : {
          world: library.symbol("ompi_mpi_comm_world"),
          double: library.symbol("ompi_mpi_double"),
          anySource: -1,
          requestBytes: 8,
          sourceWord: 0,
        }),
    initThread: call("MPI_Init_thread", pointer, pointer, "int", pointer),
    finalize: call("MPI_Finalize"),
    abort: call("MPI_Abort", handle, "int"),
    commRank: call("MPI_Comm_rank", handle, pointer),
    commSize: call("MPI_Comm_size", handle, pointer),
    isend: call("MPI_Isend", ...message),
    irecv: call("MPI_Irecv", ...message),
    waitall: call("MPI_Waitall", "int", pointer, pointer),
    testall: call("MPI_Testall", "int", pointer, pointer, pointer),
    iprobe: call("MPI_Iprobe", "int", "int", handle, pointer, pointer),
    getCount: call("MPI_Get_count", pointer, handle, pointer),
    allgatherv: call("MPI_Allgatherv", ...gathering),
    iallgatherv: call("MPI_Iallgatherv", ...gathering, pointer),
    yieldCore: call("sched_yield"),
    useHugePages(values: ArrayBufferView): void {
      if (process.platform !== "linux") return;
      const start = allocator.address(values);
      library.func("madvise", "int", ["uintptr_t", "size_t", "int"])(
        start - (start % HUGE_PAGE) + HUGE_PAGE,
        Math.max(0, values.byteLength - Number(HUGE_PAGE - (start % HUGE_PAGE))),
        MADV_HUGEPAGE,
      );
    },
  };
}

function identifyAndBind(library: LibraryHandle, path: string, allocator: Allocator): MpiLibrary {
  const refusal = (reason: string): SemilagError =>
    new SemilagError(
      "UNSUPPORTED",
      `--mpi cannot use ${path}: ${reason}. It needs the binary interface of Open MPI or MPICH. Load such a module, or set SEMILAG_MPI_LIBRARY to its libmpi.so.`,
    );
  const version = versionOf(library);
  if (version === "") throw refusal("it does not answer MPI_Get_library_version");
  const abi = abiOf(version, path);
  if (abi === undefined) throw refusal(`it is of an unknown kind, ${show(version.trim().split("\n")[0])}`);
  try {
    return bind(library, path, abi, allocator);
  } catch (error) {
    throw refusal(messageOf(error));
  }
}

export async function loadMpi(): Promise<MpiLibrary> {
  const { default: koffi } = await import("koffi").catch((cause: unknown): never => {
    throw new SemilagError(
      "UNSUPPORTED",
      "--mpi needs the optional package koffi, which is missing. Install it with: npm install koffi",
      { cause },
    );
  });
  for (const [name, value] of Object.entries(SAFE_SETTINGS)) process.env[name] ??= value;
  const reasons: string[] = [];
  for (const path of libraryNames(process.env)) {
    let library: LibraryHandle;
    try {
      // Open MPI's plug-ins look for its symbols in the process.
      library = koffi.load(path, { global: true });
    } catch (error) {
      reasons.push(messageOf(error));
      continue;
    }
    return identifyAndBind(library, path, koffi);
  }
  const chosen = process.env.SEMILAG_MPI_LIBRARY;
  const remedy =
    "Install Open MPI or MPICH (on Debian, apt install openmpi-bin or mpich), load your cluster's MPI module, or set SEMILAG_MPI_LIBRARY to the path of libmpi.so.";
  throw new SemilagError(
    "UNSUPPORTED",
    `--mpi found no MPI library${chosen ? ` at SEMILAG_MPI_LIBRARY, ${chosen}` : ""} (${reasons[0]}). ${remedy}`,
  );
}
