// The bundle is a plain script, since only those can start from the bytecode that the build saved.
import type * as bundle from "../bundle.js";

export interface Loaded {
  readonly parts: typeof bundle;
  /** Saves the bytecode of all that has run so far. */
  saveBytecode(): void;
}

// To import one of Node's modules is to load all its lazy parts, such as the streams of fs.
const builtin = process.getBuiltinModule ?? (await import("node:module")).createRequire(import.meta.url);

export function loadBundle(): Loaded {
  const { readFileSync, writeFileSync } = builtin("node:fs");
  const script = new URL("cli-bundle.js", import.meta.url);
  const bytecode = new URL(`cli-bundle-${process.version}-${process.platform}-${process.arch}.bin`, import.meta.url);
  let cachedData: Buffer | undefined;
  try {
    cachedData = readFileSync(bytecode);
  } catch {
    // Another Node built it. V8 then compiles the source, as it does if its flags are not those of the build.
  }
  const compiled = new (builtin("node:vm").Script)(readFileSync(script, "utf8"), { filename: script.href, cachedData });
  const parts = compiled.runInThisContext()(
    builtin("node:module").createRequire(script),
    (name: string): Promise<unknown> => import(name),
    script.href,
  );
  return { parts, saveBytecode: (): void => writeFileSync(bytecode, compiled.createCachedData()) };
}
