// The rules of docs/architecture.md, held against the source.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { methodNames } from "../src/methods/index.js";
import { modelNames } from "../src/physics/models/index.js";
import { root } from "./support/helpers.js";

/** From the bottom up. Folders on one level may not import each other. */
const LAYERS = [
  ["support"],
  ["numerics"],
  ["runtime"],
  ["problem"],
  ["state"],
  ["methods", "physics"],
  ["config"],
  ["simulation"],
  ["io"],
  ["post"],
  ["embed"],
  ["apps", "index.ts"],
];

const filesIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .map((path) => String(path).replaceAll("\\", "/"))
    .filter((path) => path.endsWith(".ts") && !/generated|__tests__/.test(path));
const sourcesIn = (folder) =>
  new Map(filesIn(folder).map((path) => [path, readFileSync(join(root, folder, path), "utf8")]));
const sources = sourcesIn("src");

/** Imports of types and lazy ones count too. */
function importsOf(files) {
  return new Map<string, string[]>(
    [...files].map(([path, text]) => [
      path,
      ts
        .preProcessFile(text)
        .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
        .map(({ fileName }) => `${posix.join(posix.dirname(path), fileName).replace(/\.js$/, "")}.ts`),
    ]),
  );
}

const folderOf = (path) => path.split("/")[0];
const levelOf = (path) => LAYERS.findIndex((folders) => folders.includes(folderOf(path)));

function upwardImports(imports) {
  return [...imports].flatMap(([from, targets]) =>
    targets
      .filter((to) => !to.startsWith("..") && folderOf(to) !== folderOf(from) && !(levelOf(to) < levelOf(from)))
      .map((to) => `${from} -> ${to}`),
  );
}

function circlesIn(imports) {
  const [circles, done] = [[], new Set()];
  const visit = (path, trail) => {
    if (trail.includes(path)) circles.push([...trail.slice(trail.indexOf(path)), path].join(" -> "));
    else if (!done.has(path)) for (const next of imports.get(path) ?? []) visit(next, [...trail, path]);
    done.add(path);
  };
  for (const path of imports.keys()) visit(path, []);
  return circles;
}

/** Where one of the names is compared with, switched on, searched for, or made a key. A config that names one asks nothing. */
function questionsIn(text, names) {
  const found = [];
  const visit = (node) => {
    const { parent } = node;
    const isName = ts.isStringLiteral(node) && names.includes(node.text);
    const isAsked =
      isName &&
      ((ts.isBinaryExpression(parent) && /^[!=]==?$/.test(parent.operatorToken.getText())) ||
        ts.isCaseClause(parent) ||
        (ts.isArrayLiteralExpression(parent) && ts.isPropertyAccessExpression(parent.parent)) ||
        (ts.isCallExpression(parent) && /\.(includes|has|startsWith)$/.test(parent.expression.getText())));
    const isLookUp =
      ts.isElementAccessExpression(node) && /\b(model|method)(\.name)?$/.test(node.argumentExpression.getText());
    if (isAsked || isLookUp) found.push((isAsked ? parent : node).getText());
    ts.forEachChild(node, visit);
  };
  ts.forEachChild(ts.createSourceFile("file.ts", text, ts.ScriptTarget.Latest, true), visit);
  return found;
}

test("every file is in a layer, and imports point down", () => {
  expect([...sources.keys()].filter((path) => levelOf(path) < 0)).toEqual([]);
  expect(upwardImports(importsOf(sources))).toEqual([]);
});

test.each(["src", "assembly"])("no files in %s import each other in a circle", (folder) => {
  expect(circlesIn(importsOf(sourcesIn(folder)))).toEqual([]);
});

test("nothing asks which model or method it has", () => {
  const names = [...modelNames(), ...methodNames()];
  expect([...sources].flatMap(([path, text]) => questionsIn(text, names).map((code) => `${path}: ${code}`))).toEqual(
    [],
  );
});

test("a model's or a method's own files are reached only through its table", () => {
  const isOwn = (path) => /^physics\/models\/[^/]+\/|^methods\/(flux\/|long-steps\/|split\.ts)/.test(path);
  // The benchmark times the transport kernels alone.
  const outsiders = [...importsOf(sources)].filter(([from]) => !/^(physics\/models|methods|apps\/bench)\//.test(from));
  expect(outsiders.flatMap(([from, targets]) => targets.filter(isOwn).map((to) => `${from} -> ${to}`))).toEqual([]);
});

test("tests lie in the folders of what they test", () => {
  const folders = filesIn("tests").filter((path) => path.endsWith(".test.ts"));
  expect(folders.filter((path) => !existsSync(join(root, "src", posix.dirname(path))))).toEqual([]);
});

test("these checks find what they look for", () => {
  const imports = importsOf(
    new Map([
      ["state/a.ts", 'import type { B } from "../methods/b.js";'],
      ["methods/b.ts", 'export { c } from "../physics/c.js";'],
      ["physics/c.ts", 'const a = await import("../state/a.js");'],
    ]),
  );
  expect(upwardImports(imports)).toEqual(["state/a.ts -> methods/b.ts", "methods/b.ts -> physics/c.ts"]);
  expect(circlesIn(imports)).toEqual(["state/a.ts -> methods/b.ts -> physics/c.ts -> state/a.ts"]);
  const code = 'if (m !== "euler" || ["flux"].includes(n)) run({ model: "euler" }, NAMES[settings.model]);';
  expect(questionsIn(code, ["euler", "flux"])).toEqual(['m !== "euler"', '["flux"]', "NAMES[settings.model]"]);
});
