import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CLI, scratchFolder } from "./helpers.js";

export const FLAG = "--experimental-wasm-revectorize";
export const FOUR = "with four lanes";

/** Loaded into every process and thread. It logs what they do, and runs FAULT on the self-test's fused side. */
const SPY = `
const [fs, v8, threads, zlib] = ["fs", "v8", "worker_threads", "zlib"].map(require);
const log = (line) => fs.appendFileSync(__dirname + "/log", line + "\\n");
const spy = (owner, name, describe) => {
  const real = owner[name];
  owner[name] = (...args) => {
    const result = real(...args);
    log(describe(args[0], result));
    return result;
  };
};
if (process.argv[1]?.endsWith("lanes-trial.js")) {
  const isFused = process.execArgv.includes("${FLAG}");
  log(isFused ? "trial fused" : "trial plain");
  if (isFused) eval(process.env.FAULT ?? "");
} else {
  spy(v8, "setFlagsFromString", (flag) => "flag " + flag);
  spy(threads, "getEnvironmentData", (_, value) => "inherited " + value);
  spy(WebAssembly, "compile", (bytes) => "kernels " + zlib.crc32(bytes));
}`;

/** A folder with a cache of its own, in which `node` is watched. */
export function watchedNode(node) {
  const folder = scratchFolder();
  const [spy, log, cache] = ["spy.cjs", "log", "cache"].map((name) => join(folder, name));
  writeFileSync(spy, SPY);
  const env = { XDG_CACHE_HOME: cache, SEMILAG_LANES: "", NODE_OPTIONS: `--require ${JSON.stringify(spy)}` };
  /** What has been logged since the last call. */
  const takeLog = () => {
    const lines = existsSync(log) ? readFileSync(log, "utf8").split("\n") : [];
    rmSync(log, { force: true });
    const [trials, flags, inherited, kernels] = ["trial ", "flag ", "inherited ", "kernels "].map((kind) =>
      lines.flatMap((line) => (line.startsWith(kind) ? [line.slice(kind.length)] : [])).sort(),
    );
    return { trials, flags, inherited, kernels };
  };
  const start = (args, more = {}) => {
    const options = { cwd: folder, env: { ...process.env, ...env, ...more }, encoding: "utf8" } as const;
    const { status, stdout, stderr } = spawnSync(node, args, options);
    return { status, stdout, stderr, ...takeLog() };
  };
  const semilag = (line, more = {}, flags = []) => start([...flags, CLI, ...line.split(" ")], more);
  return { folder, cache, env, takeLog, start, semilag };
}
