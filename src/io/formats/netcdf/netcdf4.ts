// NetCDF-4, which is HDF5, through h5wasm. The library sees one file, whose reads come to the source.
import type { Dataset as Stored } from "h5wasm";
import { addressLimit } from "../../../runtime/platform.js";
import type { ByteSource } from "../../../support/bytes.js";
import { messageOf, SemilagError, show } from "../../../support/errors.js";
import { badFile, MOST_NODES, tooLarge } from "../../fields/field-data.js";
import { rangesOf, type Selection } from "../binary.js";
import { type Dataset, MOST_VARIABLES, type Variable } from "../dataset.js";

/** HDF5's classes of type. */
const [INTEGER, FLOAT, ENUM] = [0, 1, 8];
const BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable";
const SPARE_BYTES = 2 ** 26;
let filesOpened = 0;

/** The parts of Emscripten's file node that say how long it is and how it is read. */
interface FileNode {
  usedBytes: number;
  stream_ops: object;
}

/**
 * HDF5 trusts the sizes in a file, and inflates a chunk for as long as it goes on. So while it works, which it does
 * without yielding, its memory may grow by only `bytes` and a margin. h5wasm offers no other hold on that memory.
 */
function guarded<Result>(work: () => Result, bytes = 0): Result {
  const { prototype } = WebAssembly.Memory;
  const { grow } = prototype;
  let pagesLeft = (bytes + SPARE_BYTES) / 65536;
  prototype.grow = function growWithin(this: WebAssembly.Memory, pages: number): number {
    if (pages > pagesLeft) throw new RangeError("out of memory");
    pagesLeft -= pages;
    return grow.call(this, pages);
  };
  try {
    return work();
  } catch (error) {
    if (error instanceof SemilagError) throw error;
    // HDF5 reports a stack of causes, the deepest last.
    const reason = [...messageOf(error).matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? messageOf(error);
    if (addressLimit() < Infinity && /memory|alloc/i.test(messageOf(error)))
      throw badFile(
        `it is corrupt, or needs more memory than ulimit -v leaves (${reason.slice(0, 200)}). Raise that limit, or save the field as .npy.`,
      );
    throw badFile(
      `it is cut short, corrupt, or compressed by something other than zlib (${reason.slice(0, 200)}). Copy it again, or convert it with nccopy -d 1.`,
    );
  } finally {
    prototype.grow = grow;
  }
}

function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function typeOf({ metadata: { type, size, signed } }: Stored): string {
  if (type === FLOAT) return `f${size}`;
  return type === INTEGER || type === ENUM ? `${signed ? "i" : "u"}${size}` : "text or records";
}

function readFrom(stored: Stored, selection: Selection): Float64Array {
  const chunk = stored.metadata.chunks?.reduce((product: number, size: number): number => product * size, 1) ?? 0;
  if (chunk > MOST_NODES)
    throw tooLarge(`${show(stored.path)} is stored in chunks of ${chunk} values, and the limit is ${MOST_NODES}`);
  const { shape, size } = stored.metadata;
  const ranges = rangesOf(selection, shape ?? []) as [number, number][];
  const count = ranges.reduce((product: number, [first, last]: number[]): number => product * (last - first), 1);
  const values = guarded((): unknown => stored.slice(ranges), size * (2 * count + 4 * chunk)) as ArrayLike<number>;
  if (values instanceof Float64Array) return values;
  return values instanceof Float32Array ? new Float64Array(values) : Float64Array.from(values, Number);
}

function variableOf(stored: Stored): Variable {
  const shape = stored.shape ?? [];
  const ownName = shape.length === 1 && stored.get_scale_name() !== null ? stored.path : "";
  const attribute = (name: string): unknown => stored.attrs[name]?.json_value ?? undefined;
  return {
    name: stored.path.slice(1),
    shape,
    type: typeOf(stored),
    get dimensions(): string[] {
      return guarded((): string[] =>
        shape.map((_: number, k: number): string => baseName(ownName || (stored.get_attached_scales(k)[0] ?? ""))),
      );
    },
    attribute: (name: string): unknown => guarded((): unknown => attribute(name)),
    read: (selection: Selection): Float64Array => readFrom(stored, selection),
  };
}

export async function openNetcdf4(source: ByteSource): Promise<Dataset> {
  const { default: h5wasm } = await import("h5wasm");
  const library = await h5wasm.ready;
  library.activate_throwing_error_handler();
  const path = `/input-${filesOpened++}`;
  library.FS.writeFile(path, "");
  const node = library.FS.lookupPath(path, {}).node as unknown as FileNode;
  node.usedBytes = source.size;
  const read = (_stream: unknown, heap: Int8Array, at: number, length: number, position: number): number => {
    const count = Math.max(0, Math.min(length, source.size - position));
    if (count > 0) heap.set(source.read(position, count), at);
    return count;
  };
  node.stream_ops = { ...node.stream_ops, read };
  let file: InstanceType<typeof h5wasm.File> | undefined;
  const close = (): void => {
    guarded((): unknown => file?.close());
    library.FS.unlink(path);
  };
  try {
    return guarded((): Dataset => {
      const root = new h5wasm.File(path, "r");
      file = root;
      const paths = root.paths();
      if (paths.length > MOST_VARIABLES)
        throw tooLarge(`it holds ${paths.length} variables, and the limit is ${MOST_VARIABLES}`);
      const variables = paths
        .map((each: string): unknown => root.get(each))
        .filter(
          (each: unknown): each is Stored =>
            each instanceof h5wasm.Dataset && !each.get_scale_name()?.startsWith(BARE_DIMENSION),
        )
        .map(variableOf);
      return { format: "NetCDF-4", variables, hasFills: true, close };
    });
  } catch (error) {
    close();
    throw error;
  }
}
