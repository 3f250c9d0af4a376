import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as library from "../src/index.js";
import { FUNCTIONS } from "../src/numerics/expression/vocabulary.js";
import { blocks, pages, textOf } from "./support/docs.js";
import { failure, root, scratchFolder, semilag } from "./support/helpers.js";

test.each(["js", "toml", "sh", "console"])("there are examples in %s to check", (language) => {
  expect(blocks(language)).not.toEqual([]);
});

test("no command needs single quotes, which cmd lacks, or has mpirun start npx", () => {
  for (const [page, code] of [...blocks("sh"), ...blocks("console")])
    expect(code.replaceAll(/#.*/g, ""), page).not.toMatch(/'|(mpirun|srun).* np[xm] /);
});

test.each(blocks("js"))("a program in %s prints what its comments say (%#)", (_, code) => {
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", code], { cwd: root, encoding: "utf8" });
  expect(output.trimEnd().split("\n")).toEqual(
    [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, expected]) => expected),
  );
});

test.each(blocks("toml"))("a config in %s runs (%#)", (_, code) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "example.toml"), code);
  expect(semilag("run example.toml --no-output", folder)).toMatchObject({ status: 0, stderr: "" });
});

test.each(pages)("links in %s lead somewhere", (page) => {
  for (const [, file, anchor] of textOf(page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)) {
    const target = file === "" ? page : join(dirname(page), file);
    expect(existsSync(join(root, target)), target).toBe(true);
    if (anchor !== "") expect(textOf(target).toLowerCase().replaceAll(" ", "-")).toContain(`#-${anchor}\n`);
  }
});

test("the reference pages name every setting, function, case and export", async () => {
  const namesIn = async (config) =>
    /are (.*)\.$/.exec((await failure(() => library.createSimulation(config))).message)[1].split(", ");
  const sections = ["grid", "velocity", "scheme", "time", "fit"];
  const names = [
    ...FUNCTIONS.keys(),
    ...Object.keys(library.cases),
    ...(await namesIn({ "?": 1 })).filter((name) => !sections.includes(name)),
  ];
  for (const section of sections)
    names.push(...(await namesIn({ [section]: { "?": 1 } })).map((name) => `${section}.${name}`));
  for (const name of names) expect(textOf("docs/config.md")).toContain(`\`${name}\``);
  for (const name of await namesIn({ fields: { dye: { "?": 1 } } }))
    expect(textOf("docs/tracers.md")).toContain(`| \`${name}\``);
  for (const name of Object.keys(library)) expect(textOf("docs/library.md")).toContain(name);
});

test("the table of linear limits is today's", () => {
  const unpadded = textOf("docs/schemes.md").replaceAll(/ +/g, " ");
  const rows = [...unpadded.matchAll(/^\| (\w+) ((?:\| \d+\.\d\d ){11})\|$/gm)];
  expect(rows).toHaveLength(7);
  for (const [, quadrature, cells] of rows) {
    const limits = Array.from({ length: 10 }, (_, k) => library.maxStableCfl({ quadrature, order: k + 1 }));
    expect(cells).toBe(
      [...limits, library.stabilityInterval(quadrature) / Math.PI].map((limit) => `| ${limit.toFixed(2)} `).join(""),
    );
  }
});

test.each(pages)("the source files that %s names exist", (page) => {
  for (const [, path] of textOf(page).matchAll(/`((?:src|tests|assembly|scripts|bench)\/[\w/.-]*)`/g))
    expect(existsSync(join(root, path)), path).toBe(true);
});
