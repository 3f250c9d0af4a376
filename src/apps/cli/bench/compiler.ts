// Builds the benchmark's C programs for this machine.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SemilagError } from "../../../support/errors.js";

/** Compilers for ARM spell "this machine" the second way. */
const NATIVE_FLAGS = ["-march=native", "-mcpu=native"];

export interface Program {
  readonly path: string;
  /** A temporary folder, which holds the program. */
  readonly folder: string;
  remove(): void;
}

/** Returns why not and what to do instead, where it cannot be built. */
export function compile(name: string, source: string, flags: readonly string[] = []): Program | string {
  const compiler = process.env.CC || "cc";
  const folder = mkdtempSync(join(tmpdir(), "semilag-bench-"));
  const path = join(folder, "native");
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  const complaints: string[] = [];
  for (const flag of NATIVE_FLAGS) {
    const { status, stderr } = spawnSync(compiler, ["-O3", flag, "-x", "c", "-", "-o", path, ...flags, "-lm"], {
      input: source,
      encoding: "utf8",
    });
    if (status === 0) return { path, folder, remove };
    complaints.push(stderr ?? "");
  }
  remove();
  if (complaints.some((text: string): boolean => /fftw3/.test(text)))
    return `${name} is left out, as ${compiler} did not find FFTW. Install it (apt install libfftw3-dev, dnf install fftw-devel or brew install fftw), and name its folders in CPATH and LIBRARY_PATH if they are unusual.`;
  const reason = complaints.find(Boolean)?.split("\n")[0] || "it was not found";
  return `${name} is left out, as ${compiler} did not build it (${reason}). Install a C compiler such as gcc or clang, or set CC to one, to include it.`;
}

export function programStopped(where: string): SemilagError {
  return new SemilagError(
    "UNSUPPORTED",
    `The C program stopped ${where}. Set CC to another compiler, or TMPDIR to a folder that may hold programs.`,
  );
}
