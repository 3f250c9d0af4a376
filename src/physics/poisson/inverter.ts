// From a vorticity to its velocity, between any walls and by any inversion.
import type { Inversion } from "../../problem/terms.js";
import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Velocity } from "../../runtime/velocity.js";
import { everySide, type ModeSource, type Modes } from "../modes/modes.js";
import { checkMultiplier, squaredWaveNumber, tabulate, withMean } from "../modes/multipliers.js";
import type { PlanePoisson } from "./plane.js";

export interface Inverter {
  /** Sets `velocity` to (psi_y, -psi_x), in cells per unit time, for the source scale * (offset + array). Halos are left alone. */
  solve(array: Address, offset: number, scale: number, velocity: Velocity): void;
  /** Where the source is not the vorticity itself: half the range of the vorticity that it induces. */
  spin?(array: Address, offset: number, scale: number): number;
}

/** psi is zero on every wall, so it is a sum of sines across them. */
class ModalInverter implements Inverter {
  private readonly factors: Address;

  constructor(
    protected readonly modes: Modes,
    { setting, term, isUsual }: Inversion,
  ) {
    const formula = { setting, term: withMean(term, 0) };
    if (!isUsual) checkMultiplier(modes, formula);
    this.factors = tabulate(modes, formula);
    modes.reserveSlopes();
  }

  solve(array: Address, offset: number, scale: number, velocity: Velocity): void {
    const { modes, factors } = this;
    const source = this.modesOf(array, offset);
    modes.synthesize(velocity.u, source, scale / modes.mesh.dx, factors, "y");
    modes.synthesize(velocity.v, source, -scale / modes.mesh.dy, factors, "x");
    velocity.measurePeaks();
  }

  protected modesOf(array: Address, offset: number): Address {
    const { modes } = this;
    // In a periodic box the mean induces nothing, and would only add round-off.
    modes.analyze(modes.spectrum.transient(), array, modes.mesh.isFreeSlip ? offset : 0);
    return modes.spectrum.transient();
  }
}

class GeneralInverter extends ModalInverter {
  private readonly toVorticity: Address;
  private readonly vorticity: Address;

  constructor(modes: Modes, inversion: Inversion) {
    super(modes, inversion);
    const { setting, term } = inversion;
    this.toVorticity = tabulate(modes, {
      setting,
      term: withMean(term.graph.apply("multiply", term, squaredWaveNumber(term.graph)), 0),
    });
    this.vorticity = modes.mesh.array();
  }

  spin(array: Address, offset: number, scale: number): number {
    this.modes.synthesize(this.vorticity, this.modesOf(array, offset), scale, this.toVorticity);
    const { min, max } = this.modes.mesh.summarize(this.vorticity);
    return (max - min) / 2;
  }
}

export function inverterFor(
  mesh: Mesh,
  inversion: Inversion,
  solvers: { readonly modes: ModeSource; poisson(mesh: Mesh): PlanePoisson },
): Inverter {
  if (!inversion.isUsual) return new GeneralInverter(solvers.modes(mesh, everySide(-1)), inversion);
  if (mesh.isFreeSlip) return new ModalInverter(solvers.modes(mesh, everySide(-1)), inversion);
  const poisson = solvers.poisson(mesh);
  return {
    solve: (array: Address, _offset: number, scale: number, velocity: Velocity): void =>
      poisson.solve(array, scale, velocity),
  };
}
