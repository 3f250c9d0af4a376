// Builds dist/: the kernels, embedded in the library; the command; and the types.
import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { isStale, markBuilt, root } from "./staleness.js";

process.chdir(root);
const require = createRequire(import.meta.url);
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const GENERATED = "src/runtime/generated";
const HEADER = "// Written by scripts/build.js.\n";
const KERNEL_INPUTS = [
  "assembly",
  "asconfig.json",
  "lanes.transform.js",
  "scripts/tune-kernels.js",
  "package-lock.json",
];

/**
 * @param {string} script
 * @param {string[]} args
 */
function runTool(script, ...args) {
  execFileSync(process.execPath, [require.resolve(script), ...args], { stdio: ["ignore", 2, 2] });
}

async function compileKernels() {
  if (!isStale("build/kernels.stamp", KERNEL_INPUTS)) return;
  runTool("assemblyscript/bin/asc.js");
  const { tuneKernels } = await import("./tune-kernels.js");
  writeFileSync("build/kernels.wasm", tuneKernels(readFileSync("build/kernels.wat", "utf8")));
  markBuilt("build/kernels.stamp", KERNEL_INPUTS);
}

async function embedKernels() {
  const bytes = readFileSync("build/kernels.wasm");
  const memoryImport = Buffer.from("\x03env\x06memory\x02");
  const flagsOffset = bytes.indexOf(memoryImport) + memoryImport.length;
  const imports = {
    env: { memory: new WebAssembly.Memory({ initial: 1, maximum: 1 }) },
    fft: { transformOnHost() {} },
  };
  const { instance } = await WebAssembly.instantiate(bytes, imports);
  const kernels = /** @type {Record<string, () => number>} */ (instance.exports);
  const constants = {
    FREE_MEMORY_START: kernels.freeMemoryStart(),
    SCRATCH_BYTES: kernels.scratchBytes(),
    MEMORY_FLAGS_OFFSET: flagsOffset,
    WASM_BASE64: bytes.toString("base64"),
  };
  const lines = Object.entries(constants).map(
    ([name, value]) => `export const ${name}: ${typeof value} = ${JSON.stringify(value)};\n`,
  );
  writeFileSync(`${GENERATED}/wasm.ts`, HEADER + lines.join(""));
}

async function embedWorker() {
  const { outputFiles } = await build({
    entryPoints: ["src/runtime/worker.ts"],
    bundle: true,
    minify: true,
    // Node prints the source line of an uncaught error.
    lineLimit: 120,
    write: false,
  });
  writeFileSync(
    `${GENERATED}/worker.ts`,
    `${HEADER}export const WORKER_SOURCE: string = ${JSON.stringify(outputFiles[0].text)};\n`,
  );
}

/** @param {string[]} inputs The files that went into the bundles. */
function writeNotices(inputs) {
  const packages = new Set(inputs.flatMap((path) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []));
  // The kernels hold parts of AssemblyScript's standard library.
  const notices = [...packages, "assemblyscript"].sort().map((name) => {
    const folder = `node_modules/${name}`;
    const { version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    const text = file
      ? readFileSync(`${folder}/${file}`, "utf8")
      : (/#+ LICENSE\s+(.*)/s.exec(readFileSync(`${folder}/README.md`, "utf8"))?.[1] ?? "");
    return `${name} ${version} (${license})\n\n${text}`;
  });
  writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices.join(`\n${"-".repeat(80)}\n`));
}

async function bundle() {
  /** @type {import("esbuild").BuildOptions} */
  const shared = { bundle: true, format: "esm", target: "es2022", outdir: "dist", logLevel: "warning" };
  const library = await build({
    ...shared,
    entryPoints: ["src/index.ts"],
    minify: true,
    // Node prints the source line of an uncaught error.
    lineLimit: 2000,
    metafile: true,
  });
  await build({
    ...shared,
    entryPoints: { cli: "src/cli/main.ts" },
    platform: "node",
    splitting: true,
    loader: { ".c": "text" },
    chunkNames: "cli-[name]-[hash]",
    external: Object.keys(manifest.dependencies),
  });
  await build({
    ...shared,
    entryPoints: { io: "src/io/index.ts" },
    splitting: true,
    chunkNames: "io-[name]-[hash]",
    external: Object.keys(manifest.dependencies),
  });
  const { configSchema } = await import(pathToFileURL("dist/io.js").href);
  writeFileSync("dist/config.schema.json", `${JSON.stringify(configSchema, null, 2)}\n`);
  chmodSync("dist/cli.js", 0o755);
  writeNotices(Object.keys(library.metafile.inputs));
}

mkdirSync(GENERATED, { recursive: true });
await compileKernels();
await embedKernels();
await embedWorker();
rmSync("dist", { recursive: true, force: true });
await bundle();
runTool("typescript/bin/tsc", "-p", "tsconfig.types.json");
rmSync("dist/types/runtime/generated", { recursive: true });
markBuilt();
