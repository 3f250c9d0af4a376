import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const project = (name, files) => ({ test: { name, include: [files], testTimeout: 300_000, hookTimeout: 300_000 } });

export default defineConfig({
  test: {
    projects: [project("quick", "tests/*.test.ts"), project("slow", "tests/slow/*.test.ts")],
    maxWorkers: Math.min(8, availableParallelism()),
  },
});
