// Runs the kernels' own tests. as-pect exits with 0 when it finds none, so its count is checked too.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { root } from "./staleness.js";

const command = join(root, "node_modules/@as-pect/cli/bin/asp.js");
const { status, stdout, stderr } = spawnSync(process.execPath, [command, "--no-logo", "--summary"], {
  cwd: root,
  encoding: "utf8",
});
process.stdout.write(stdout + stderr);
const [, passed, total] = /\[Tests\]:\s*(\d+) \/ (\d+)/.exec(stripVTControlCharacters(stdout)) ?? [];
if (status !== 0 || !(Number(passed) > 0) || passed !== total) {
  console.error("The kernel tests failed, or none ran.");
  process.exit(1);
}
