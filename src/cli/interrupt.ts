import { constants } from "node:os";
import { SemilagError } from "../errors.js";

export const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Acts on a signal, given by its number, that another process has had. */
export function passOn(signal: number): void {
  const name = signal === constants.signals.SIGINT ? "SIGINT" : "SIGTERM";
  process.emit(name, name);
}

/** Lets a run stop between steps when the process is asked to end, and sets the exit code that shells expect. The abort's reason is the signal's number. */
export async function abortOnSignals(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  let heard: (typeof SIGNALS)[number] = "SIGINT";
  const abort = (name: typeof heard): void => {
    heard = name;
    controller.abort(constants.signals[name]);
  };
  // Repeats are ignored: npm passes on a signal that its child has had too, and that must not cut a checkpoint short.
  for (const name of SIGNALS) process.on(name, abort);
  try {
    await work(controller.signal);
  } catch (error) {
    if (!(error instanceof SemilagError && error.code === "ABORTED")) throw error;
    process.exitCode = 128 + constants.signals[heard];
    throw new SemilagError("ABORTED", `The run was stopped by ${heard}.`);
  } finally {
    for (const name of SIGNALS) process.off(name, abort);
  }
}
