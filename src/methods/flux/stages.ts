// A quadrature rule's stages, and the sweeps that turn them into fluxes.

import type { QuadratureRule } from "../../numerics/quadrature.js";
import type { Model } from "../../physics/models/model.js";
import { FeetTally, NEAR } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { STAGE } from "../../runtime/generated/records.js";
import { type Address, type AddressOf, NO_RECORD } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Struct } from "../../runtime/records.js";
import { Velocity } from "../../runtime/velocity.js";

/** Stages in one sweep share its tracing and smoothness indicators, but each may need arrays of its own. */
const STAGES_WITH_ARRAYS = 2;
/** A steady flow stores the feet of more stages than that only within this many doubles. */
const MOST_STORED_DOUBLES = 2 ** 25;

interface Stage {
  readonly record: Struct<"Stage">;
  readonly node: number;
  /** Stored feet are held like a velocity. */
  readonly feet: Velocity | undefined;
  readonly out: Address;
}

export class Stages {
  private readonly stages: Stage[] = [];
  private readonly perSweep: number;
  /** In a steady flow the feet depend on the step's length alone, and are traced only when that changes. */
  private readonly storesFeet: boolean;
  private tracedStep = Number.NaN;

  constructor(
    private readonly mesh: Mesh,
    private readonly model: Model,
    { nodes, weights }: QuadratureRule,
  ) {
    const count = nodes.length;
    const isCoupled = model.velocityOf !== undefined;
    this.perSweep = isCoupled ? Math.min(count, STAGES_WITH_ARRAYS) : count;
    this.storesFeet = model.steady && (count <= STAGES_WITH_ARRAYS || 2 * count * mesh.nodes <= MOST_STORED_DOUBLES);
    const outs = Array.from({ length: this.perSweep }, (): Address => (isCoupled ? mesh.array() : 0));
    for (let k = count - 1; k >= 0; k--) {
      const fields = {
        node: nodes[k],
        feet: this.storesFeet ? new Velocity(mesh) : undefined,
        out: outs[k % this.perSweep],
      };
      const next = (k + 1) % this.perSweep === 0 ? NO_RECORD : (this.stages[0]?.record.address ?? NO_RECORD);
      this.stages.unshift({
        ...fields,
        record: mesh.space.record(STAGE, { node: nodes[k], weight: weights[k], out: fields.out, next, mayBeFar: 1 }),
      });
    }
  }

  /** Fills the fluxes for a step of `dt` from `field`, whose halo is set. */
  sumFluxes(scheme: AddressOf<"Scheme">, field: Address, fluxes: AddressOf<"Fluxes">, dt: number): void {
    const { mesh, model, stages } = this;
    // Storing a divergent flow's gains too would take more memory than a cell is allowed.
    if (this.storesFeet && !model.motion.divergent && dt !== this.tracedStep) this.storeFeet(dt);
    for (let k = 0; k < stages.length; k += this.perSweep) {
      const { address } = stages[k].record;
      kernel.sweepStages(mesh, { scheme, field, motion: model.motion.address, stages: address, fluxes });
      if (model.velocityOf === undefined) continue;
      const velocityA = model.velocityOf(stages[k].out, 0);
      const velocityB = k + 1 < stages.length ? model.velocityOf(stages[k + 1].out, 1) : velocityA;
      kernel.accumulateFluxes(mesh, {
        stage: address,
        velocityA: velocityA.address,
        velocityB: velocityB.address,
        fluxes,
        isFirst: k === 0,
      });
    }
  }

  private storeFeet(dt: number): void {
    const { mesh } = this;
    for (const { record, node, feet } of this.stages) {
      if (feet === undefined) continue;
      kernel.traceFeet(mesh, { motion: this.model.motion.address, node, feet: feet.address });
      record.set("feetX", feet.u);
      record.set("feetY", feet.v);
      record.set("mayBeFar", Number(Math.max(mesh.peak(FeetTally.PeakX), mesh.peak(FeetTally.PeakY)) >= NEAR));
    }
    this.tracedStep = dt;
  }
}
