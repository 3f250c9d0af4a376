import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { openCheckpoint } from "../../src/simulation/checkpoint/format.js";
import { sourceOf } from "../../src/support/bytes.js";
import { CLI } from "./helpers.js";

/** A problem that never ends, and takes no checkpoint unasked. */
export const ENDLESS = "swirl --nx 24 --ny 24 --t-end 1e6 --checkpoint-every 1e6";

export const soon = (condition) => expect.poll(condition, { timeout: 60_000, interval: 10 }).toBe(true);
export const hasBegun = (folder) => soon(() => existsSync(join(folder, "run.json")));
export const savedSteps = (folder) =>
  Number(openCheckpoint(sourceOf(readFileSync(join(folder, "checkpoint.semilag")))).state.steps);

/** The command's line, for Node itself to run. */
export const commandOf = (line) => [process.execPath, CLI, ...line.split(" ")];
export const underLimit = (gibibytes, command) => [
  "sh",
  "-c",
  `ulimit -v ${gibibytes * 2 ** 20} && exec "$@"`,
  "sh",
  ...command,
];

/** `ended` gives the exit code or the signal, with all that was printed. */
export function start([program, ...args], cwd, stdio = "pipe") {
  const child = spawn(program, args, { cwd, stdio });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output))
    child[name]?.on("data", (text) => Object.assign(output, { [name]: output[name] + text }));
  const ended = once(child, "close").then(([code, signal]) => ({ status: code ?? signal, ...output }));
  return { child, output, ended };
}

/** Sends each signal in turn, and waits for it to move the checkpoints of all the folders on. */
export async function expectCheckpoints(pid, signals, folders) {
  for (const signal of signals) {
    const before = folders.map(savedSteps);
    process.kill(pid, signal);
    await soon(() => folders.every((folder, k) => savedSteps(folder) > before[k]));
  }
}
