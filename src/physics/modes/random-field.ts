// Fields whose waves have given amplitudes and random phases.
import type { Expression } from "../../numerics/expression/graph.js";
import type { RandomWaves } from "../../problem/terms.js";
import * as kernel from "../../runtime/generated/kernels.js";
import type { Address } from "../../runtime/kernels.js";
import { SemilagError } from "../../support/errors.js";
import type { AxisBasis, Slot } from "./axis-basis.js";
import type { Modes } from "./modes.js";
import { checkMultiplier, compile, type Filler, tabulate, withMean } from "./multipliers.js";

/** Waves this far under the strongest are lost in its round-off, and are not worth drawing phases for. */
const NEGLIGIBLE = 1e-17;

/** A spectrum misses the grid if, with the wave numbers so many times as large, it has amplitudes this many times those on it. */
const BEYOND = { stretches: [1.5, 2, 3, 4, 6], excess: 1e6 };

export class RandomField {
  private readonly amplitudes: Address;
  /** The amplitudes of what is measured. */
  private readonly measured: Address;
  private readonly slots: readonly Address[];
  private readonly fillScaled: Filler;
  /** What gives the measured field a root mean square of 1. */
  private unit = Number.NaN;

  /** The field is sized by its own root mean square, or by that of its modes times `gain`. */
  constructor(
    private readonly modes: Modes,
    private readonly waves: RandomWaves,
    gain?: Expression,
  ) {
    const { space } = modes.mesh;
    const { setting, term } = waves;
    const amplitude = term.graph.apply("sqrt", term);
    const table = (of: Expression): Address => {
      const array = tabulate(modes, { setting, term: withMean(of, 0) });
      space.whenOpen((): void =>
        modes.forEach((place: number, x: Slot, y: Slot): void => {
          if (x.weight * y.weight === 0 || x.isShortest || y.isShortest) space.doubles[array / 8 + place] = 0;
        }),
      );
      return array;
    };
    checkMultiplier(modes, { setting, term: withMean(term, 0) }, 0);
    this.amplitudes = table(amplitude);
    this.measured = gain ? table(term.graph.apply("multiply", amplitude, gain)) : this.amplitudes;
    this.fillScaled = compile(modes, withMean(amplitude, 0));
    this.slots = modes.axes.map(
      ({ slots }: AxisBasis): Address =>
        space.table(2 * slots.length, (k: number): number => slots[k >> 1][k & 1 ? "wave" : "index"]),
    );
  }

  /** Refuses a spectrum with no power. */
  start(): void {
    const { mesh, spectrum } = this.modes;
    const { setting } = this.waves;
    if (!Number.isNaN(this.unit)) return;
    const strongest = spectrum.summarize(this.amplitudes).max;
    const { min, max } = spectrum.summarize(this.measured);
    const peak = Math.max(-min, max);
    if (
      peak === 0 ||
      BEYOND.stretches.some((stretch: number): boolean => this.strongestAt(stretch) > BEYOND.excess * strongest)
    ) {
      const [most, least] = [Math.PI / mesh.dx, Math.PI / (mesh.nx * mesh.dx)];
      const message = `${setting} has no power on this grid, whose waves along x have K from ${(least * (mesh.sides[0] === "periodic" ? 2 : 1)).toPrecision(3)} to ${most.toPrecision(3)}. Move or widen the spectrum, or refine the grid.`;
      throw new SemilagError("INVALID_SETTING", message, { setting });
    }
    const { doubles } = mesh.space;
    const least = NEGLIGIBLE * strongest;
    this.modes.forEach((place: number): void => {
      if (doubles[this.amplitudes / 8 + place] < least) doubles[this.amplitudes / 8 + place] = 0;
    });
    this.unit = Math.sqrt(mesh.nodes / spectrum.nodes) / spectrum.rootMeanSquare(this.measured, peak);
  }

  private strongestAt(stretch: number): number {
    const { spectrum } = this.modes;
    const array = spectrum.transient(2);
    this.fillScaled(array, stretch, stretch);
    // Off the grid a spectrum need not be finite.
    const { max } = spectrum.summarize(array);
    return max < Infinity ? max : 0;
  }

  /** Each `draw` has other phases. The modes are multiplied by any `factors`. */
  fill(out: Address, rootMeanSquare: number, draw: number, factors: Address = 0): void {
    const { modes, amplitudes, slots } = this;
    const noise = modes.spectrum.transient();
    kernel.fillNoise(modes.spectrum, {
      out: noise,
      amplitudes,
      slotsX: slots[0],
      slotsY: slots[1],
      seed: this.waves.seed,
      draw,
    });
    modes.synthesize(out, noise, rootMeanSquare * this.unit, factors);
  }
}
