// The command as the build runs it, once, to save the bytecode of what a run calls.
import { loadBundle } from "./load-bundle.js";

const { parts, saveBytecode } = loadBundle();
await parts.runCommand();
saveBytecode();
