// Long steps sample the field at points, and so miss a layer at an edge that is thinner than a few cells.

import type { Caution, Model } from "../../physics/models/model.js";
import { LayerTally } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";

/** The share of a cell of the data that may run into a wall unremarked. */
const MOST_PILE = 0.2;
/** The fewest cells over which inflow may thin out or thicken by a factor of e. */
const THINNEST_INLET = 5;

export const PILE =
  "field is piling up, at a wall or a sink, and long steps cannot hold such a pile. Use the method flux.";

export class Layers {
  /** About the most that has run into a wall at one place, in units of the field's scale. */
  private pile = 0;

  constructor(
    private readonly mesh: Mesh,
    private readonly field: Field,
    private readonly model: Model,
  ) {}

  keep(keep: CheckpointState): void {
    this.pile = keep("layers.pile", this.pile);
  }

  review(dt: number, caution: Caution): void {
    const { mesh, field, model } = this;
    if (!field.compressed) return;
    mesh.clearTallies();
    kernel.measureLayers(mesh, { field: field.array, velocity: model.wind.address });
    this.pile += dt * mesh.peak(LayerTally.IntoWall);
    if (this.pile > MOST_PILE) caution("pile", PILE);
    if (
      field.inflow !== 0 &&
      mesh.total(LayerTally.InflowSpeed) < THINNEST_INLET * mesh.total(LayerTally.InflowDivergence)
    ) {
      const remedy = "Use the method flux, or a finer grid.";
      caution(
        "inlet",
        `background comes in so slowly that it changes within a few cells, which long steps miss. ${remedy}`,
      );
    }
  }
}
