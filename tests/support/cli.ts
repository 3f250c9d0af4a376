import { readFileSync } from "node:fs";

export function readTable(path) {
  const [names, ...rows] = readFileSync(path, "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((row) =>
    Object.fromEntries(names.map((name, k) => [name, row[k] === "" ? undefined : Number(row[k])])),
  );
}
