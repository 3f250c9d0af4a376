// One writer to a folder. Each leaves a mark and then looks for others, so no mark is ever taken over in a race,
// and one left by a killed process is known by that process being gone.
import {
  closeSync,
  fstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SemilagError } from "../../../support/errors.js";
import { abortOnSignals } from "../interrupt.js";
import { note } from "../terminal.js";

const MARK = /^\.lock-(\d+)-(\d*)-(.*)$/;
/** Another machine's process cannot be looked up, so it keeps changing its mark. */
const BEAT_MS = 2000;
const BEAT_SIZES = 256;
const LOOK_MS = 100;
const TRIES = 4;

/** How long such a mark must stay still, in milliseconds. */
export interface Patience {
  readonly most: number;
  /** However old its date makes it seem, since that may come from another clock. */
  readonly least: number;
}

/** Release 0.1.0 beats every 5 s, and the least wait covers two of those. */
const PATIENCE: Patience = { most: 60_000, least: 11_000 };

interface Mark {
  readonly path: string;
  readonly pid: number;
  readonly started: string;
  readonly machine: string;
}

interface Pulse {
  readonly size: number;
  readonly mtimeMs: number;
}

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

function marksIn(folder: string): Mark[] {
  return readdirSync(folder).flatMap((name: string): Mark[] => {
    const [, pid, started, machine] = MARK.exec(name) ?? [];
    return pid === undefined ? [] : [{ path: join(folder, name), pid: Number(pid), started, machine }];
  });
}

/** Clears the mark if its process is known to be gone. */
function mayBeHeld({ path, pid, started, machine }: Mark): boolean {
  if (machine !== thisMachine() || isRunning(pid, started)) return true;
  rmSync(path, { force: true });
  return false;
}

function holderOf({ pid, machine }: Mark): string {
  return `process ${pid}${machine === thisMachine() ? "" : ` on ${machine.replace(/-\d*$/, "")}`}`;
}

function refusal(folder: string, mark: Mark): SemilagError {
  return new SemilagError("OUTPUT_EXISTS", `${folder} is being written by ${holderOf(mark)}. Wait for it, or stop it.`);
}

/** Opening a file makes NFS ask its server, where stat may answer from a cache. */
function pulseOf(path: string): Pulse | undefined {
  let descriptor: number;
  try {
    descriptor = openSync(path, "r");
  } catch {
    // Another user's mark may not be readable.
    return attempt((): Pulse => statSync(path));
  }
  const pulse = attempt((): Pulse => fstatSync(descriptor));
  closeSync(descriptor);
  return pulse;
}

/** Watches another machine's mark. It is refused if it changes, and cleared if it never does. `now` is by the folder's clock. */
async function outwait(
  folder: string,
  mark: Mark,
  now: number,
  patience: Patience,
  signal: AbortSignal,
): Promise<void> {
  const first = pulseOf(mark.path);
  if (first === undefined) return;
  const wait = Math.max(patience.least, patience.most - Math.max(0, now - first.mtimeMs));
  const begun = performance.now();
  for (let looks = 1; performance.now() - begun < wait; looks++) {
    await sleep(LOOK_MS);
    if (signal.aborted) throw new SemilagError("ABORTED", "The wait was stopped.");
    const pulse = pulseOf(mark.path);
    if (pulse === undefined) return;
    if (pulse.size !== first.size || pulse.mtimeMs !== first.mtimeMs) throw refusal(folder, mark);
    if (looks === 1)
      note(
        `Waiting up to ${Math.ceil(wait / 1000)} s to see whether ${holderOf(mark)} still writes ${folder}. If it has ended, you may delete ${mark.path}`,
      );
  }
  rmSync(mark.path, { force: true });
}

export class FolderLock {
  private beaten = Date.now();
  private beats = 0;
  private readonly timer = setInterval((): unknown => attempt((): void => this.check()), BEAT_MS).unref();

  /** `processStart` is when this process began, by the clock that dates the folder's files. */
  private constructor(
    private readonly folder: string,
    private readonly path: string,
    readonly processStart: number,
  ) {
    process.on("exit", this.release);
  }

  static async take(folder: string, patience: Patience = PATIENCE): Promise<FolderLock> {
    const path = join(folder, `.lock-${process.pid}-${statusOf(process.pid)?.started ?? ""}-${thisMachine()}`);
    for (let tries = 1; ; tries++) {
      writeFileSync(path, "");
      const now = statSync(path).mtimeMs;
      const others = marksIn(folder).filter((mark: Mark): boolean => mark.path !== path && mayBeHeld(mark));
      if (others.length === 0) return new FolderLock(folder, path, now - performance.now());
      rmSync(path);
      if (tries === TRIES) throw refusal(folder, others[0]);
      await abortOnSignals(async (signal: AbortSignal): Promise<void> => {
        for (const mark of others)
          if (mark.machine !== thisMachine()) await outwait(folder, mark, now, patience, signal);
        // Two that arrive together each see the other, and step back for different times.
        await sleep(10 + 50 * Math.random());
        if (signal.aborted) throw new SemilagError("ABORTED", "The wait was stopped.");
      });
    }
  }

  /** Call this before writing. A process that was suspended for long may have lost the folder. */
  check(): void {
    if (Math.abs(Date.now() - this.beaten) < BEAT_MS / 2) return;
    try {
      // A new length needs no space, and leaves the date to the file system's clock.
      truncateSync(this.path, ++this.beats % BEAT_SIZES);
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
