// The feet of characteristics over a step of any length, as a chain of those of its sub-steps.
import { Content } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import type { Address } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import { Velocity } from "../../runtime/velocity.js";

/** The ghosts that six-point interpolation reads about a foot one node outside. */
export const FEET_HALO = 4;

/** Each node's offset to its foot, held like a velocity. */
export class Feet extends Velocity {
  /** Over a half where the path left through an open edge and came back. Zero if that is not tracked. */
  readonly exits: Address;

  constructor(mesh: Mesh, tracksExits: boolean) {
    super(mesh);
    this.exits = tracksExits ? mesh.array() : 0;
  }

  /** Continues these paths, which are a sub-step's, along those of all the sub-steps before it, if there were any. */
  extend(earlier: Feet | undefined, upwind: Velocity): void {
    const { mesh, exits } = this;
    if (earlier) {
      mesh.fetchForShift(this.peakV, earlier.u, earlier.v, earlier.exits);
      kernel.extendFeet(mesh, { feet: this.address, earlier: earlier.address, exits, earlierExits: earlier.exits });
      this.setPeaks(this.peakU + earlier.peakU, this.peakV + earlier.peakV);
    } else if (exits !== 0) {
      mesh.combine(exits, 0, 0, this.u);
    }
    if (exits !== 0) mesh.fillHalo(exits, FEET_HALO, Content.Field, upwind.address, 1);
    this.fillHalos(FEET_HALO);
  }

  copy(feet: Feet): void {
    this.mesh.combine(this.u, 0, 1, feet.u);
    this.mesh.combine(this.v, 0, 1, feet.v);
    if (this.exits !== 0) this.mesh.combine(this.exits, 0, 1, feet.exits);
    this.setPeaks(feet.peakU, feet.peakV);
    this.fillHalos(FEET_HALO);
  }
}
