// Installs and builds whatever is missing or out of date, so that a fresh clone needs one command.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isStale, markBuilt, root } from "./staleness.js";

const INSTALL_STAMP = "node_modules/.semilag.stamp";

if (isStale(INSTALL_STAMP, ["package-lock.json"])) {
  console.error("Installing dependencies...");
  // Progress goes to stderr, so that `npm run bench -- --json` prints JSON alone.
  execSync("npm install --include=dev --ignore-scripts --no-save --no-audit --no-fund", {
    cwd: root,
    stdio: ["ignore", 2, 2],
  });
  markBuilt(INSTALL_STAMP, ["package-lock.json"]);
}
if (isStale() || !["dist/cli.js", "src/runtime/generated/wasm.ts"].every((path) => existsSync(join(root, path)))) {
  console.error("Building...");
  await import("./build.js");
}
