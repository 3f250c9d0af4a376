import { flux } from "./flux/index.js";
import { advective } from "./long-steps/advective.js";
import { largeStep } from "./long-steps/large-step.js";
import { remap } from "./long-steps/remap.js";
import type { MethodDescriptor } from "./method.js";
import { split } from "./split/index.js";

/** The first is the default. */
const TABLE = [flux, advective, largeStep, split, remap] as const;

export type MethodName = (typeof TABLE)[number]["name"];
export type AnalysedMethodName = Extract<(typeof TABLE)[number], { analysis: object }>["name"];
export type KnownMethod = MethodDescriptor<MethodName>;

export const METHODS: readonly KnownMethod[] = TABLE;

/** What a config may give in place of a method's name. src/config/auto.ts then chooses. */
export const AUTO = "auto";
export type MethodChoice = MethodName | typeof AUTO;

/** With no name, the default. That also stands in for `auto`, whose choices all conserve mass as it does. */
export function methodNamed(name: MethodChoice | undefined): KnownMethod {
  return METHODS.find((method: KnownMethod): boolean => method.name === name) ?? METHODS[0];
}

/** The names of the methods, or of those that pass a test. */
export function methodNames(test: (method: KnownMethod) => boolean = Boolean): MethodName[] {
  return METHODS.filter(test).map(({ name }: KnownMethod): MethodName => name);
}

export const METHOD_CHOICES: readonly MethodChoice[] = [...methodNames(), AUTO];
