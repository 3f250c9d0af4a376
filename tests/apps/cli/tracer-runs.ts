import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeNpy } from "../../../src/io/index.js";
import { randomFrom, scratchFolder } from "../../support/helpers.js";
import { resultsIn } from "../../support/resume.js";

export const TRACERS = "--set fields.dye.initial=dye.npy --set fields.dye.limiter=bounds --set fields.θ.initial=sin(y)";
export const everythingIn = (folder) => [
  ...resultsIn(folder),
  ...["final-dye.npy", "final-θ.npy", "final-θ.png"].map((name) => readFileSync(join(folder, name), "base64")),
];

export function folderWithDye(nx, ny) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "dye.npy"), encodeNpy(Float64Array.from({ length: nx * ny }, randomFrom(1)), nx, ny));
  return folder;
}
