// A velocity is far smoother than the vorticity that induces it. So its forecast and the paths through it, which are
// most of a long step's work, can be made on a coarser grid.

import { MAIN_FIELD } from "../../problem/problem.js";
import type { Scheme } from "../../problem/scheme.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Velocity } from "../../runtime/velocity.js";
import type { CheckpointState } from "../../state/checkpoint-state.js";
import { attachEdges } from "../../state/edges.js";
import type { Field } from "../../state/field.js";
import type { Coupling } from "../../state/flow.js";
import { State } from "../../state/state.js";
import type { Transport } from "../method.js";
import { type Carried, Carrier, carriedField } from "./carrier.js";
import type { Feet } from "./feet.js";
import { Resampler } from "./resampler.js";

/** An axis keeps this share of its nodes. Then no wave that is too short for it comes back as a long one. */
const SHARE = 2 / 3;
const LEAST_NODES = 64;
/** The coarse grid serves while its flow has the energy of the whole to within this share. */
const MOST_ENERGY_GAP = 1e-3;

/** The first size from that share of `nodes` up that the fast transform takes, in whole groups of four rows. */
export function coarseCount(nodes: number): number {
  for (let count = 4 * Math.ceil(Math.max(LEAST_NODES, SHARE * nodes) / 4); count < nodes; count += 4) {
    let rest = count;
    for (const factor of [2, 3, 5]) while (rest % factor === 0) rest /= factor;
    if (rest === 1) return count;
  }
  return nodes;
}

/** The mean square of a velocity. */
function energyOf({ u, v }: Velocity, mesh: Mesh): number {
  return (mesh.summarize(u, 0, mesh.dx).squares + mesh.summarize(v, 0, mesh.dy).squares) / mesh.nodes;
}

export class CoarseFeet {
  private readonly coupling: Coupling;
  private readonly coarse: Transport;
  private readonly carrier: Carrier<Carried>;
  private readonly down: Resampler;
  private readonly up: Resampler;

  constructor({ scheme: fine, state, flow }: Transport, nx: number, ny: number) {
    const scheme: Scheme = { ...fine, interpolation: "linear", order: 5, clip: undefined };
    const mesh = state.mesh.resized(nx, ny);
    const own = new State(mesh, [{ name: MAIN_FIELD, background: 0, limiter: "none" }]);
    this.coupling = flow.coupling as Coupling;
    const induced = (this.coupling as Required<Coupling>).inducedBy(own.main, scheme);
    attachEdges(own.main);
    this.coarse = { scheme, state: own, flow: induced, forecast: induced };
    this.carrier = new Carrier(this.coarse, [carriedField(own.main, this.coarse)], []);
    this.down = new Resampler(state.mesh, mesh);
    this.up = new Resampler(mesh, state.mesh);
  }

  persist(saved: CheckpointState): void {
    const [source] = this.carrier.all;
    source.reach = saved("coarse.reach", source.reach);
  }

  /** Samples the source, and says whether the coarse grid resolves its flow. */
  begin(): boolean {
    const { source } = this.coupling;
    const { state, flow } = this.coarse;
    const field: Field = state.main;
    this.down.apply(field.array, source.array);
    [field.reference, field.scale, field.dataRange] = [source.reference, source.scale, source.extent];
    field.version++;
    const whole = energyOf(this.coupling.induced(), source.mesh);
    return Math.abs(whole - energyOf(flow.now(0), state.mesh)) <= MOST_ENERGY_GAP * whole;
  }

  /** Fills `out` with the feet of the fine grid's nodes. Returns false if the step is too long to trace. */
  trace(time: number, dt: number, longestSubStep: number, out: Feet): boolean {
    const { mesh } = this.coarse.state;
    const { dx, dy } = this.coupling.source.mesh;
    this.carrier.longestSubStep = longestSubStep;
    const feet = this.carrier.traceAlone(time, dt);
    if (feet === undefined) return false;
    this.up.apply(out.u, feet.u, mesh.dx / dx);
    this.up.apply(out.v, feet.v, mesh.dy / dy);
    return true;
  }
}
