// One writer to a folder. Each leaves a mark and then looks for others, so no mark is ever taken over in a race,
// and one left by a killed process is known by that process being gone.
import { readdirSync, readFileSync, readlinkSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { SemilagError } from "../errors.js";

const MARK = /^\.lock-(\d+)-(\d*)-(.*)$/;
/** Another machine's process cannot be looked up, so it keeps its mark fresh. */
const BEAT_MS = 5000;
const STALE_MS = 60_000;
const TRIES = 4;

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** On Linux: its state, and when it started, which tells it from a later process of the same number. */
function statusOf(pid: number): { state: string; started: string } | undefined {
  const fields = attempt((): string => readFileSync(`/proc/${pid}/stat`, "latin1"))
    ?.replace(/^.*\) /s, "")
    .split(" ");
  return fields && { state: fields[0], started: fields[19] };
}

/** Containers on one host may each have their own process numbers. */
function thisMachine(): string {
  const numbering = attempt((): string => readlinkSync("/proc/self/ns/pid"))?.replace(/\D/g, "") ?? "";
  return `${hostname().replace(/[^\w.-]/g, "_")}-${numbering}`;
}

function isRunning(pid: number, started: string): boolean {
  const status = statusOf(pid);
  if (status !== undefined) return status.state !== "Z" && status.started === started;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Says who holds a mark, or clears it if nobody does. */
function holderOf(folder: string, name: string): string | undefined {
  const [, pid, started, machine] = MARK.exec(name) as RegExpExecArray;
  const path = join(folder, name);
  if (machine === thisMachine()) {
    if (isRunning(Number(pid), started)) return `process ${pid}. Wait for it, or stop it`;
  } else {
    const age = Date.now() - (attempt((): number => statSync(path).mtimeMs) ?? 0);
    if (age < STALE_MS)
      return `process ${pid} on ${machine.replace(/-\d*$/, "")}. If that has ended, try again in ${Math.ceil((STALE_MS - age) / 1000)} s or delete ${path}`;
  }
  rmSync(path, { force: true });
  return undefined;
}

export class FolderLock {
  private readonly path: string;
  private beaten = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly folder: string) {
    const own = `.lock-${process.pid}-${statusOf(process.pid)?.started ?? ""}-${thisMachine()}`;
    this.path = join(folder, own);
    for (let tries = 1; ; tries++) {
      writeFileSync(this.path, "");
      const holder = readdirSync(folder)
        .filter((name: string): boolean => name !== own && MARK.test(name))
        .map((name: string): string | undefined => holderOf(folder, name))
        .find(Boolean);
      if (holder === undefined) break;
      rmSync(this.path);
      if (tries === TRIES) throw new SemilagError("OUTPUT_EXISTS", `${folder} is being written by ${holder}.`);
      // Two that arrive together each see the other, and step back for different times.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10 + 50 * Math.random());
    }
    this.timer = setInterval((): unknown => attempt((): void => this.check()), BEAT_MS).unref();
    process.on("exit", this.release);
  }

  /** Call this before writing. A process that was suspended for long may have lost the folder. */
  check(): void {
    if (Math.abs(Date.now() - this.beaten) < BEAT_MS / 2) return;
    try {
      utimesSync(this.path, new Date(), new Date());
      this.beaten = Date.now();
    } catch {
      throw new SemilagError(
        "WRITE_FAILED",
        `${this.folder} has been moved, or taken by another run, so this one has stopped. Go on with semilag resume.`,
      );
    }
  }

  readonly release = (): void => {
    clearInterval(this.timer);
    process.off("exit", this.release);
    attempt((): void => rmSync(this.path, { force: true }));
  };
}
