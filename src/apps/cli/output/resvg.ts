// Loads resvg, without the costs that only a long-lived program earns back.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { compileFunction } from "node:vm";
import { isMainThread } from "node:worker_threads";
import type * as resvg from "@resvg/resvg-wasm";

/**
 * V8 would spend longer optimising resvg than a short run takes, and Node waits for that before it exits. With this
 * budget a function is optimised only once it has run for about a second.
 */
const LATE_TIERING = "--wasm-tiering-budget=2000000000";

let loading: Promise<typeof resvg> | undefined;

async function load(): Promise<typeof resvg> {
  // Flags hold for the whole process. The main thread draws after its last step, but a sweep's workers go on stepping.
  if (isMainThread) setFlagsFromString(LATE_TIERING);
  const require = createRequire(import.meta.url);
  const filename = require.resolve("@resvg/resvg-wasm");
  const module = { exports: {} as typeof resvg };
  // It asks whether it was given a Request or a Response, and to answer that Node would load all of fetch.
  const names = ["module", "exports", "require", "Request", "Response"];
  compileFunction(readFileSync(filename, "utf8"), names, { filename })(module, module.exports, createRequire(filename));
  await module.exports.initWasm(readFileSync(require.resolve("@resvg/resvg-wasm/index_bg.wasm")));
  return module.exports;
}

export function loadResvg(): Promise<typeof resvg> {
  loading ??= load();
  return loading;
}
