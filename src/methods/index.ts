import { flux } from "./flux/index.js";
import { advective } from "./long-steps/advective.js";
import { largeStep } from "./long-steps/large-step.js";
import type { MethodDescriptor } from "./method.js";
import { split } from "./split.js";

/** The first is the default. */
const TABLE = [flux, advective, largeStep, split] as const;

export type MethodName = (typeof TABLE)[number]["name"];
export type AnalysedMethodName = Extract<(typeof TABLE)[number], { analysis: object }>["name"];
export type KnownMethod = MethodDescriptor<MethodName>;

export const METHODS: readonly KnownMethod[] = TABLE;

/** With no name, the default. */
export function methodNamed(name: MethodName | undefined): KnownMethod {
  return METHODS.find((method: KnownMethod): boolean => method.name === name) ?? METHODS[0];
}

/** The names of the methods, or of those that pass a test. */
export function methodNames(test: (method: KnownMethod) => boolean = Boolean): MethodName[] {
  return METHODS.filter(test).map(({ name }: KnownMethod): MethodName => name);
}
