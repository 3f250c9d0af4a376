// The bundle is a plain script, since only those can start from the bytecode that the build saved.
import type { Script } from "node:vm";
import type * as bundle from "../bundle.js";

// To import one of Node's modules is to load all its lazy parts, such as the streams of fs.
const builtin = process.getBuiltinModule ?? (await import("node:module")).createRequire(import.meta.url);
const SOURCE = new URL("cli-bundle.js", import.meta.url);
export const BYTECODE = new URL(`cli-bundle-${process.version}-${process.platform}-${process.arch}.bin`, SOURCE);

function savedBytecode(): Buffer | undefined {
  try {
    return builtin("node:fs").readFileSync(BYTECODE);
  } catch {
    // Another Node built it. V8 then compiles the source, as it does if its flags are not those of the build.
    return undefined;
  }
}

/** `filename` is for stack traces. */
export function compileBundle(filename: string = SOURCE.href): Script {
  const source = builtin("node:fs").readFileSync(SOURCE, "latin1");
  return new (builtin("node:vm").Script)(source, { filename, cachedData: savedBytecode() });
}

export function partsOf(script: Script): typeof bundle {
  const importModule = (name: string): Promise<unknown> => import(name);
  return script.runInThisContext()(builtin("node:module").createRequire(SOURCE), importModule, SOURCE.href);
}
