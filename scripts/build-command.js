// Builds the command: one script, the small modules that start it, and its bytecode for this Node.
import { spawnSync } from "node:child_process";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const BUNDLE = "dist/cli-bundle.js";
const WARM_UP = { script: "dist/warm-up.js", folder: "build/warm-up" };

/**
 * A script that starts from bytecode cannot import for itself. And it is read as ASCII, which is several times as quick,
 * so what esbuild leaves in regular expressions is escaped.
 * @param {string} script
 */
function fitForLoader(script) {
  return script
    .replace(/\bimport\((?=\s*"(?:node:[\w/]+|h5wasm|koffi)"\s*\))/g, "importModule(")
    .replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Without bytecode the command only starts more slowly, so a failure here does not fail the build. */
function saveBytecode() {
  const args = ["run", "landau-weak", "--nx", "16", "--ny", "32", "--threads", "1", "--out", WARM_UP.folder];
  rmSync(WARM_UP.folder, { recursive: true, force: true });
  const { status, stderr } = spawnSync(process.execPath, [...process.execArgv, WARM_UP.script, ...args], {
    env: { ...process.env, SEMILAG_LANES: "2" },
    encoding: "utf8",
  });
  if (status !== 0) console.warn(`The command's first run failed:\n${stderr}`);
  for (const path of Object.values(WARM_UP)) rmSync(path, { recursive: true, force: true });
}

/**
 * Returns the files that went into it.
 * @param {import("esbuild").BuildOptions} shared
 */
export async function buildCommand(shared) {
  const { outputFiles, metafile } = await build({
    ...shared,
    entryPoints: ["src/apps/cli/bundle.ts"],
    platform: "node",
    format: "iife",
    globalName: "parts",
    // The arguments are those of src/apps/cli/entries/load-bundle.ts.
    banner: { js: '(function (require, importModule, bundleUrl) { "use strict";' },
    footer: { js: "return parts; })" },
    define: { "import.meta.url": "bundleUrl" },
    // Names are kept, for stack traces and profiles.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 500,
    loader: { ".c": "text" },
    // These come with binaries of their own.
    external: ["h5wasm", "koffi"],
    inject: ["scripts/lazy-number-format.js"],
    metafile: true,
    write: false,
  });
  writeFileSync(BUNDLE, fitForLoader(outputFiles[0].text));
  const entries = ["cli", "sweep-worker", "lanes-trial", "warm-up"].map((name) => `src/apps/cli/entries/${name}.ts`);
  await build({ ...shared, entryPoints: entries, platform: "node", outdir: "dist" });
  chmodSync("dist/cli.js", 0o755);
  saveBytecode();
  return Object.keys(metafile.inputs);
}
