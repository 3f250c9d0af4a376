// Expressions in the wave numbers, worked out for every mode as the workspace opens.
import { type Expression, type Graph, substitute } from "../../numerics/expression/graph.js";
import { ARRAYS, type Formula } from "../../problem/terms.js";
import type { Address } from "../../runtime/kernels.js";
import { Program } from "../../runtime/program.js";
import { brief, SemilagError } from "../../support/errors.js";
import type { Slot } from "./axis-basis.js";
import type { Modes } from "./modes.js";

/** Mirror images of a wave may get multipliers that differ by this share. */
const ROUND_OFF = 1e-9;

export function squaredWaveNumber(graph: Graph): Expression {
  const [kx, ky] = [graph.array(ARRAYS.kx), graph.array(ARRAYS.ky)];
  return graph.apply("add", graph.apply("power", kx, 2), graph.apply("power", ky, 2));
}

/** The same multiplier, except that the mean gets `value`. */
export function withMean(term: Expression, value: number): Expression {
  return term.graph.apply("select", squaredWaveNumber(term.graph), term, value);
}

/** The same, except that it removes the mean if it has no value there, as 1/K has none. */
export function finiteAtMean(term: Expression): Expression {
  const { value } = substitute(term, ({ op, graph }: Expression): Expression | undefined =>
    op === "array" ? graph.constant(0) : undefined,
  );
  return Number.isFinite(value) ? term : withMean(term, 0);
}

/** Fills an array with a term, with each wave number times a factor. It works in the spectrum's first two transients. */
export type Filler = (out: Address, byX?: number, byY?: number) => void;

export function compile(modes: Modes, term: Expression): Filler {
  const { spectrum } = modes;
  const [kx, ky] = [spectrum.transient(0), spectrum.transient(1)];
  const program = new Program(
    spectrum,
    [term],
    new Map([
      [ARRAYS.kx, kx],
      [ARRAYS.ky, ky],
    ]),
  );
  return (out: Address, byX = 1, byY = 1): void => {
    const { doubles } = spectrum.space;
    modes.forEach((place: number, x: Slot, y: Slot): void => {
      doubles[kx / 8 + place] = byX * x.waveNumber;
      doubles[ky / 8 + place] = byY * y.waveNumber;
    });
    program.run(0, [out]);
  };
}

function refusal(setting: string, value: number, x: Slot, y: Slot, remedy: string): SemilagError {
  const message = `${setting} is ${brief(value)} for the wave with kx = ${brief(x.waveNumber)} and ky = ${brief(y.waveNumber)}. ${remedy}`;
  return new SemilagError("INVALID_SETTING", message, { setting });
}

/** Reserves an array that has a term's value for each mode of the grid, and zero in the slots that are padding. */
export function tabulate(modes: Modes, { term, setting }: Formula): Address {
  const { spectrum } = modes;
  const [table, fill] = [spectrum.array(), compile(modes, term)];
  spectrum.space.whenOpen((): void => {
    const { doubles } = spectrum.space;
    fill(table);
    modes.forEach((place: number, x: Slot, y: Slot): void => {
      const value = doubles[table / 8 + place];
      if (!(x.exists && y.exists)) doubles[table / 8 + place] = 0;
      else if (!Number.isFinite(value))
        throw refusal(setting, value, x, y, "That is too large to hold. Choose other units.");
    });
  });
  return table;
}

/** Refuses a user's multiplier that is not finite, or is under `least`, or tells a wave from its mirror image. */
export function checkMultiplier(modes: Modes, { term, setting }: Formula, least = -Infinity): void {
  const { spectrum } = modes;
  const [plain, mirrored, fill] = [spectrum.transient(2), spectrum.transient(3), compile(modes, term)];
  spectrum.space.whenOpen((): void => {
    const { doubles } = spectrum.space;
    fill(plain);
    for (const [sign, name] of [
      [-1, "kx"],
      [1, "ky"],
    ] as const) {
      fill(mirrored, sign, -sign);
      modes.forEach((place: number, x: Slot, y: Slot): void => {
        const [value, image] = [doubles[plain / 8 + place], doubles[mirrored / 8 + place]];
        if (!(x.exists && y.exists)) return;
        if (!Number.isFinite(value))
          throw refusal(
            setting,
            value,
            x,
            y,
            "Its value must be finite for every wave but the mean. Guard it there, as in kx == 0 ? 0 : 1/kx^2.",
          );
        if (value < least)
          throw refusal(setting, value, x, y, "A squared amplitude cannot be negative. Use max(0, ...), or square it.");
        if (!(Math.abs(value - image) <= ROUND_OFF * Math.abs(value)))
          throw refusal(
            setting,
            value,
            x,
            y,
            `It is ${brief(image)} when ${name} changes sign, and must be even. Use K, abs(${name}) or ${name}^2; in a source, dx() and dy() give the odd powers.`,
          );
      });
    }
  });
}
