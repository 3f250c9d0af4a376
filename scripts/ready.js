// Installs and builds whatever is missing or out of date, so that a fresh clone needs one command.
import { execSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isStale, markBuilt, root } from "./staleness.js";

const INSTALL_STAMP = "node_modules/.semilag.stamp";
const GENERATED = ["constants", "host", "kernels", "records", "wasm", "worker"];
const OUTPUTS = ["dist/cli.js", ...GENERATED.map((name) => `src/runtime/generated/${name}.ts`)];

if (isStale(INSTALL_STAMP, ["package-lock.json"])) {
  console.error("Installing dependencies...");
  // Progress goes to stderr, so that `npm run bench -- --json` prints JSON alone.
  execSync("npm install --include=dev --ignore-scripts --no-save --no-audit --no-fund", {
    cwd: root,
    stdio: ["ignore", 2, 2],
  });
  markBuilt(INSTALL_STAMP, ["package-lock.json"]);
}
if (isStale() || !OUTPUTS.every((path) => existsSync(join(root, path)))) {
  console.error("Building...");
  // The flag lets the compiler's WebAssembly run under ulimit -v, as on a cluster's login node.
  const build = ["--disable-wasm-trap-handler", join(root, "scripts/build.js")];
  process.exitCode = spawnSync(process.execPath, build, { stdio: ["ignore", 2, 2] }).status ?? 1;
}
