// Whether four lanes are safe here. The self-test is run once for each V8, CPU and build of the kernels.
import { closeSync, mkdirSync, openSync, readSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { cpus, homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { crc32 } from "../../../runtime/crc32.js";
import { WIDE_KERNELS_FILE } from "../../../runtime/generated/wasm.js";
import { readIfPresent } from "../../../runtime/platform.js";
import { hasBoundsChecks } from "../relaunch.js";
import { TRIALS } from "./trial-configs.js";

/** Enough for the first core's entry. Linux takes long to describe them all. */
const CPU_INFO_BYTES = 4096;

/** Only Linux says at once whether it has AVX2. */
function processor(): { model: string; hasAvx2?: boolean } {
  try {
    const [descriptor, bytes] = [openSync("/proc/cpuinfo", "r"), Buffer.alloc(CPU_INFO_BYTES)];
    const text = bytes.toString("latin1", 0, readSync(descriptor, bytes));
    closeSync(descriptor);
    // Virtual machines give many models one name.
    const lines = text.split("\n\n")[0].match(/^(model|cpu family).*/gm) ?? [];
    return { model: lines.join(", ").replace(/\s+/g, " "), hasAvx2: /\bavx2\b/.test(text) };
  } catch {
    return { model: cpus()[0]?.model ?? "" };
  }
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME = "", LOCALAPPDATA } = process.env;
  if (isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  if (process.platform === "win32" && LOCALAPPDATA) return LOCALAPPDATA;
  return join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
}

function checksum(text: string): string {
  return crc32(Buffer.from(text)).toString(16);
}

/** Nothing for a user who has no home. */
function pathFor(subject: string): string | undefined {
  try {
    const path = join(cacheFolder(), "semilag", `lanes-${checksum(subject)}.txt`);
    return isAbsolute(path) ? path : undefined;
  } catch {
    return undefined;
  }
}

/** Whole or not at all, since ranks on many machines may write it at once. */
function keep(path: string, text: string): void {
  const partial = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(partial, text);
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
  } catch {
    // The next command tests again.
  }
}

export async function isSafe(): Promise<boolean> {
  const { model, hasAvx2 } = processor();
  if (hasAvx2 === false) return false;
  const subject = [
    `V8 ${process.versions.v8}${hasBoundsChecks() ? ", with bounds checks" : ""}`,
    model,
    `${WIDE_KERNELS_FILE}, trials ${checksum(JSON.stringify(TRIALS))}`,
  ].join("\n");
  const entry = (passes: boolean): string => `${subject}\n${passes ? "passed" : "failed"}\n`;
  const path = pathFor(subject);
  const kept = path && readIfPresent(path);
  if (kept === entry(true) || kept === entry(false)) return kept === entry(true);
  const passes = await (await import("./self-test.js")).selfTest(hasAvx2);
  if (path !== undefined && passes !== undefined) keep(path, entry(passes));
  return passes === true;
}
