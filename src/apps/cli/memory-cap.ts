// Node sets aside addresses for all that a WebAssembly memory may grow to, and takes what it can if that is too much.
// The libraries for pictures, HDF5 and HTTP ask for 2 to 4 GiB each, which under ulimit -v would leave none for the
// rest. They offer no setting for it, so their binaries are altered as they load.
import { isMainThread } from "node:worker_threads";
import { addressLimit, usableCores } from "../../runtime/platform.js";
import { concatenate } from "../../support/bytes.js";

const PAGE = 65536;
const FIRST_SECTION = 8;
const MEMORY_SECTION = 5;
const HAS_MAXIMUM = 1;
/** For the libraries that state no maximum, which need little. A picture takes about 12 MB. */
const SMALL_BYTES = 2 ** 26;

/** The number there, in LEB128, and where it ends. */
function numberAt(bytes: Uint8Array, start: number): [number, number] {
  let [value, at] = [0, start];
  do value += (bytes[at] & 127) * 128 ** (at - start);
  while (bytes[at++] > 127);
  return [value, at];
}

function threeByteNumber(value: number): number[] {
  return [(value & 127) | 128, ((value >> 7) & 127) | 128, value >> 14];
}

/** `room` is the thread's share of the addresses. The kernels import their memory, and are left as they are. */
function capped(binary: Uint8Array, room: number): Uint8Array {
  for (let at = FIRST_SECTION; at < binary.length; ) {
    const [length, start] = numberAt(binary, at + 1);
    const [count, flags] = binary.subarray(start);
    if (binary[at] === MEMORY_SECTION && count === 1 && flags <= HAS_MAXIMUM) {
      const [initial, next] = numberAt(binary, start + 2);
      const bytes = flags ? Math.min(room / 4, PAGE * numberAt(binary, next)[0]) : SMALL_BYTES;
      const limits = [initial, Math.max(initial, Math.floor(bytes / PAGE))].flatMap(threeByteNumber);
      const section = Uint8Array.of(MEMORY_SECTION, 2 + limits.length, count, HAS_MAXIMUM, ...limits);
      return concatenate([binary.subarray(0, at), section, binary.subarray(start + length)]);
    }
    at = start + length;
  }
  return binary;
}

/** Each thread must call this for itself. With no limit it does nothing. */
export function capLibraryMemories(): void {
  if (addressLimit() === Infinity) return;
  const room = addressLimit() / (isMainThread ? 1 : 3 * usableCores());
  for (const name of ["compile", "instantiate"] as const) {
    const load = WebAssembly[name] as (...args: unknown[]) => unknown;
    Reflect.set(WebAssembly, name, (source: unknown, ...rest: unknown[]): unknown =>
      load(source instanceof Uint8Array ? capped(source, room) : source, ...rest),
    );
  }
}
