// Where a command's files go. Earlier results are replaced only on request.
import { appendFileSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { invalidSetting, messageOf, SemilagError } from "../errors.js";

const DEFAULT_PARENT = "runs";

export interface OutputFlags {
  readonly out?: string;
  /** False after --no-output. */
  readonly output: boolean;
  readonly overwrite?: boolean;
  readonly json?: boolean;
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

export class OutputFolder {
  private constructor(readonly path: string) {}

  /** Readies a folder for `files`. Returns nothing after --no-output. */
  static claim(
    { out, output, overwrite }: OutputFlags,
    name: string,
    files: readonly string[],
  ): OutputFolder | undefined {
    if (!output && out !== undefined)
      throw invalidSetting("--out", out, "It contradicts --no-output. Drop one of them.");
    if (overwrite && out === undefined)
      throw new SemilagError("INVALID_SETTING", "--overwrite needs --out, to say which folder to replace.");
    if (!output) return undefined;
    const earlier = files.filter((file: string): boolean => out !== undefined && existsSync(join(out, file)));
    if (earlier.length > 0 && !overwrite) {
      throw new SemilagError(
        "OUTPUT_EXISTS",
        `${out} already holds ${earlier.join(", ")}. Choose another folder with --out, or add --overwrite.`,
      );
    }
    try {
      if (out === undefined) return new OutputFolder(makeFreshFolder(name));
      mkdirSync(out, { recursive: true });
      for (const file of earlier) rmSync(join(out, file));
      return new OutputFolder(out);
    } catch (error) {
      throw invalidSetting(
        "--out",
        out ?? DEFAULT_PARENT,
        `That folder cannot be used (${messageOf(error)}). Choose another with --out, or add --no-output.`,
      );
    }
  }

  /** The file appears whole or not at all. */
  write(file: string, content: string | Uint8Array): void {
    this.attempt(file, (path: string): void => {
      try {
        writeFileSync(`${path}.partial`, content);
        renameSync(`${path}.partial`, path);
      } finally {
        rmSync(`${path}.partial`, { force: true });
      }
    });
  }

  /** Fails if another run has begun the same file. */
  begin(file: string, text: string): void {
    this.attempt(file, (path: string): void => writeFileSync(path, text, { flag: "wx" }));
  }

  append(file: string, text: string): void {
    this.attempt(file, (path: string): void => appendFileSync(path, text));
  }

  private attempt(file: string, action: (path: string) => void): void {
    const path = join(this.path, file);
    try {
      action(path);
    } catch (cause) {
      throw new SemilagError(
        "WRITE_FAILED",
        `Could not write ${path} (${messageOf(cause)}). Check the disk, or choose another folder with --out.`,
        { cause },
      );
    }
  }
}
