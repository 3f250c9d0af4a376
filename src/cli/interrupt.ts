import { constants } from "node:os";
import { SemilagError } from "../errors.js";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Lets a run stop between steps when the process is asked to end, and sets the exit code that shells expect. */
export async function abortOnSignals(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  const abort = (name: (typeof SIGNALS)[number]): void => {
    process.exitCode = 128 + constants.signals[name];
    controller.abort(new SemilagError("ABORTED", `The run was stopped by ${name}.`));
  };
  for (const name of SIGNALS) process.once(name, abort);
  try {
    await work(controller.signal);
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    for (const name of SIGNALS) process.off(name, abort);
  }
}
