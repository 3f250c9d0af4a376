import { constants } from "node:os";
import { SemilagError } from "../errors.js";

export const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Lets a run stop between steps when the process is asked to end, and sets the exit code that shells expect. */
export async function abortOnSignals(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  let heard: (typeof SIGNALS)[number] = "SIGINT";
  const abort = (name: typeof heard): void => {
    heard = name;
    controller.abort();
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
