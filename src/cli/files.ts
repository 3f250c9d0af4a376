// Reading files, with errors that say what to do.
import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import type { ByteSource } from "../bytes.js";
import { messageOf, SemilagError } from "../errors.js";
import { naming } from "../io/field-data.js";

export interface OpenFile extends ByteSource {
  close(): void;
}

function unreadable(reason: string): SemilagError {
  return new SemilagError("INVALID_FILE", reason);
}

function openDescriptor(path: string): number {
  try {
    // Opening a pipe would wait for ever.
    if (statSync(path).isFile()) return openSync(path, "r");
  } catch (error) {
    const isAbsent = (error as NodeJS.ErrnoException).code === "ENOENT";
    const hint = /\p{Cc}/u.test(path) ? "Write its path with / and not \\." : "Check the path.";
    throw unreadable(isAbsent ? `there is no such file. ${hint}` : `${messageOf(error)}. Check the path.`);
  }
  throw unreadable("it is not a file. Name the file itself.");
}

/** Its errors leave the file's name to the caller. */
export function openFile(path: string): OpenFile {
  const descriptor = openDescriptor(path);
  const read = (offset: number, length: number): Uint8Array => {
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length; ) {
      let count: number;
      try {
        count = readSync(descriptor, bytes, done, Math.min(length - done, 2 ** 30), offset + done);
      } catch (error) {
        throw unreadable(`${messageOf(error)}. Check the disk.`);
      }
      if (count === 0) throw unreadable("it grew shorter while it was being read. Try again once it is written.");
      done += count;
    }
    return bytes;
  };
  return { size: fstatSync(descriptor).size, read, close: (): void => closeSync(descriptor) };
}

/** Puts the file's name on any refusal. */
export function withFile<Result>(path: string, work: (file: ByteSource) => Result | Promise<Result>): Promise<Result> {
  return naming(path, undefined, async (): Promise<Result> => {
    const file = openFile(path);
    try {
      return await work(file);
    } finally {
      file.close();
    }
  });
}
