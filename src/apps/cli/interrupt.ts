// What signals do. Some stop a run at a checkpoint, and others only ask for one.
import { EventEmitter } from "node:events";
import { constants } from "node:os";
import { isatty } from "node:tty";
import { SemilagError } from "../../support/errors.js";

type Signals = readonly NodeJS.Signals[];

/** Node undoes nohup's order to ignore SIGHUP, so nohup is known by its other effect: stderr is not a terminal. */
const IS_AT_TERMINAL = isatty(2);
export const STOPPING: Signals = ["SIGINT", "SIGTERM", "SIGXCPU", ...(IS_AT_TERMINAL ? (["SIGHUP"] as const) : [])];
export const SAVING: Signals = ["SIGUSR1", "SIGUSR2", ...(IS_AT_TERMINAL ? [] : (["SIGHUP"] as const))];
/** Stands for any of those when it is passed on. No signal has this number. */
export const SAVE = 255;

const requests = new EventEmitter().setMaxListeners(0);

/** Acts on `SAVE`, or on the number of a signal that stops a run, which another process or thread has had. */
export function passOn(signal: number): void {
  requests.emit(signal === SAVE ? "save" : "stop", signal);
}

/** For good: with no listener these would end any command, or open Node's debugger. A second call takes them back from a native library. */
export function hearSavingSignals(): void {
  for (const name of SAVING) process.removeAllListeners(name).on(name, (): void => passOn(SAVE));
}

/** Returns how to stop listening. */
export function onSaveRequest(listener: () => void): () => void {
  requests.on("save", listener);
  return (): void => void requests.off("save", listener);
}

function nameOf(signal: number): string | undefined {
  return Object.entries(constants.signals).find(([, number]: [string, number]): boolean => number === signal)?.[0];
}

/** Lets work stop in good order when the process is asked to end, and sets the exit code that shells expect. The abort's reason is the signal's number. */
export async function abortOnSignals<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const abort = (signal: number): void => controller.abort(signal);
  const hear = (name: NodeJS.Signals): void => abort(constants.signals[name]);
  // Repeats are ignored: npm and shells pass on a signal that their child has had too, and that must not cut a checkpoint short.
  for (const name of STOPPING) process.on(name, hear);
  requests.on("stop", abort);
  try {
    return await work(controller.signal);
  } catch (error) {
    if (!(error instanceof SemilagError && error.code === "ABORTED")) throw error;
    const signal: number = controller.signal.reason ?? constants.signals.SIGINT;
    process.exitCode = 128 + signal;
    throw new SemilagError("ABORTED", `The run was stopped by ${nameOf(signal)}.`);
  } finally {
    for (const name of STOPPING) process.off(name, hear);
    requests.off("stop", abort);
  }
}
