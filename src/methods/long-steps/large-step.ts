// A conservative step of any length: A + S (C - A), where A is the advective result, C is the flux
// result and S is a Gaussian smoothing. docs/long-steps.md has the analysis.

import { DEVIATIONS, smoothingWidth } from "../../numerics/large-step.js";
import type { Model } from "../../physics/models/model.js";
import type { Problem } from "../../problem/problem.js";
import { CorrectionTally, MagnitudeTally } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { STAGE } from "../../runtime/generated/records.js";
import type { Address } from "../../runtime/kernels.js";
import { type Boundary, EDGE, type Mesh } from "../../runtime/mesh.js";
import type { Struct } from "../../runtime/records.js";
import type { Velocity } from "../../runtime/velocity.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import { FluxUpdate } from "../flux-update.js";
import type { Method } from "../method.js";
import { Miscounts, type Trust } from "./crossing-error.js";
import { LongFeet } from "./long-feet.js";

/** The doubt about what crossed an edge is smoothed this much more widely than the correction, and then magnified, to cover it. */
const DOUBT = { width: Math.SQRT2, margin: 2 };
const QUADRATURE: Trust = { cells: 1, smoothShare: 0.02 };

export class LargeStepMethod implements Method {
  smeared = 0;
  private readonly feet: LongFeet;
  private readonly update: FluxUpdate;
  private readonly stage: Struct<"Stage">;
  /** The rule's weights, in the order of its nodes. */
  private readonly weights: readonly number[];
  private readonly gaussian: Address;
  /** What is being smoothed, once that is done along x. */
  private readonly halfSmoothed: Address;
  private readonly miscounts: Miscounts | undefined;
  /** Their bounds, at the nodes beside open edges. */
  private readonly doubt: Address;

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
    const stops = inOrder.map((k: number): number => nodes[k]);
    this.feet = new LongFeet(scheme, mesh, field, model, stops);
    this.miscounts = mesh.hasOpenEdge ? new Miscounts(mesh, field, model, QUADRATURE) : undefined;
    this.doubt = mesh.hasOpenEdge ? mesh.array() : 0;
    // Sampling a flow uses the transient arrays, and here it goes on while the fluxes are summed.
    this.update = new FluxUpdate(mesh, field, model, scheme, [mesh.array(), mesh.array(), mesh.array()]);
    this.stage = space.record(STAGE, {});
    this.gaussian = space.reserve(8 * (Math.max(nx, allRows) + 1));
    this.halfSmoothed = mesh.smoothingArray();
    space.needScratch(Math.max(8 * (3 * nx + 16), 12 * allRows));
  }

  keep(keep: CheckpointState): void {
    this.update.keep(keep);
    this.feet.keep(keep);
  }

  longestStep(): number {
    return this.feet.filter.longestStep();
  }

  step(time: number, dt: number): boolean {
    const { mesh, field, model, feet, update, miscounts } = this;
    const { peakU, peakV } = model.motion;
    const widths = [smoothingWidth(dt * peakU), smoothingWidth(dt * peakV)] as const;
    update.begin(dt);
    const doubt = miscounts?.bound(dt, this.doubt) ? this.doubt : 0;
    if (!feet.carry(time, dt, this.addStage)) return false;
    if (miscounts && !model.steady && !model.velocityOf) {
      // The edges need the wind of the whole step, and not of its last sub-step.
      model.velocityAt(time, field.array);
      model.lookAhead(dt);
    }
    update.apply(feet.scheme.address, dt);
    // Where the quadrature may have miscounted what crossed an edge, A knows better, and the correction is dropped.
    if (doubt !== 0) this.smooth(doubt, 0, widths, DOUBT.width);
    this.smooth(field.array, feet.values, widths, 1);
    kernel.correctField(mesh, {
      field: field.array,
      base: feet.values,
      correction: field.array,
      uncertainty: doubt,
      margin: DOUBT.margin,
    });
    if (doubt !== 0) field.addOutflow(mesh.total(CorrectionTally.Dropped));
    if (field.compressed)
      this.smeared =
        mesh.peak(CorrectionTally.Peak) * Math.max(1, Math.max(...widths) / mesh.peak(MagnitudeTally.Peak));
    return true;
  }

  /** Replaces an array by its departure from `base`, smoothed. However it is `widened`, the Gaussian is cut off at the same place. */
  private smooth(array: Address, base: Address, [widthX, widthY]: readonly [number, number], widened: number): void {
    const { mesh, gaussian, halfSmoothed } = this;
    const { nx, allRows, shape } = mesh;
    const radiusFor = (width: number, count: number, edge: Boundary): number =>
      Math.min(
        Math.ceil(DEVIATIONS * width),
        kernel.gaussianWeights(mesh, { weights: gaussian, deviation: widened * width, count, edge: EDGE[edge] }),
      );
    const radiusX = radiusFor(widthX, nx, shape.boundaryX);
    kernel.smoothRows(mesh, { out: halfSmoothed, field: array, base, weights: gaussian, radius: radiusX });
    const radiusY = radiusFor(widthY, allRows, shape.boundaryY);
    mesh.fetchRows(halfSmoothed, radiusY);
    kernel.smoothColumns(mesh, { out: array, source: halfSmoothed, weights: gaussian, radius: radiusY });
  }

  private readonly addStage = (stop: number, values: Address, { address }: Velocity): void => {
    const { mesh, stage } = this;
    stage.set("out", values);
    stage.set("weight", this.weights[stop]);
    kernel.accumulateFluxes(mesh, {
      stage: stage.address,
      velocityA: address,
      velocityB: address,
      fluxes: this.update.address,
      isFirst: stop === 0,
    });
  };
}
