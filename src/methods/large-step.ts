// A conservative step of any length: A + S (C - A), where A is the advective result, C is the flux
// result and S is a Gaussian smoothing. docs/long-steps.md has the analysis.

import type { Problem } from "../config/problem.js";
import type { Field } from "../models/field.js";
import type { Keep } from "../models/keep.js";
import type { Model } from "../models/model.js";
import { smoothingWidth } from "../numerics/large-step.js";
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import { EDGE, STAGE, type StructOf } from "../runtime/records.js";
import type { Velocity } from "../runtime/velocity.js";
import { FluxUpdate } from "./flux-update.js";
import { LongFeet } from "./long-feet.js";
import type { Method } from "./method.js";

export class LargeStepMethod implements Method {
  private readonly feet: LongFeet;
  private readonly update: FluxUpdate;
  private readonly stage: StructOf<typeof STAGE>;
  /** The rule's weights, in the order of its nodes. */
  private readonly weights: readonly number[];
  private readonly gaussian: Address;
  /** C - A, smoothed along x. */
  private readonly difference: Address;

  constructor(
    { scheme }: Problem,
    private readonly mesh: Mesh,
    private readonly field: Field,
    private readonly model: Model,
  ) {
    const { space, nx, allRows } = mesh;
    const { nodes, weights } = scheme.rule;
    const inOrder = [...nodes.keys()].sort((a: number, b: number): number => nodes[a] - nodes[b]);
    this.weights = inOrder.map((k: number): number => weights[k]);
    this.feet = new LongFeet(
      scheme,
      mesh,
      field,
      model,
      inOrder.map((k: number): number => nodes[k]),
    );
    // Sampling a flow uses the transient arrays, and here it goes on while the fluxes are summed.
    this.update = new FluxUpdate(mesh, field, model, scheme, [mesh.array(), mesh.array(), mesh.array()]);
    this.stage = space.record(STAGE, {});
    this.gaussian = space.reserve(8 * (Math.max(nx, allRows) + 1));
    this.difference = mesh.smoothingArray();
    space.needScratch(Math.max(8 * (3 * nx + 16), 12 * allRows));
  }

  keep(keep: Keep): void {
    this.update.keep(keep);
    this.feet.keep(keep);
  }

  step(time: number, dt: number): boolean {
    const { mesh, field, feet, update, gaussian } = this;
    const { space, nx, ny, grid, shape } = mesh;
    const { peakU, peakV } = this.model.motion;
    update.begin(dt);
    if (!feet.carry(time, dt, this.addStage)) return false;
    update.apply(feet.scheme.address, dt);
    const radiusX = space.kernels.gaussianWeights(gaussian, smoothingWidth(dt * peakU), nx, EDGE[shape.boundaryX]);
    space.run("smoothRows", ny, grid, this.difference, field.array, feet.values, gaussian, radiusX);
    const radiusY = space.kernels.gaussianWeights(
      gaussian,
      smoothingWidth(dt * peakV),
      mesh.allRows,
      EDGE[shape.boundaryY],
    );
    mesh.fetchRows(this.difference, radiusY);
    space.run("smoothColumns", ny, grid, field.array, this.difference, feet.values, gaussian, radiusY, mesh.tallies);
    return true;
  }

  private readonly addStage = (stop: number, values: Address, { address }: Velocity): void => {
    const { mesh, stage } = this;
    stage.set("out", values);
    stage.set("weight", this.weights[stop]);
    mesh.space.run(
      "accumulateFluxes",
      mesh.ny,
      mesh.grid,
      stage.address,
      address,
      address,
      this.update.address,
      stop === 0 ? 1 : 0,
    );
  };
}
