import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// The command keeps the verdict of its self-test in the user's cache folder.
const env = { XDG_CACHE_HOME: fileURLToPath(new URL("build/test-cache", import.meta.url)) };
const project = (name, files, more) => ({
  test: { name, include: [files], env, testTimeout: 300_000, hookTimeout: 300_000, ...more },
});

export default defineConfig({
  test: {
    projects: [
      project("quick", "tests/**/*.test.ts", { exclude: ["**/*.slow.test.ts"] }),
      project("slow", "tests/**/!(mpi*).slow.test.ts"),
      // Ranks that wait for each other crawl when another test has their cores.
      project("slow-mpi", "tests/**/mpi*.slow.test.ts", { maxWorkers: 1, sequence: { groupOrder: 1 } }),
    ],
    maxWorkers: Math.min(8, availableParallelism()),
  },
});
