// What `scheme.method = "auto"` stands for: the quickest method that can do the problem as it is set, with linear weights of
// high order. docs/auto.md gives the reasons.

import { type KnownMethod, METHODS } from "../methods/index.js";
import type { Preference } from "../methods/method.js";
import type { Axis } from "../problem/axes.js";
import type { PlasmaFeature } from "../problem/plasma.js";
import { WENO_ORDER, type Weights } from "../problem/scheme.js";
import type { ModelTraits } from "../problem/traits.js";
import { SemilagError } from "../support/errors.js";
import { featureLacking, resolveScheme } from "./scheme.js";
import type { SchemeConfig } from "./types.js";

type Candidate = KnownMethod & { readonly preferred: Preference };

/** What only the start of a run can show. */
export interface Findings {
  /** Whether the main field has jumps. That takes passes over it, so it is asked only where it matters. */
  readonly isRough?: () => boolean;
  /** The flow may pile the fields up at a wall or a sink, or brings in what changes from the moment that it enters. */
  readonly needsShortSteps?: boolean;
}

export interface Choice {
  readonly scheme: SchemeConfig;
  readonly cfl: number | undefined;
}

function schemeFor({ name, lacks, preferred }: Candidate, given: SchemeConfig, weights: Weights): SchemeConfig {
  const hasOneKind = lacks.includes("reconstruction");
  const { interpolation = (hasOneKind && given.reconstruction) || weights } = given;
  const { reconstruction = hasOneKind || lacks.includes("clip") ? interpolation : "linear" } = given;
  const isLinear = interpolation === "linear" && reconstruction === "linear";
  const { order = isLinear ? preferred.order : WENO_ORDER, clip = !lacks.includes("clip") } = given;
  return { ...given, method: name, interpolation, reconstruction, order, clip };
}

/** Jumps need WENO in a method that cannot clip, unless the config asks for what WENO lacks. */
function weightsFor({ lacks }: Candidate, { order = WENO_ORDER, clip }: SchemeConfig, { isRough }: Findings): Weights {
  return lacks.includes("clip") && order === WENO_ORDER && clip === undefined && isRough?.() ? "weno" : "linear";
}

/** If no method takes the settings that are given, the error is that of the quickest. */
export function chooseScheme(
  given: SchemeConfig,
  model: ModelTraits,
  axes: readonly Axis[],
  features: readonly PlasmaFeature[],
  findings: Findings,
): Choice {
  const candidates = METHODS.filter(
    (method: KnownMethod): method is Candidate =>
      method.preferred !== undefined && method.solves?.(model) !== false && !featureLacking(method, features),
  ).sort((a: Candidate, b: Candidate): number => a.preferred.rank - b.preferred.rank);
  const short = candidates.filter(
    ({ takesLongSteps }: Candidate): boolean => findings.needsShortSteps === true && !takesLongSteps,
  );
  let refusal: unknown;
  for (const method of [...short, ...candidates]) {
    try {
      const scheme = schemeFor(method, given, short.includes(method) ? "weno" : weightsFor(method, given, findings));
      resolveScheme(scheme, model);
      method.checkAxes?.(axes);
      return { scheme, cfl: method.preferred.cfl };
    } catch (error) {
      if (!(error instanceof SemilagError)) throw error;
      refusal ??= error;
    }
  }
  throw refusal;
}
