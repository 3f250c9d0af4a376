// Node sets aside 10 GiB of addresses for each WebAssembly memory, which ulimit -v seldom allows. A flag stops that,
// but only as Node starts. So under such a limit the command runs in a child, and this process stands in for it.
import type { StdioOptions } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { addressLimit } from "../../runtime/platform.js";
import { brief, messageOf } from "../../support/errors.js";
import { SAVING, STOPPING } from "./interrupt.js";
import { launcherSocket } from "./mpi/launcher.js";
import { note } from "./terminal.js";

export const BOUNDS_CHECKS_FLAG = "--disable-wasm-trap-handler";
/** How V8 and the C library end a process that has no addresses left. */
export const CRASHES: readonly NodeJS.Signals[] = ["SIGABRT", "SIGTRAP", "SIGSEGV", "SIGILL"];

export function hasBoundsChecks(): boolean {
  return (
    process.execArgv.includes(BOUNDS_CHECKS_FLAG) || process.env.NODE_OPTIONS?.includes(BOUNDS_CHECKS_FLAG) === true
  );
}

export function needsRelaunch(): boolean {
  return addressLimit() < Infinity && !hasBoundsChecks();
}

/** The standard three, the launcher's socket under its own number, and a line that closes if this process is killed. */
function descriptors(): StdioOptions {
  const socket = launcherSocket() ?? 0;
  const passed = Array.from({ length: Math.max(3, socket + 1) }, (_: unknown, k: number): number | "ignore" =>
    k < 3 || k === socket ? k : "ignore",
  );
  return [...passed, "ipc"];
}

function blameLimit(what: string): void {
  note(
    `error: ${what}, most likely because ulimit -v allows only ${brief(addressLimit() / 2 ** 30, 3)} GiB of addresses. Raise that limit, or lower --threads, --jobs or the grid. A run's last checkpoint can be resumed.`,
  );
  process.exitCode = 1;
}

export async function relaunch(): Promise<void> {
  const { spawn } = await import("node:child_process");
  // glibc would set aside 64 MiB more for each thread.
  const env = {
    MALLOC_ARENA_MAX: "2",
    ...process.env,
    NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} ${BOUNDS_CHECKS_FLAG}`,
  };
  let [code, signal]: [number | null, NodeJS.Signals | null] = [null, null];
  try {
    const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
      env,
      stdio: descriptors(),
    });
    for (const name of [...STOPPING, ...SAVING]) process.on(name, (): boolean => child.kill(name));
    [code, signal] = await once(child, "exit");
  } catch (error) {
    return blameLimit(`Node could not be started again (${messageOf(error)})`);
  }
  if (signal !== null && CRASHES.includes(signal)) return blameLimit(`Node ended with ${signal}`);
  process.exitCode = signal === null ? (code as number) : 128 + constants.signals[signal];
}

/** In the child: SIGKILL is the one signal that its parent cannot pass on. */
export function endWithParent(): void {
  if (process.send === undefined || !hasBoundsChecks()) return;
  const end = (): boolean => process.kill(process.pid, "SIGKILL");
  if (!process.connected) end();
  process.on("disconnect", end);
  process.channel?.unref();
}
