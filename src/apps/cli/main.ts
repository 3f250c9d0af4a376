// Fits the process to the system that it finds itself on, before the commands take time to load.
import { hearSavingSignals } from "./interrupt.js";
import { capLibraryMemories } from "./memory-cap.js";
import { endWithParent, needsRelaunch, relaunch } from "./relaunch.js";
import { note, outliveReaders } from "./terminal.js";

export async function main(): Promise<void> {
  hearSavingSignals();
  outliveReaders();
  if (typeof process.getBuiltinModule !== "function") {
    note(`error: semilag needs Node 20.16 or a later 20, or 22.3 or later. This is ${process.version}. Upgrade Node.`);
    process.exitCode = 1;
  } else if (needsRelaunch()) {
    await relaunch();
  } else {
    endWithParent();
    capLibraryMemories();
    await (await import("./program.js")).runProgram();
  }
}
