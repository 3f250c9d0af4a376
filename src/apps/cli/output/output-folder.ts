// Where a command's files go. Earlier results are replaced only on request.

import {
  closeSync,
  constants,
  existsSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { invalidSetting, messageOf, SemilagError } from "../../../support/errors.js";
import { launch } from "../mpi/launcher.js";
import { FolderLock } from "./folder-lock.js";
import { retryWhileBusy } from "./retry.js";

const DEFAULT_PARENT = "runs";

export interface OutputFlags {
  readonly out?: string;
  /** False after --no-output. */
  readonly output: boolean;
  readonly overwrite?: boolean;
  readonly json?: boolean;
}

export type Content = string | Uint8Array | Iterable<Uint8Array>;

/** A file that is added to. */
export interface GrowingFile {
  readonly size: number;
  /** Returns the position after what it wrote. */
  writeAt(position: number, content: Content): number;
  truncate(size: number): void;
  /** Waits until it is on the disk. */
  flush(): void;
}

export function addOutputOptions(command: Command): Command {
  return command
    .option("--out <folder>", `where to write (by default a new folder under ${DEFAULT_PARENT}/)`)
    .option("--overwrite", "replace earlier results in the --out folder")
    .option("--no-output", "write no files")
    .option("--json", "print one JSON object, and nothing else, on stdout");
}

/** Making the folder is what claims it, so two commands never pick the same one. */
function makeFreshFolder(name: string): string {
  mkdirSync(DEFAULT_PARENT, { recursive: true });
  for (let attempt = 1; ; attempt++) {
    const path = join(DEFAULT_PARENT, attempt === 1 ? name : `${name}-${attempt}`);
    try {
      mkdirSync(path);
      return path;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
  }
}

function writeAll(descriptor: number, position: number, content: Content, lock: FolderLock): number {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  let at = position;
  for (const piece of bytes instanceof Uint8Array ? [bytes] : bytes) {
    // A large grid takes long to write, and no timer runs meanwhile.
    lock.check();
    for (let done = 0; done < piece.length; )
      done += writeSync(descriptor, piece, done, piece.length - done, at + done);
    at += piece.length;
  }
  return at;
}

/** Makes a renaming last through a power cut. Not every system can. */
function flushFolder(path: string): void {
  try {
    const descriptor = openSync(path, "r");
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    // The file itself is on the disk.
  }
}

export class OutputFolder {
  private readonly descriptors: number[] = [];

  private constructor(
    readonly path: string,
    private readonly lock: FolderLock,
  ) {}

  /** Takes a folder as it is, and makes it if need be. Without a `path` it is a new one, called after `name`. */
  static async take(path: string | undefined, name = ""): Promise<OutputFolder> {
    try {
      if (path !== undefined) mkdirSync(path, { recursive: true });
      const chosen = path ?? makeFreshFolder(name);
      return new OutputFolder(chosen, await FolderLock.take(chosen));
    } catch (error) {
      if (error instanceof SemilagError) throw error;
      if (["ENOSPC", "EDQUOT"].includes((error as NodeJS.ErrnoException).code ?? ""))
        throw new SemilagError(
          "WRITE_FAILED",
          `Could not write in ${path ?? DEFAULT_PARENT} (${messageOf(error)}). Free some space.`,
        );
      throw invalidSetting(
        "--out",
        path ?? DEFAULT_PARENT,
        `That folder cannot be used (${messageOf(error)}). Choose another with --out, or add --no-output.`,
      );
    }
  }

  /** Takes a folder in which `files` may be replaced. Returns nothing after --no-output. */
  static async claim(
    { out, output, overwrite }: OutputFlags,
    name: string,
    files: readonly string[],
  ): Promise<OutputFolder | undefined> {
    if (!output && out !== undefined)
      throw invalidSetting("--out", out, "It contradicts --no-output. Drop one of them.");
    if (overwrite && out === undefined)
      throw new SemilagError("INVALID_SETTING", "--overwrite needs --out, to say which folder to replace.");
    if (!output) return undefined;
    const folder = await OutputFolder.take(out, name);
    const earlier = files.filter((file: string): boolean => folder.has(file));
    // Processes that were started together without --mpi may have been given one folder.
    const isFresh = (file: string): boolean => statSync(join(folder.path, file)).mtimeMs > folder.lock.processStart;
    const isContested = (launch()?.size ?? 1) > 1 && earlier.some(isFresh);
    if (earlier.length === 0 || (overwrite && !isContested)) return folder;
    folder.close();
    if (isContested)
      throw new SemilagError(
        "OUTPUT_EXISTS",
        `${out} has been written since this job began. Add --mpi, or give each process its own --out.`,
      );
    const resuming = earlier.some((file: string): boolean => file.startsWith("checkpoint"))
      ? " To go on with that run, use semilag resume."
      : "";
    throw new SemilagError(
      "OUTPUT_EXISTS",
      `${out} already holds ${earlier.join(", ")}. Choose another folder with --out, or add --overwrite.${resuming}`,
    );
  }

  has(file: string): boolean {
    return existsSync(join(this.path, file));
  }

  remove(files: readonly string[]): void {
    for (const file of files)
      this.attempt(file, (path: string): void => retryWhileBusy((): void => rmSync(path, { force: true })));
  }

  /** The file appears whole or not at all. A `durable` one is on the disk by then. */
  write(file: string, content: Content, durable = false): void {
    this.attempt(file, (path: string): void => {
      try {
        const descriptor = openSync(`${path}.partial`, "w");
        try {
          writeAll(descriptor, 0, content, this.lock);
          if (durable) fsyncSync(descriptor);
        } finally {
          closeSync(descriptor);
        }
        retryWhileBusy((): void => {
          this.lock.check();
          renameSync(`${path}.partial`, path);
        });
        if (durable) flushFolder(this.path);
      } finally {
        rmSync(`${path}.partial`, { force: true });
      }
    });
  }

  /** Opens a file that exists. */
  grow(file: string): GrowingFile {
    const descriptor = this.attempt(file, (path: string): number => openSync(path, constants.O_RDWR));
    this.descriptors.push(descriptor);
    return {
      get size(): number {
        return fstatSync(descriptor).size;
      },
      writeAt: (position: number, content: Content): number =>
        this.attempt(file, (): number => writeAll(descriptor, position, content, this.lock)),
      truncate: (size: number): void => this.attempt(file, (): void => ftruncateSync(descriptor, size)),
      flush: (): void => this.attempt(file, (): void => fsyncSync(descriptor)),
    };
  }

  close(): void {
    for (const descriptor of this.descriptors.splice(0)) closeSync(descriptor);
    this.lock.release();
  }

  private attempt<Result>(file: string, action: (path: string) => Result): Result {
    const path = join(this.path, file);
    this.lock.check();
    try {
      return action(path);
    } catch (cause) {
      if (cause instanceof SemilagError) throw cause;
      throw new SemilagError(
        "WRITE_FAILED",
        `Could not write ${path} (${messageOf(cause)}). Check the disk, or choose another folder with --out.`,
        { cause },
      );
    }
  }
}
