import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { root, scratchFolder } from "./helpers.js";

const PROGRAM = `import { createSimulation, SemilagError, type Diagnostics } from "semilag";
const sim = await createSimulation({ case: "translation", grid: { nx: 20, ny: 20 }, initial: (x, y) => x * 0 + y * 0 + 2 });
await sim.run();
const diagnostics: Diagnostics = sim.diagnostics();
// @ts-expect-error: a mistyped setting doesn't compile.
const error = await createSimulation({ grids: {} }).catch((thrown: unknown) => thrown);
console.log(diagnostics.max, error instanceof SemilagError && error.code);
`;

/** Without the settings that npm passes to the script it is running. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/i.test(name)),
);
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

function expectToWorkFrom(folder, source) {
  const project = join(folder, "project");
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  writeFileSync(join(project, "main.ts"), PROGRAM);
  run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  expect(existsSync(join(project, "node_modules/assemblyscript"))).toBe(false);
  run(
    project,
    process.execPath,
    join(root, "node_modules/typescript/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "main.ts",
  );
  expect(run(project, process.execPath, "main.js").trim()).toBe("2 UNKNOWN_SETTING");
  expect(run(project, "npx", "--no", "semilag", "run", "landau-weak", "--nx", "16")).toContain("Damping rate");
  expect(readdirSync(join(project, "runs/landau-weak"))).toContain("final.png");
}

/** What a clone of the working tree would hold. Packing the checkout itself would rebuild dist/ under the other tests. */
function copySources(folder) {
  const copy = join(folder, "semilag");
  const files = run(root, "git", "ls-files", "--cached", "--others", "--exclude-standard").split("\n");
  for (const file of files.filter((name) => name !== "" && existsSync(join(root, name)))) {
    mkdirSync(dirname(join(copy, file)), { recursive: true });
    cpSync(join(root, file), join(copy, file));
  }
  return copy;
}

test("the tarball installs into an empty project, with no compiler", () => {
  const folder = scratchFolder();
  const copy = copySources(folder);
  cpSync(join(root, "dist"), join(copy, "dist"), { recursive: true });
  // Some versions of npm run the build even when told to ignore scripts.
  writeFileSync(join(copy, "scripts/build.js"), "");
  const [{ filename }] = JSON.parse(run(copy, "npm", "pack", "--json"));
  expectToWorkFrom(folder, join(copy, filename));
});

test("and so does a git URL", () => {
  const folder = scratchFolder();
  const copy = copySources(folder);
  const git = (...args) =>
    run(
      copy,
      "git",
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@example.invalid",
      "-c",
      "commit.gpgsign=false",
      ...args,
    );
  for (const args of [
    ["init", "-q"],
    ["add", "-A"],
    ["commit", "-qm", "copy"],
  ])
    git(...args);
  expectToWorkFrom(folder, `git+${pathToFileURL(copy).href}`);
});

test("the library is one small file that imports nothing", () => {
  const source = readFileSync(join(root, "dist/index.js"), "utf8");
  expect(source).not.toMatch(/\bimport\s*[{(*"]|\brequire\(|\beval\(|new Function/);
  expect(gzipSync(source).length).toBeLessThan(100_000);
});
