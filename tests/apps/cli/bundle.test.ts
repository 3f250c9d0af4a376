import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, root, scratchFolder } from "../../support/helpers.js";

const SPY = `data:text/javascript,import vm from "node:vm";
  vm.Script = class extends vm.Script { constructor(...args) { super(...args); console.error(String(this.cachedDataRejected)); } };`;

const start = (cli) => spawnSync(process.execPath, ["--import", SPY, cli, "cases"], { encoding: "utf8" });
const LISTS_CASES = { status: 0, stdout: expect.stringContaining("landau-weak") };

test("the command starts from the bytecode of the Node that built it, and from its source in another", () => {
  const saved = readdirSync(join(root, "dist")).filter((name) => name.endsWith(".bin"));
  expect(saved).toHaveLength(1);
  const stderr = saved[0].includes(`-${process.version}-`) ? "false\n" : "undefined\n";
  expect(start(CLI)).toMatchObject({ ...LISTS_CASES, stderr });
});

test("it does without bytecode that is cut short", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  for (const name of readdirSync(join(root, "dist")).filter((name) => name.startsWith("cli"))) {
    cpSync(join(root, "dist", name), join(folder, name));
    if (name.endsWith(".bin")) truncateSync(join(folder, name), 100_000);
  }
  expect(start(join(folder, "cli.js"))).toMatchObject(LISTS_CASES);
});
