// Long steps sample the field at points, and so miss a layer at an edge that is thinner than a few cells.

import type { WarnOnce } from "../../physics/models/model.js";
import { LayerTally } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import type { Flow } from "../../state/flow.js";

/** The share of a cell of the data that may run into a wall unremarked. */
const MOST_PILE = 0.2;
/** The fewest cells over which inflow may thin out or thicken by a factor of e. */
const THINNEST_INLET = 5;
/** The share of a cell that a step may spread out from one place. */
const MOST_SMEARED = 0.2;

export class BoundaryLayers {
  /** About the most that has run into a wall at one place, in units of the field's scale. */
  private pile = 0;

  constructor(
    private readonly field: Field,
    private readonly flow: Flow,
  ) {}

  persist(saved: CheckpointState): void {
    this.pile = saved("layers.pile", this.pile);
  }

  review(dt: number, warnOnce: WarnOnce): void {
    const { field, flow } = this;
    const { mesh, name } = field;
    if (!field.compressed) return;
    mesh.clearTallies();
    kernel.measureLayers(mesh, { field: field.array, velocity: flow.upwind.address });
    this.pile += dt * mesh.peak(LayerTally.IntoWall);
    if (this.pile > MOST_PILE || field.smeared > MOST_SMEARED)
      warnOnce(
        `pile of ${name}`,
        `${field.title} is piling up, at a wall or a sink, and long steps cannot hold such a pile. Use the method flux.`,
      );
    if (
      field.inflow !== 0 &&
      mesh.total(LayerTally.InflowSpeed) < THINNEST_INLET * mesh.total(LayerTally.InflowDivergence)
    )
      warnOnce(
        `inlet of ${name}`,
        `background${field.isMain ? "" : ` of ${name}`} comes in so slowly that it changes within a few cells, which long steps miss. Use the method flux, or a finer grid.`,
      );
  }
}
