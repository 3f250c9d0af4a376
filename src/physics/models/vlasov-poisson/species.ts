// One species' particles, and their moments over the velocity axis. Rows are velocities.
import type { SpeciesProblem } from "../../../problem/plasma.js";
import type { Address } from "../../../runtime/kernels.js";
import type { Mesh } from "../../../runtime/mesh.js";
import type { Field } from "../../../state/field.js";
import { MOMENTS, type Moments } from "../../moments.js";

/** A node under this share of the densest holds only round-off, and has no velocity or temperature. */
const EMPTY = 1e-12;

export class Species {
  readonly mesh: Mesh;
  readonly own: SpeciesProblem;
  /** The velocity along x at every node, and its largest magnitude, in cells per unit time. */
  readonly speeds: Address;
  readonly topSpeed: number;
  /** Rows of the sums of f, u f and u^2 f, in stored units, as `measure` last left them. */
  readonly moments: Address;
  /** The first of those for the field's own array, as of this version of it. */
  private readonly density: Address;
  private densityVersion = -1;

  constructor(
    readonly field: Field,
    private readonly sums: Moments,
  ) {
    const { mesh } = field;
    [this.mesh, this.own] = [mesh, field.species as SpeciesProblem];
    this.speeds = mesh.array();
    this.topSpeed =
      Math.max(Math.abs(mesh.yAt(-mesh.firstRow)), Math.abs(mesh.yAt(mesh.allRows - 1 - mesh.firstRow))) / mesh.dx;
    this.moments = mesh.rows(MOMENTS);
    this.density = mesh.line.array();
    if (this.own.collisions || this.own.inflow || this.own.source) field.isOnlyCarried = false;
  }

  /** The density that a stored sum down a column stands for. */
  get unit(): number {
    return this.field.scale * this.mesh.dy;
  }

  start(): void {
    const { mesh, field } = this;
    const { halo, reach } = mesh;
    for (let j = -reach; j < mesh.ny + reach; j++) {
      const row = mesh.rowIndex(this.speeds, j);
      mesh.space.doubles.fill(mesh.yAt(j) / mesh.dx, row - halo, row + mesh.nx + halo);
    }
    // The moments need f itself, as a restored field holds it already. A wall stops particles that the field would carry on.
    if (!field.crossesEdges || field.reference !== 0) field.measureFromZero();
    field.crossesEdges = true;
    if (mesh.shape.boundaryY === "wall") field.allowCompression();
    if (field.compressed || this.own.collisions) field.growth = Infinity;
  }

  /** Takes the first `count` moments of `values`, and returns their rows. */
  measure(values: Address, count: number = MOMENTS, blockSums?: Address): Address {
    this.sums.take(values, this.speeds, count, this.moments, blockSums);
    return this.moments;
  }

  /** Over the whole of the field's array: its stored sum, and the root mean squares of v and of v less its mean. */
  totals(): { density: number; speed: number; spread: number } {
    const { line, stride, dx } = this.mesh;
    const moments = this.measure(this.field.array);
    const [density, current, stress] = [0, 1, 2].map((k: number): number => line.summarize(moments + k * stride).sum);
    const rootOf = (mean: number): number => dx * Math.min(this.topSpeed, Math.sqrt(mean) || 0);
    return { density, speed: rootOf(stress / density), spread: rootOf(stress / density - (current / density) ** 2) };
  }

  /** The row of the sums down the columns of the field's array. */
  sumColumns(blockSums?: Address): Address {
    const { field, density } = this;
    if (this.densityVersion !== field.version) this.sums.take(field.array, this.speeds, 1, density, blockSums);
    this.densityVersion = field.version;
    return density;
  }

  /** The density, the mean velocity and the temperature of `values`. They take the place of the moments. */
  describe(values: Address): Float64Array[] {
    const { mesh, own, unit } = this;
    const { dx, shape } = mesh;
    const { min, max } = mesh.line.summarize(this.measure(values));
    const rows = [0, 1, 2].map((k: number): Float64Array => mesh.row(this.moments, k));
    const [density, velocity, temperature] = rows;
    const [slowest, fastest] = shape.y;
    for (let i = 0, least = EMPTY * Math.max(max, -min); i < mesh.nx; i++) {
      const isFilled = density[i] > least;
      const mean = (dx * velocity[i]) / density[i];
      const variance = (dx * dx * temperature[i]) / density[i] - mean * mean;
      // Where values of both signs all but cancel, their moments may be any size.
      velocity[i] = isFilled ? Math.min(fastest, Math.max(slowest, mean)) : 0;
      temperature[i] = isFilled ? own.mass * Math.min((fastest - slowest) ** 2, Math.max(0, variance)) : 0;
      density[i] *= unit;
    }
    return rows;
  }
}
