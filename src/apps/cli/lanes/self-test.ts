// Runs the trials with and without fusing, each in a process of its own, so that a compiler's crash harms nothing.
import { type ExecFileException, execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { FUSING_FLAG } from "../../../runtime/lanes.js";
import { BOUNDS_CHECKS_FLAG, CRASHES, hasBoundsChecks } from "../relaunch.js";

const TIMEOUT_MS = 60_000;

interface Ending {
  /** Nothing if it failed. */
  readonly output?: string;
  /** It could not start, or was stopped from outside, which says nothing of the compiler. */
  readonly isCutShort: boolean;
}

async function runNode(args: readonly string[]): Promise<Ending> {
  try {
    const options = { timeout: TIMEOUT_MS, killSignal: "SIGKILL", windowsHide: true } as const;
    return { output: (await promisify(execFile)(process.execPath, args, options)).stdout, isCutShort: false };
  } catch (error) {
    const { killed, code, signal } = error as ExecFileException;
    return { isCutShort: !(killed || typeof code === "number" || CRASHES.includes(signal as NodeJS.Signals)) };
  }
}

/** Whether fusing leaves every bit as it was, or nothing if that could not be found out. */
export async function selfTest(hasAvx2: boolean | undefined): Promise<boolean | undefined> {
  if (hasAvx2 === undefined) {
    // V8 lists what it found in the CPU above its options.
    const { output } = await runNode(["--v8-options"]);
    if (!output?.includes("AVX2=1")) return output === undefined ? undefined : false;
  }
  const trials = [
    ...(hasBoundsChecks() ? [BOUNDS_CHECKS_FLAG] : []),
    fileURLToPath(new URL("lanes-trial.js", import.meta.url)),
  ];
  // Only the optimising compiler fuses, so one side gets nothing else. The other needs none, and is quicker without.
  const [fused, plain] = await Promise.all([
    runNode([`--${FUSING_FLAG}`, "--no-liftoff", ...trials]),
    runNode(["--liftoff-only", ...trials]),
  ]);
  return !plain.output || fused.isCutShort ? undefined : fused.output === plain.output;
}
