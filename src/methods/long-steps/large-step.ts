// A conservative step of any length: A + S (C - A), where A is the advective result, C is the flux
// result and S is a Gaussian smoothing. docs/long-steps.md has the analysis.

import { type AxisMode, DEVIATIONS, largeStepFactor, smoothingWidth } from "../../numerics/large-step.js";
import { type Complex, imaginaryIntervalOf } from "../../numerics/stability-function.js";
import { PLASMA_PHASE } from "../../problem/problem.js";
import { describeScheme, type Scheme } from "../../problem/scheme.js";
import { CorrectionTally, MagnitudeTally } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import type { Address } from "../../runtime/kernels.js";
import { type Boundaries, edgeOf, type Mesh } from "../../runtime/mesh.js";
import type { Velocity } from "../../runtime/velocity.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import { FluxUpdate } from "../flux-update.js";
import type { AnalysedDescriptor, Method, SchemeWeights, Transport } from "../method.js";
import { type Carried, Carrier, carriedField } from "./carrier.js";
import { CrossingError, type Reliability } from "./crossing-error.js";
import { LONG_STEPS, planeAnalysis } from "./descriptor.js";

/** The uncertainty in what crossed an edge is smoothed this much more widely than the correction, and then magnified, to cover it. */
const UNCERTAINTY = { width: Math.SQRT2, margin: 2 };
const QUADRATURE: Reliability = { cells: 1, smoothShare: 0.02 };

type Widths = readonly [x: number, y: number];

interface Corrected extends Carried {
  readonly update: FluxUpdate;
  /** Bounds on the error in what crosses open edges, at the nodes beside them, and whether any matters in this step. */
  readonly uncertainty: Address;
  isUncertain: boolean;
}

class LargeStepMethod implements Method {
  private readonly mesh: Mesh;
  private readonly carrier: Carrier<Corrected>;
  /** The rule's weights, in the order of its nodes. */
  private readonly weights: readonly number[];
  private readonly gaussian: Address;
  /** What is being smoothed, once that is done along x. */
  private readonly halfSmoothed: Address;
  private readonly crossingError: CrossingError | undefined;

  constructor(private readonly transport: Transport) {
    const { mesh, fields } = transport.state;
    const { space, nx, allRows } = mesh;
    const { nodes, weights } = transport.scheme.rule;
    const inOrder = [...nodes.keys()].sort((a: number, b: number): number => nodes[a] - nodes[b]);
    this.mesh = mesh;
    this.weights = inOrder.map((k: number): number => weights[k]);
    const all = fields.map(
      (field: Field): Corrected => ({
        ...carriedField(field, transport),
        // Sampling a flow uses the transient arrays, and here it goes on while the fluxes are summed.
        update: new FluxUpdate(field, transport),
        uncertainty: mesh.hasOpenEdge ? mesh.array() : 0,
        isUncertain: false,
      }),
    );
    const stops = inOrder.map((k: number): number => nodes[k]);
    this.carrier = new Carrier(transport, all, stops);
    this.crossingError = mesh.hasOpenEdge ? new CrossingError(transport, QUADRATURE) : undefined;
    this.gaussian = space.reserve(8 * (Math.max(nx, allRows) + 1));
    this.halfSmoothed = mesh.smoothingArray();
    space.needScratch(Math.max(8 * (3 * nx + 16), 12 * allRows));
  }

  get characteristics(): Method["characteristics"] {
    return this.carrier;
  }

  persist(saved: CheckpointState): void {
    for (const { update } of this.carrier.all) update.persist(saved);
    this.carrier.persist(saved);
  }

  longestStep(): number {
    return this.carrier.filter.longestStep();
  }

  step(time: number, dt: number): boolean {
    const { carrier, crossingError } = this;
    const { flow, forecast, state } = this.transport;
    const { peakU, peakV } = forecast.motion;
    const widths = [smoothingWidth(dt * peakU), smoothingWidth(dt * peakV)] as const;
    for (const each of carrier.all) {
      each.update.begin(dt);
      each.isUncertain = Boolean(crossingError?.bound(each.field, dt, each.uncertainty));
    }
    for (const group of carrier.begin()) {
      if (!carrier.carry(group, time, dt, this.addStage)) return false;
      if (crossingError && !flow.steady && !flow.coupling) {
        // The edges need the velocity of the whole step, and not of its last sub-step.
        forecast.startSubStep(time, state.main.array);
        forecast.coverSubStep(dt);
      }
      for (const each of group) this.correct(each, dt, widths);
    }
    return true;
  }

  private correct(each: Corrected, dt: number, widths: Widths): void {
    const { mesh } = this;
    const { field, values, isUncertain } = each;
    each.update.apply(each.scheme.address, dt);
    // Where the quadrature may have miscounted what crossed an edge, A knows better, and the correction is dropped.
    if (isUncertain) this.smooth(each.uncertainty, 0, widths, UNCERTAINTY.width);
    this.smooth(field.array, values, widths, 1);
    kernel.correctField(mesh, {
      field: field.array,
      base: values,
      correction: field.array,
      uncertainty: isUncertain ? each.uncertainty : 0,
      margin: UNCERTAINTY.margin,
    });
    if (isUncertain) field.addOutflow(mesh.total(CorrectionTally.Dropped));
    if (field.compressed)
      field.smeared =
        mesh.peak(CorrectionTally.Peak) * Math.max(1, Math.max(...widths) / mesh.peak(MagnitudeTally.Peak));
    field.measureUpdate();
  }

  /** Replaces an array by its departure from `base`, smoothed. However it is `widened`, the Gaussian is cut off at the same place. */
  private smooth(array: Address, base: Address, [widthX, widthY]: Widths, widened: number): void {
    const { mesh, gaussian, halfSmoothed } = this;
    const { nx, allRows, shape } = mesh;
    const radiusFor = (width: number, count: number, edge: Boundaries): number =>
      Math.min(
        Math.ceil(DEVIATIONS * width),
        kernel.gaussianWeights(mesh, { weights: gaussian, deviation: widened * width, count, edge: edgeOf(edge) }),
      );
    const radiusX = radiusFor(widthX, nx, shape.boundaryX);
    kernel.smoothRows(mesh, { out: halfSmoothed, field: array, base, weights: gaussian, radius: radiusX });
    const radiusY = radiusFor(widthY, allRows, shape.boundaryY);
    mesh.fetchRows(halfSmoothed, radiusY);
    kernel.smoothColumns(mesh, { out: array, source: halfSmoothed, weights: gaussian, radius: radiusY });
  }

  private readonly addStage = ({ update }: Corrected, stop: number, values: Address, { address }: Velocity): void =>
    kernel.accumulateFluxes(this.mesh, {
      stageA: values,
      stageB: values,
      weightA: this.weights[stop],
      weightB: 0,
      velocityA: address,
      velocityB: address,
      fluxes: update.address,
      isFirst: stop === 0,
    });
}

export const largeStep: AnalysedDescriptor<"large-step"> = {
  ...LONG_STEPS,
  name: "large-step",
  conserves: true,
  lacks: ["splitting"],
  preferred: { rank: 2, order: 9, cfl: 16 },
  plasmaPhase: { 2: PLASMA_PHASE, 4: PLASMA_PHASE },
  // Only the longest waves of the reconstruction are kept, and they need no WENO.
  weights: ({ interpolation = "weno", reconstruction = "linear" }: Partial<SchemeWeights>): SchemeWeights => ({
    interpolation,
    reconstruction,
  }),
  caveat: (scheme: Scheme): string | undefined =>
    scheme.quadrature === "gl2" || imaginaryIntervalOf(scheme.rule) > 0
      ? undefined
      : `With large-step, ${describeScheme(scheme)} lets long waves grow slowly. Use gl2.`,
  analysis: planeAnalysis(
    ({ rule, order }: Scheme, modes: readonly AxisMode[]): Complex => largeStepFactor(rule, order, modes),
  ),
  create: (transport: Transport): Method => new LargeStepMethod(transport),
};
