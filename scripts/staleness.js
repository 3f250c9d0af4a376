// Whether something built is out of date, by a hash of what went into it.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
const DIST_STAMP = "build/dist.stamp";
const DIST_INPUTS = [
  "assembly",
  "src",
  "scripts",
  "asconfig.json",
  "lanes.transform.js",
  "package.json",
  "package-lock.json",
];

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesUnder(path) {
  if (/(generated|__tests__)$/.test(path) || !existsSync(path)) return [];
  return statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesUnder(join(path, name))) : [path];
}

/** @param {string[]} inputs */
function fingerprint(inputs) {
  const hash = createHash("sha256");
  for (const file of inputs.flatMap((input) => filesUnder(join(root, input))))
    hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

export function isStale(stamp = DIST_STAMP, inputs = DIST_INPUTS) {
  const path = join(root, stamp);
  return !existsSync(path) || readFileSync(path, "utf8") !== fingerprint(inputs);
}

export function markBuilt(stamp = DIST_STAMP, inputs = DIST_INPUTS) {
  mkdirSync(dirname(join(root, stamp)), { recursive: true });
  writeFileSync(join(root, stamp), fingerprint(inputs));
}
