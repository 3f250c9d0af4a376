import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const project = (name, files, more) => ({
  test: { name, include: [files], testTimeout: 300_000, hookTimeout: 300_000, ...more },
});

export default defineConfig({
  test: {
    projects: [
      project("quick", "tests/*.test.ts"),
      project("slow", "tests/slow/!(mpi*).test.ts"),
      // Ranks that wait for each other crawl when another test has their cores.
      project("slow-mpi", "tests/slow/mpi*.test.ts", { maxWorkers: 1, sequence: { groupOrder: 1 } }),
    ],
    maxWorkers: Math.min(8, availableParallelism()),
  },
});
