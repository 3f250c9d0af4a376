// The command as the build runs it, once, to save the bytecode of what a run calls.
import { writeFileSync } from "node:fs";
import v8 from "node:v8";
import { BYTECODE, compileBundle, partsOf } from "./load-bundle.js";

// V8 takes bytecode only under the flags that it was saved with, so those must stay as a command starts with them.
v8.setFlagsFromString = (): void => {};
// The name is saved too, and must not tell where the package was built.
const script = compileBundle("cli-bundle.js");
await partsOf(script).runCommand();
writeFileSync(BYTECODE, script.createCachedData());
