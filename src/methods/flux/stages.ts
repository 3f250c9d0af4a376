// A quadrature rule's stages, and the sweeps that turn them into every field's fluxes.
import { FeetTally, NEAR, NEAR_SCRATCH, SWEEP_SCRATCH } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { STAGE, SWEPT } from "../../runtime/generated/records.js";
import { type Address, type AddressOf, NO_RECORD } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Struct } from "../../runtime/records.js";
import { Velocity } from "../../runtime/velocity.js";
import type { Field } from "../../state/field.js";
import type { FluxUpdate } from "../flux-update.js";
import type { Transport } from "../method.js";
import type { SchemeRecord } from "../scheme-record.js";

/** Stages in one sweep share its tracing and smoothness indicators, but each may need arrays of its own. */
const STAGES_WITH_ARRAYS = 2;
/** A steady flow stores the feet of more stages than that only within this many doubles. */
const MOST_STORED_DOUBLES = 2 ** 25;

/** A field, with what the method holds for it. */
export interface Carried {
  readonly field: Field;
  readonly scheme: SchemeRecord;
  readonly update: FluxUpdate;
}

interface Stage {
  readonly record: Struct<"Stage">;
  readonly node: number;
  readonly weight: number;
  /** Stored feet are held like a velocity. */
  readonly feet: Velocity | undefined;
}

export class Stages {
  private readonly mesh: Mesh;
  private readonly stages: Stage[] = [];
  private readonly perSweep: number;
  /** In a coupled flow, a sweep's values wait here for their velocities. There is a list for each field. */
  private readonly values: readonly (readonly Address[])[];
  private readonly fields: AddressOf<"Swept">;
  /** In a steady flow the feet depend on the step's length alone, and are traced only when that changes. */
  private readonly storesFeet: boolean;
  private tracedStep = Number.NaN;

  constructor(
    private readonly transport: Transport,
    private readonly carried: readonly Carried[],
  ) {
    const { flow, state, scheme } = transport;
    const { mesh } = state;
    const { nodes, weights } = scheme.rule;
    const count = nodes.length;
    this.mesh = mesh;
    this.perSweep = flow.coupling ? Math.min(count, STAGES_WITH_ARRAYS) : count;
    this.storesFeet = flow.steady && (count <= STAGES_WITH_ARRAYS || 2 * count * mesh.nodes <= MOST_STORED_DOUBLES);
    const length = flow.coupling ? this.perSweep : 0;
    this.values = carried.map((): Address[] => Array.from({ length }, (): Address => mesh.array()));
    this.fields = carried.reduceRight((next: AddressOf<"Swept">, each: Carried, k: number): AddressOf<"Swept"> => {
      const [outA = 0, outB = 0] = this.values[k];
      const links = { scheme: each.scheme.address, fluxes: each.update.address, next };
      return mesh.space.record(SWEPT, { field: each.field.array, outA, outB, ...links }).address;
    }, NO_RECORD);
    mesh.space.needScratch(SWEEP_SCRATCH + (carried.length - 1) * NEAR_SCRATCH);
    for (let k = count - 1; k >= 0; k--) {
      const [node, weight] = [nodes[k], weights[k]];
      const feet = this.storesFeet ? new Velocity(mesh) : undefined;
      const next = (k + 1) % this.perSweep === 0 ? NO_RECORD : (this.stages[0]?.record.address ?? NO_RECORD);
      this.stages.unshift({
        node,
        weight,
        feet,
        record: mesh.space.record(STAGE, { node, weight, next, mayBeFar: 1 }),
      });
    }
  }

  get sweeps(): number {
    return Math.ceil(this.stages.length / this.perSweep);
  }

  /** Finds one sweep's stages of a step of `dt`. In a given flow it adds them to the fluxes too. The fields' halos must be set. */
  sweep(index: number, dt: number): void {
    const { mesh, stages, fields } = this;
    const { flow, forecast } = this.transport;
    // Storing a divergent flow's gains too would take more memory than a cell is allowed.
    if (this.storesFeet && !forecast.motion.divergent && dt !== this.tracedStep) this.storeFeet(dt);
    const first = stages[index * this.perSweep].record.address;
    kernel.sweepFields(mesh, { fields, motion: forecast.motion.address, stages: first });
    flow.coupling?.offer?.(this.values[0]);
  }

  /** In a coupled flow, solves for the velocities of a sweep's stages, once, and adds those stages to every field's fluxes. */
  addCoupled(index: number, dt: number): void {
    const { mesh, stages, values, carried } = this;
    const { coupling } = this.transport.flow;
    if (coupling === undefined) return;
    const [first, source] = [index * this.perSweep, values[this.transport.state.fields.indexOf(coupling.source)]];
    const isPair = first + 1 < stages.length;
    const velocityA = coupling.velocityOf(source[0], 0, stages[first].node * dt).address;
    const velocityB = isPair ? coupling.velocityOf(source[1], 1, stages[first + 1].node * dt).address : velocityA;
    for (let k = 0; k < carried.length; k++)
      kernel.accumulateFluxes(mesh, {
        stageA: values[k][0],
        stageB: values[k][isPair ? 1 : 0],
        weightA: stages[first].weight,
        weightB: isPair ? stages[first + 1].weight : 0,
        velocityA,
        velocityB,
        fluxes: carried[k].update.address,
        isFirst: first === 0,
      });
  }

  private storeFeet(dt: number): void {
    const { mesh } = this;
    for (const { record, node, feet } of this.stages) {
      if (feet === undefined) continue;
      kernel.traceFeet(mesh, { motion: this.transport.forecast.motion.address, node, feet: feet.address });
      record.set("feetX", feet.u);
      record.set("feetY", feet.v);
      record.set("mayBeFar", Number(Math.max(mesh.peak(FeetTally.PeakX), mesh.peak(FeetTally.PeakY)) >= NEAR));
    }
    this.tracedStep = dt;
  }
}
