// The fastest long step, for a domain with no open edge: each field is interpolated once, and is then given back the mass that it
// has lost or gained. The feet in a vorticity's flow are traced on a coarser grid, where that resolves it.

import { type Axis, isPhaseSpace, PLANE } from "../../problem/axes.js";
import type { ModelTraits } from "../../problem/traits.js";
import { endsOf } from "../../runtime/mesh.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import type { Field } from "../../state/field.js";
import { invalidSetting } from "../../support/errors.js";
import type { Method, MethodDescriptor, Transport } from "../method.js";
import { restoreMass } from "../restore-mass.js";
import { type Carried, Carrier, carriedField } from "./carrier.js";
import { CoarseFeet, coarseCount } from "./coarse-feet.js";
import { interpolationAlone, LONG_STEPS } from "./descriptor.js";

/** A coarse grid with more than this share of the nodes would save no more than it costs. */
const WORTHWHILE_SHARE = 0.7;

class RemapMethod implements Method {
  private readonly carrier: Carrier<Carried>;
  private readonly coarse: CoarseFeet | undefined;

  constructor(private readonly transport: Transport) {
    const { mesh, fields } = transport.state;
    const all = fields.map((field: Field): Carried => carriedField(field, transport));
    this.carrier = new Carrier(transport, all, []);
    const [nx, ny] = [coarseCount(mesh.nx), coarseCount(mesh.allRows)];
    const isWorthwhile = transport.flow.coupling?.inducedBy && nx * ny < WORTHWHILE_SHARE * mesh.nodes;
    this.coarse = isWorthwhile ? new CoarseFeet(transport, nx, ny) : undefined;
  }

  get characteristics(): Method["characteristics"] {
    return this.carrier;
  }

  persist(saved: CheckpointState): void {
    this.carrier.persist(saved);
    if (this.coarse) this.coarse.persist(saved);
    else saved("coarse.reach", Infinity);
  }

  longestStep(): number {
    return this.carrier.filter.longestStep();
  }

  step(time: number, dt: number): boolean {
    const { carrier, coarse } = this;
    const groups = carrier.begin();
    carrier.longestSubStep = this.transport.flow.coupling?.stableSubStep ?? Infinity;
    if (coarse?.begin()) {
      if (!coarse.trace(time, dt, carrier.longestSubStep, carrier.feet)) return false;
      carrier.carryToFeet(dt);
    } else if (!groups.every((group: Carried[]): boolean => carrier.carry(group, time, dt))) return false;
    for (const { field, values } of carrier.all) restoreMass(field, values, this.transport.flow.upwind);
    return true;
  }
}

export const remap: MethodDescriptor<"remap"> = {
  ...LONG_STEPS,
  name: "remap",
  conserves: true,
  needsForecast: false,
  lacks: ["reconstruction", "quadrature", "splitting"],
  solves: ({ axes }: ModelTraits): boolean => !isPhaseSpace(axes),
  checkAxes(axes: readonly Axis[]): void {
    for (const [k, { n, boundary }] of axes.entries())
      if ((k === 0 || n > 1) && endsOf(boundary).includes("open"))
        throw invalidSetting(
          `grid.${PLANE[k].boundary}`,
          boundary,
          'The method remap has no fluxes to count at an open edge. Use "periodic" or "wall", or the method "large-step".',
        );
  },
  weights: interpolationAlone,
  defaultCfl: (): number => 32,
  preferred: { rank: 1, order: 9 },
  create: (transport: Transport): Method => new RemapMethod(transport),
};
