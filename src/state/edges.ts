// A field's own conditions at the grid's sides, as transport sees them: ghosts that suit a wall, and what comes in at an inlet.
import { diffuses, type EdgeCondition, isUnsteady } from "../problem/terms.js";
import { Condition, OutflowTally, type Side } from "../runtime/generated/constants.js";
import * as kernel from "../runtime/generated/kernels.js";
import type { Address, AddressOf } from "../runtime/kernels.js";
import { type Boundary, Mesh } from "../runtime/mesh.js";
import type { Edges, Field } from "./field.js";
import { Sampler } from "./sampler.js";

/** The shares of a step at which Gauss's rule of two points samples it. */
export const GAUSS: readonly number[] = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];

/** A condition's values at the faces of one side. Every rank has the whole side, so all find the same range and faults. */
class SideValues {
  /** At a step's start, and their mean over it. */
  readonly start: Float64Array;
  readonly mean: Float64Array;
  private readonly line: Mesh;
  private readonly sampler: Sampler;
  private readonly arrays: readonly Address[];
  private isSampled = false;

  constructor(
    mesh: Mesh,
    side: number,
    private readonly edge: EdgeCondition,
  ) {
    const { shape } = mesh;
    const at = (range: readonly number[]): [number, number] => [range[side & 1], range[side & 1]];
    this.line = new Mesh(
      mesh.space,
      side < 2 ? { ...shape, nx: 1, x: at(shape.x) } : { ...shape, ny: 1, y: at(shape.y) },
      0,
    );
    this.sampler = new Sampler(this.line, [{ ...edge, kind: "term" }]);
    this.arrays = [this.line.array()];
    [this.start, this.mean] = [new Float64Array(this.line.nodes), new Float64Array(this.line.nodes)];
  }

  sample(time: number, dt: number): void {
    if (this.isSampled && !isUnsteady(this.edge)) return;
    this.isSampled = true;
    this.add(this.start.fill(0), time, 1);
    this.mean.fill(0);
    for (const share of GAUSS) this.add(this.mean, time + share * dt, 1 / 2);
  }

  private add(values: Float64Array, time: number, weight: number): void {
    const { line, arrays } = this;
    this.sampler.sample(time, arrays);
    for (let k = 0; k < values.length; k++)
      values[k] += weight * line.space.doubles[(arrays[0] + k * (line.stride || 8)) / 8];
  }
}

interface Rule {
  readonly side: Side;
  readonly condition: Condition;
  /** Absent at a free wall, and at an inlet of the background. */
  readonly given: SideValues | undefined;
  /** For each face that is here, in stored units: what the ghosts are made from, and dt times the mean that comes in. */
  readonly values: Address;
  readonly amounts: Address;
}

/** Undefined where the grid's own ghosts will do. */
function conditionAt({ mesh, terms }: Field, boundary: Boundary, side: number): Condition | undefined {
  const kind = terms?.edges[side]?.kind;
  if (boundary === "open") return (kind ?? "diffused") !== "diffused" || terms?.source ? Condition.Inlet : undefined;
  if (kind !== undefined) return kind === "held" ? Condition.Held : Condition.Gradient;
  return boundary === "wall" && mesh.isFreeSlip && !(terms && diffuses(terms)) ? Condition.Free : undefined;
}

class FieldEdges implements Edges {
  readonly hasInlets: boolean;
  readonly replacesBackground: boolean;
  range: readonly [number, number] = [Infinity, -Infinity];
  private readonly mesh: Mesh;

  constructor(
    private readonly field: Field,
    private readonly rules: readonly Rule[],
  ) {
    const inlets = rules.filter(({ condition }: Rule): boolean => condition === Condition.Inlet);
    this.mesh = field.mesh;
    this.hasInlets = inlets.length > 0;
    this.replacesBackground = inlets.some(({ given }: Rule): boolean => given !== undefined);
  }

  sample(time: number, dt: number): void {
    let [low, high] = [Infinity, -Infinity];
    for (const { given, condition } of this.rules) {
      given?.sample(time, dt);
      if (!given || condition === Condition.Gradient) continue;
      for (let k = 0; k < given.start.length; k++) {
        low = Math.min(low, given.start[k], given.mean[k]);
        high = Math.max(high, given.start[k], given.mean[k]);
      }
    }
    this.range = [low, high];
  }

  store(dt: number, added: Address): void {
    const { mesh, field } = this;
    const { reference, scale, background, terms } = field;
    const { doubles } = mesh.space;
    for (const { side, condition, given, values, amounts } of this.rules) {
      const [faces, first, cell] = side < 2 ? [mesh.ny, mesh.firstRow, mesh.dx] : [mesh.nx, 0, mesh.dy];
      for (let k = 0; k < faces && condition !== Condition.Free; k++) {
        const mean = given?.mean[first + k] ?? background;
        let value = condition === Condition.Held ? mean - reference : (mean * cell) / (terms?.diffusion ?? 0);
        if (condition === Condition.Inlet) {
          // The field has had half a step of its source, so what is about to come in must have had it too.
          const [i, j] = side < 2 ? [(side & 1) * (mesh.nx - 1), k] : [k, (side & 1) * (mesh.ny - 1)];
          value = (given?.start[first + k] ?? background) - reference + (added && doubles[mesh.rowIndex(added, j) + i]);
          doubles[amounts / 8 + k] = (dt * (mean - reference)) / scale;
        }
        doubles[values / 8 + k] = value / scale;
      }
    }
  }

  fillEnds(array: Address, axis: "x" | "y", width: number, velocity: AddressOf<"Velocity">): void {
    const { mesh, extent, reference, scale } = this.field;
    for (const { side, condition, values } of this.rules) {
      if (side < 2 !== (axis === "x")) continue;
      for (let k = 0; k < 2 && condition === Condition.Free; k++)
        mesh.space.doubles[values / 8 + k] = (extent[k] - reference) / scale;
      kernel.fillSide(mesh, { array, side, width, condition, values, velocity });
    }
  }

  fillFluxes(
    arrays: readonly Address[],
    width: number,
    fluxes: AddressOf<"Fluxes">,
    velocity: AddressOf<"Velocity">,
  ): void {
    for (const { side, condition, amounts } of this.rules) {
      if (condition !== Condition.Inlet) kernel.matchWallFluxes(this.mesh, { side, width, fluxes, velocity });
      else
        kernel.fillSide(this.mesh, {
          array: arrays[side >> 1],
          side,
          width,
          condition: Condition.InletFlux,
          values: amounts,
          velocity,
        });
    }
  }

  admit(fluxes: AddressOf<"Fluxes">, velocity: AddressOf<"Velocity">): void {
    const { mesh, field } = this;
    if (!this.hasInlets) return;
    mesh.clearTallies();
    for (const { side, condition, amounts } of this.rules)
      if (condition === Condition.Inlet)
        kernel.admitAtSide(mesh, { field: field.array, side, amounts, fluxes, velocity });
    field.addOutflow(mesh.total(OutflowTally.Net));
    mesh.measure(field.array, field.array);
  }
}

/** Gives a field its edges, if it needs any of its own. Call it once the mesh knows whether its walls are free-slip. */
export function attachEdges(field: Field): void {
  const { mesh, terms } = field;
  const rules = mesh.sides.flatMap((boundary: Boundary, side: number): Rule[] => {
    const [condition, edge] = [conditionAt(field, boundary, side), terms?.edges[side]];
    if (condition === undefined) return [];
    const isGiven = edge !== undefined && (edge.kind !== "diffused" || condition === Condition.Gradient);
    const [values, amounts] = [0, 1].map(
      (): Address => mesh.space.reserve(8 * Math.max(2, side < 2 ? mesh.ny : mesh.nx)),
    );
    return [{ side, condition, given: isGiven ? new SideValues(mesh, side, edge) : undefined, values, amounts }];
  });
  if (rules.length > 0) field.edges = new FieldEdges(field, rules);
}
