import { execSync } from "node:child_process";
import { expect, test } from "vitest";
import { blocks } from "./support/docs.js";
import { CLI, scratchFolder } from "./support/helpers.js";

test.each(blocks("sh"))("commands in %s run (%#)", (_, code) => {
  const script = `set -ef\n${code.replaceAll(/^semilag /gm, `"${process.execPath}" "${CLI}" `)}`;
  expect(execSync(script, { cwd: scratchFolder(), encoding: "utf8", stdio: "pipe" })).not.toBe("");
});
