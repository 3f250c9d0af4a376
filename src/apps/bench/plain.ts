// The same scheme in plain JavaScript on typed arrays, with the same savings where they carry over.
import FFT from "fft.js";
import { gaussLegendre } from "../../numerics/quadrature.js";
import {
  CHECKED_STEPS,
  EPSILON,
  FLUX_EPSILON,
  HALO,
  type Implementation,
  type KernelProblem,
  type Task,
} from "./problem.js";
import { repeating } from "./timing.js";

const PREPARED = 7;
const { nodes: NODES } = gaussLegendre(2);

/** Writes the centre parabola, and the outer ones' trust and pull, as assembly/interpolation/near.ts does. */
function prepare(
  out: Float64Array,
  at: number,
  a: number,
  b: number,
  c: number,
  d: number,
  e: number,
  epsilon: number,
): void {
  const behind = c - b;
  const ahead = d - c;
  const leftCurve = behind - (b - a);
  const curve = ahead - behind;
  const rightCurve = e - d - ahead;
  const leftRough = leftCurve * ((4 / 3) * leftCurve + behind) + behind * behind + epsilon;
  const rough = (4 / 3) * curve * curve + behind * ahead + epsilon;
  const rightRough = rightCurve * ((4 / 3) * rightCurve - ahead) + ahead * ahead + epsilon;
  const left = (rough * rough) / (leftRough * leftRough);
  const right = (rough * rough) / (rightRough * rightRough);
  out[at] = c;
  out[at + 1] = (behind + ahead) / 2;
  out[at + 2] = curve / 2;
  out[at + 3] = left;
  out[at + 4] = right;
  out[at + 5] = (left * (leftCurve - curve)) / 2;
  out[at + 6] = (right * (rightCurve - curve)) / 2;
}

function blend(p: Float64Array, at: number, s: number): number {
  const left = (s - 1) * (s - 2);
  const right = (s + 1) * (s + 2);
  const pull = left * (s + 1) * p[at + 5] + right * (s - 1) * p[at + 6];
  return p[at] + s * (p[at + 1] + s * p[at + 2] + pull / (left * p[at + 3] + (12 - left - right) + right * p[at + 4]));
}

export class PlainImplementation implements Implementation {
  readonly name = "JavaScript";
  private readonly n: number;
  private readonly width: number;
  private readonly field: Float64Array;
  private readonly out: Float64Array;
  /** Each of these has an array for each axis. */
  private readonly velocity: Float64Array[];
  private readonly fluxes: Float64Array[];
  private readonly faces: Float64Array[];
  private readonly feet: Float64Array[][];
  private readonly series: Float64Array[][];
  private readonly mean: Float64Array;
  private readonly prepared: Float64Array;
  private readonly column = new Float64Array(5 + PREPARED);
  private readonly fft: FFT;
  private readonly lines: Float64Array[];

  constructor(private readonly problem: KernelProblem) {
    const { n } = problem;
    this.n = n;
    this.width = n + 2 * HALO;
    const array = (): Float64Array => new Float64Array(this.width ** 2);
    const vector = (): Float64Array[] => [array(), array()];
    [this.field, this.out, this.mean] = [array(), array(), array()];
    [this.velocity, this.fluxes, this.faces] = [vector(), vector(), vector()];
    this.feet = [vector(), vector()];
    this.series = [this.velocity, vector(), vector(), vector()];
    this.prepared = new Float64Array(5 * PREPARED * n);
    this.fft = new FFT(n);
    this.lines = [new Float64Array(2 * n), new Float64Array(2 * n)];
    this.load(this.velocity[0], problem.u);
    this.load(this.velocity[1], problem.v);
    for (const stage of [0, 1]) this.trace(stage);
  }

  async result(task: Task): Promise<Float64Array> {
    const { n, fluxes, feet, mean } = this;
    this.reset();
    for (let k = 0; k < (task === "step" ? CHECKED_STEPS : 1); k++) this.perform(task);
    const valueAt = (k: number): number => {
      if (task === "sweep") return fluxes[0][k] + 2 * fluxes[1][k] + 3 * mean[k];
      if (task === "tracing") return feet[1][0][k] + 2 * feet[1][1][k];
      if (task === "reconstruction") return this.faces[0][k];
      return task === "update" || task === "step" ? this.field[k] : this.out[k];
    };
    return this.problem.field.map((_: number, k: number): number =>
      valueAt(this.rowStart(Math.floor(k / n)) + (k % n)),
    );
  }

  time(task: Task, repeats: number): Promise<number> {
    this.reset();
    return repeating((): void => this.perform(task))(repeats);
  }

  close(): void {}

  private perform(task: Task): void {
    if (task === "interpolation" || task === "sweep") this.sweep(task === "sweep");
    else if (task === "reconstruction") this.reconstruct(0);
    else if (task === "update") this.update();
    else if (task === "tracing") this.trace(1);
    else if (task === "fft") this.transformRows();
    else {
      this.findFluxes();
      this.update();
    }
  }

  private reset(): void {
    this.load(this.field, this.problem.field);
    this.findFluxes();
  }

  private findFluxes(): void {
    this.wrap(this.field);
    this.sweep(true);
    for (const array of [...this.fluxes, this.mean]) this.wrap(array);
  }

  private rowStart(j: number): number {
    return (j + HALO) * this.width + HALO;
  }

  private load(array: Float64Array, values: Float64Array): void {
    for (let j = 0; j < this.n; j++) array.set(values.subarray(j * this.n, (j + 1) * this.n), this.rowStart(j));
    this.wrap(array);
  }

  private wrap(array: Float64Array): void {
    const { n, width } = this;
    for (let j = 0, row = this.rowStart(0); j < n; j++, row += width) {
      array.copyWithin(row - HALO, row + n - HALO, row + n).copyWithin(row + n, row, row + HALO);
    }
    array.copyWithin(0, n * width, (n + HALO) * width).copyWithin((n + HALO) * width, HALO * width, 2 * HALO * width);
  }

  /** In a steady flow, k b_k = -W . grad b_(k-1). */
  private trace(stage: number): void {
    const { n, width, series } = this;
    const [u, v] = this.velocity;
    for (const axis of [0, 1]) {
      for (let order = 2; order <= 4; order++) {
        const [b, next, margin] = [series[order - 2][axis], series[order - 1][axis], 4 - order];
        const [near, far] = order === 2 ? [-2 / 3 / order, 1 / 12 / order] : [-1 / 2 / order, 0];
        for (let j = -margin; j < n + margin; j++) {
          for (let k = this.rowStart(j) - margin, end = k + n + 2 * margin; k < end; k++) {
            next[k] = near * (u[k] * (b[k + 1] - b[k - 1]) + v[k] * (b[k + width] - b[k - width]));
            if (order === 2)
              next[k] += far * (u[k] * (b[k + 2] - b[k - 2]) + v[k] * (b[k + 2 * width] - b[k - 2 * width]));
          }
        }
      }
      const [b1, b2, b3, b4] = series.map((term: Float64Array[]): Float64Array => term[axis]);
      const [feet, s] = [this.feet[stage][axis], NODES[stage]];
      for (let k = this.rowStart(0); k < this.rowStart(n); k++)
        feet[k] = -s * (b1[k] + s * (b2[k] + s * (b3[k] + s * b4[k])));
    }
  }

  private valueAtFoot(i: number, j: number, s: number, r: number): number {
    const { n, prepared, column } = this;
    for (let row = 0; row < 5; row++) column[row] = blend(prepared, (((j + 3 + row) % 5) * n + i) * PREPARED, s);
    prepare(column, 5, column[0], column[1], column[2], column[3], column[4], EPSILON);
    return blend(column, 5, r);
  }

  private sweep(toFluxes: boolean): void {
    const { n, field: f, prepared, mean, out } = this;
    const [[xA, yA], [xB, yB]] = this.feet;
    const [[u, v], [fluxX, fluxY]] = [this.velocity, this.fluxes];
    for (let j = -4; j < n; j++) {
      for (let i = 0, k = this.rowStart(j + 2); i < n; i++, k++) {
        prepare(prepared, (((j + 7) % 5) * n + i) * PREPARED, f[k - 2], f[k - 1], f[k], f[k + 1], f[k + 2], EPSILON);
      }
      for (let i = 0, k = this.rowStart(j); i < n && j >= 0; i++, k++) {
        out[k] = this.valueAtFoot(i, j, xA[k], yA[k]);
        if (!toFluxes) continue;
        mean[k] = (out[k] + this.valueAtFoot(i, j, xB[k], yB[k])) / 2;
        fluxX[k] = u[k] * mean[k];
        fluxY[k] = v[k] * mean[k];
      }
    }
  }

  /** Rotation never changes a speed's sign along its own axis, so plain upwinding is the whole scheme. */
  private reconstruct(axis: number): void {
    const { n, column: p } = this;
    const [flux, speed, faces, step] = [
      this.fluxes[axis],
      this.velocity[axis],
      this.faces[axis],
      axis === 0 ? 1 : this.width,
    ];
    for (let j = -axis; j < n; j++) {
      for (let k = this.rowStart(j) - 1 + axis, end = this.rowStart(j) + n; k < end; k++) {
        const down = speed[k] < 0 ? -step : step;
        const c = speed[k] < 0 ? k + step : k;
        prepare(p, 0, flux[c - 2 * down], flux[c - down], flux[c], flux[c + down], flux[c + 2 * down], FLUX_EPSILON);
        faces[k] = p[0] + p[1] / 2 + (p[2] + (4 * p[5] - 6 * p[6]) / (p[3] + 6 + 3 * p[4])) / 6;
      }
    }
  }

  private update(): void {
    const { n, width, field } = this;
    const [alongX, alongY] = this.faces;
    this.reconstruct(0);
    this.reconstruct(1);
    for (let j = 0; j < n; j++) {
      for (let k = this.rowStart(j), end = k + n; k < end; k++) {
        const value = field[k] - (alongX[k] - alongX[k - 1] + alongY[k] - alongY[k - width]);
        field[k] = Math.abs(value) < 1e-60 ? 0 : value;
      }
    }
  }

  private transformRows(): void {
    const { n, width, field, out } = this;
    const [line, modes] = this.lines;
    for (let j = 0; j < n; j += 2) {
      const row = this.rowStart(j);
      for (let k = 0; k < 2 * n; k++) line[k] = field[row + (k >> 1) + (k & 1) * width];
      this.fft.transform(modes, line);
      for (let k = 0; k < 2 * n; k++) out[row + (k >> 1) + (k & 1) * width] = modes[k];
    }
  }
}
