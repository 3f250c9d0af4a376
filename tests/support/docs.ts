import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./helpers.js";

export const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
export const textOf = (page) => readFileSync(join(root, page), "utf8").replaceAll("\r\n", "\n");
/** Blocks marked `console` hold the slow commands that other tests cover. */
export const blocks = (language) =>
  pages.flatMap((page) =>
    [...textOf(page).matchAll(new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, "gs"))].map(([, code]) => [page, code]),
  );
