// Loads resvg, and runs it without the costs that only a long-lived program earns back.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { compileFunction } from "node:vm";
import { isMainThread } from "node:worker_threads";
import type * as resvg from "@resvg/resvg-wasm";

type Library = typeof resvg;

/** V8 would spend five times as long optimising resvg as a picture takes, and Node waits for that before it exits. */
const BASELINE_ONLY = "--no-wasm-dynamic-tiering --no-wasm-tier-up --wasm-lazy-validation";
const USUAL = "--wasm-dynamic-tiering --wasm-tier-up --no-wasm-lazy-validation";

let loading: Promise<Library> | undefined;

async function load(): Promise<Library> {
  const { resolve } = createRequire(import.meta.url);
  const filename = resolve("@resvg/resvg-wasm");
  const module = { exports: {} as Library };
  // It asks whether it was given a Request or a Response, and to answer that Node would load all of fetch.
  const names = ["module", "exports", "Request", "Response"];
  compileFunction(readFileSync(filename, "utf8"), names, { filename })(module, module.exports);
  await module.exports.initWasm(readFileSync(resolve("@resvg/resvg-wasm/index_bg.wasm")));
  return module.exports;
}

/** Flags hold for the whole process, so a sweep's worker leaves them alone: another may be compiling the kernels. */
export async function withResvg<Result>(work: (library: Library) => Result): Promise<Result> {
  if (isMainThread) setFlagsFromString(BASELINE_ONLY);
  try {
    loading ??= load();
    return work(await loading);
  } finally {
    if (isMainThread) setFlagsFromString(USUAL);
  }
}
