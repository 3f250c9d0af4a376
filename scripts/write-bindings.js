// Turns what describe-kernels.js found into the host's TypeScript: a function for each kernel, the records' layouts,
// and the enums and constants. Each is an export of its own, so that a bundle keeps only those that it uses.

/**
 * @typedef {{ kind: "basic" | "enum" | "record", name: string }} ValueType
 * @typedef {{ name: string, type: ValueType }} Parameter
 * @typedef {{ name: string, file: string }} Declared
 * @typedef {Declared & { parameters: Parameter[], result: ValueType }} Kernel
 * @typedef {Declared & { bytes: number, fields: (Parameter & { offset: number, bytes: number })[] }} RecordClass
 * @typedef {object} Description
 * @property {Kernel[]} kernels
 * @property {RecordClass[]} records
 * @property {(Declared & { members: { name: string, value: number }[] })[]} enums
 * @property {(Declared & { value: number })[]} constants
 */

/** It is kept with the compiled kernels, so that the bindings can be written again without compiling. */
export const DESCRIPTION = "build/kernels.json";
/** @type {Record<string, string | undefined>} */
const BASIC_TYPES = { i32: "number", f64: "number", usize: "Address", bool: "boolean", void: "void" };

/** @param {ValueType} type */
function typeText({ kind, name }) {
  const text = kind === "record" ? `AddressOf<"${name}">` : kind === "enum" ? `constants.${name}` : BASIC_TYPES[name];
  if (text === undefined) throw new Error(`The host has no type for the kernels' ${name}.`);
  return text;
}

/** @param {Parameter[]} parameters */
function objectType(parameters) {
  return `{ ${parameters.map(({ name, type }) => `readonly ${name}: ${typeText(type)}`).join("; ")} }`;
}

/**
 * The property of a KernelTarget that gives this parameter, if one does.
 * @param {Parameter} parameter
 * @returns {string | undefined}
 */
function suppliedBy({ name }) {
  if (name === "scratch" || name === "_scratch") return "space.scratch";
  return name === "grid" || name === "tallies" ? name : undefined;
}

/** @param {Kernel} kernel */
function kernelText({ name, file, parameters, result }) {
  const isRange = parameters[0]?.name === "first" && parameters[1]?.name === "last";
  if (isRange && (suppliedBy(parameters[2]) !== "space.scratch" || result.name !== "void"))
    throw new Error(`${name} must take (first, last, scratch) and return nothing, to be shared among threads.`);
  const rest = parameters.slice(isRange ? 2 : 0);
  const named = rest.filter((parameter) => suppliedBy(parameter) === undefined);
  const supplied = rest.map(suppliedBy);
  const hasRows = isRange && supplied.includes("grid");
  const needs = ["space", ...(hasRows ? ["ny"] : []), ...["grid", "tallies"].filter((key) => supplied.includes(key))];
  const signature = [
    `on: Pick<KernelTarget, ${needs.map((key) => `"${key}"`).join(" | ")}>`,
    ...(named.length > 0 ? [`args: ${objectType(named)}`] : []),
    ...(isRange ? [`count: number${hasRows ? " = on.ny" : ""}`] : []),
  ];
  const values = rest.map(({ name, type }, k) =>
    supplied[k] ? `on.${supplied[k]}` : `${type.name === "bool" ? "+" : ""}args.${name}`,
  );
  const call = isRange
    ? `on.space.kernelsOver(count).${name}(0, count, ${values.join(", ")})`
    : `on.space.kernels.${name}(${values.join(", ")})`;
  const body = result.name === "void" ? call : `return ${call}${result.name === "bool" ? " !== 0" : ""}`;
  return `/** See ${file}. */\nexport function ${name}(${signature.join(", ")}): ${typeText(result)} {\n  ${body};\n}`;
}

/** @param {RecordClass} record */
function layoutText({ name, file, bytes, fields }) {
  const firstDouble = fields.find(({ type }) => type.name === "f64")?.offset ?? bytes;
  if (fields.some((field) => field.bytes !== (field.offset < firstDouble ? 4 : 8)))
    throw new Error(`The record ${name} must have its 32-bit fields first, and then only doubles.`);
  const offsets = fields.map((field) => `${field.name}: ${field.offset}`).join(", ");
  const layout = `{ bytes: ${bytes}, firstDouble: ${firstDouble}, offsets: { ${offsets} } }`;
  return `/** See ${file}. */\nexport const ${name.toUpperCase()}: Layout<"${name}"> = ${layout};`;
}

/** @param {Declared[]} declarations */
function checkUnique(declarations) {
  for (const { name, file } of declarations) {
    const other = declarations.find((each) => each.name === name && each.file !== file);
    if (other) throw new Error(`${file} and ${other.file} both export ${name}. Rename one.`);
  }
}

/**
 * @param {Description} description
 * @returns {Record<string, string>} The text of each module, by name.
 */
export function writeBindings({ kernels, records, enums, constants }) {
  checkUnique([...records, ...enums, ...constants]);
  const tallies = enums.map(({ name }) => name).filter((name) => name.endsWith("Tally"));
  const modules = {
    kernels: [
      'import type { Address, AddressOf, KernelTarget } from "../kernels.js";',
      'import type * as constants from "./constants.js";',
      `export type KernelName = ${kernels.map(({ name }) => `"${name}"`).join(" | ")};`,
      ...kernels.map(kernelText),
    ],
    records: [
      'import type { Address, AddressOf } from "../kernels.js";',
      'import type { Layout } from "../records.js";',
      'import type * as constants from "./constants.js";',
      `export interface Records {\n${records.map(({ name, fields }) => `  ${name}: ${objectType(fields)};\n`).join("")}}`,
      ...records.map(layoutText),
    ],
    // This module imports nothing and starts with its constants, or esbuild would not inline them.
    constants: [
      ...constants.map(({ name, file, value }) => `/** See ${file}. */\nexport const ${name}: number = ${value};`),
      ...enums.map(({ name, file, members }) => {
        const list = members.map((member) => `${member.name} = ${member.value}`).join(", ");
        return `/** See ${file}. */\nexport enum ${name} { ${list} }`;
      }),
      `export type Tally = ${tallies.join(" | ")};`,
    ],
  };
  return Object.fromEntries(Object.entries(modules).map(([name, parts]) => [name, `${parts.join("\n\n")}\n`]));
}
