// A compiler plug-in that writes down what the host must know of the kernels: their signatures, and every exported
// record, enum and numeric constant. write-bindings.js turns that into TypeScript.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import * as compiler from "assemblyscript";
import binaryen from "assemblyscript/binaryen";
import { Transform } from "assemblyscript/transform";
import { DESCRIPTION } from "./write-bindings.js";

/** @typedef {import("./write-bindings.js").Description} Description */
/** @typedef {import("./write-bindings.js").ValueType} ValueType */

/**
 * Types are read as they were written, since the compiler reduces enums and aliases to integers.
 * @param {compiler.TypeNode | null} node
 * @param {compiler.Element} scope
 * @returns {ValueType}
 */
function typeOf(node, scope) {
  if (!(node instanceof compiler.NamedTypeNode)) throw new Error(`${scope.internalName} needs plain, named types.`);
  const name = node.name.identifier.text;
  if (name === "AddressOf") return typeOf(node.typeArguments?.[0] ?? null, scope);
  const element = scope.lookup(name, true);
  if (element instanceof compiler.Enum) return { kind: "enum", name: element.name };
  if (element instanceof compiler.ClassPrototype) return { kind: "record", name: element.name };
  return { kind: "basic", name };
}

/**
 * @param {string} name
 * @param {compiler.FunctionPrototype} kernel
 * @returns {Description["kernels"][number]}
 */
function describeKernel(name, kernel) {
  const { parameters, returnType } = kernel.functionTypeNode;
  return {
    name,
    file: kernel.file.source.normalizedPath,
    parameters: parameters.map((parameter) => ({ name: parameter.name.text, type: typeOf(parameter.type, kernel) })),
    result: typeOf(returnType, kernel),
  };
}

/**
 * @param {compiler.ClassPrototype} prototype
 * @returns {Description["records"][number]}
 */
function describeRecord(prototype) {
  const record = prototype.program.resolver.resolveClass(prototype, null);
  if (record === null) throw new Error(`${prototype.internalName} has no layout.`);
  const fields = [...(record.members?.values() ?? [])].flatMap((member) => {
    const field = member instanceof compiler.PropertyPrototype ? member.instance : null;
    if (!field?.isField) return [];
    const type = typeOf(field.prototype.fieldDeclaration?.type ?? null, prototype);
    return [{ name: field.name, type, offset: field.memoryOffset, bytes: field.type.byteSize }];
  });
  return { name: prototype.name, file: prototype.file.source.normalizedPath, bytes: record.nextMemoryOffset, fields };
}

/**
 * Until the module is optimised, each constant is a global whose initial value the compiler has worked out.
 * @param {compiler.Element} constant
 * @param {binaryen.Module} module
 * @returns {number}
 */
function numberIn(constant, module) {
  const global = module.getGlobal(constant.internalName);
  const info = global ? binaryen.getGlobalInfo(global) : undefined;
  const value = info && !info.mutable ? Reflect.get(binaryen.getExpressionInfo(info.init), "value") : undefined;
  if (typeof value !== "number") throw new Error(`${constant.internalName} is exported, but is no constant number.`);
  return value;
}

export default class DescribeKernels extends Transform {
  /** @type {compiler.File[]} */
  files = [];

  /** @param {compiler.Program} program */
  afterInitialize(program) {
    this.files = [...new Set(program.filesByName.values())];
  }

  /** @param {binaryen.Module} module */
  afterCompile(module) {
    /** @type {Description} */
    const description = { kernels: [], records: [], enums: [], constants: [] };
    for (const { source, exports } of this.files) {
      if (source.isLibrary) continue;
      const file = source.normalizedPath;
      for (const [name, element] of exports ?? []) {
        if (element instanceof compiler.FunctionPrototype && source.sourceKind === compiler.SourceKind.UserEntry) {
          description.kernels.push(describeKernel(name, element));
        } else if (element instanceof compiler.ClassPrototype) {
          description.records.push(describeRecord(element));
        } else if (element instanceof compiler.Enum) {
          const members = [...(element.members?.values() ?? [])].map((member) => ({
            name: member.name,
            value: numberIn(member, module),
          }));
          description.enums.push({ name, file, members });
        } else if (element instanceof compiler.Global) {
          description.constants.push({ name, file, value: numberIn(element, module) });
        }
      }
    }
    mkdirSync(dirname(DESCRIPTION), { recursive: true });
    writeFileSync(DESCRIPTION, JSON.stringify(description));
  }
}
