// Typed calls on the very kernels that a simulation runs.

import { type SchemeRecord, schemeRecord } from "../../methods/scheme-record.js";
import { LinePoisson } from "../../physics/poisson/line.js";
import { PlanePoisson } from "../../physics/poisson/plane.js";
import type { Stencils } from "../../problem/scheme.js";
import {
  BACKWARD,
  Content,
  FORWARD,
  MagnitudeTally,
  NEAR,
  REACH,
  UpdateTally,
} from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { FLUXES, MOTION, STAGE } from "../../runtime/generated/records.js";
import type { Address, AddressOf } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Struct } from "../../runtime/records.js";
import { Velocity } from "../../runtime/velocity.js";
import { RELATIVE_EPSILON, scaleFor } from "../../state/field.js";
import { brief, invalidSetting, SemilagError } from "../../support/errors.js";
import { checkOptions } from "../../support/options.js";
import { Arrays, type Placed } from "./arrays.js";
import type { Kernels, ReconstructOptions, StepFluxes, VelocityArrays } from "./types.js";

/** WENO multiplies a dozen differences together, so data that varies by more or less than this is scaled first. */
const PLAIN_RANGES = [1e-12, 1e12];

const peakOf = ({ min, max }: Placed): number => Math.max(-min, max);

export class GridKernels implements Kernels {
  readonly nx: number;
  readonly ny: number;
  readonly #mesh: Mesh;
  readonly #arrays: Arrays;
  readonly #scheme: SchemeRecord;
  readonly #stage: Struct<"Stage">;
  readonly #fluxes: Struct<"Fluxes">;
  readonly #motion: AddressOf<"Motion">;
  readonly #velocity: Velocity;
  readonly #sides: Uint8Array;
  #plane: PlanePoisson | undefined;
  #line: LinePoisson | undefined;

  constructor(mesh: Mesh, scheme: Stencils) {
    const { space, nx, ny } = mesh;
    [this.nx, this.ny, this.#mesh] = [nx, ny, mesh];
    this.#arrays = new Arrays(mesh);
    this.#scheme = schemeRecord(space, scheme);
    this.#stage = space.record(STAGE, {});
    this.#motion = space.record(MOTION, {}).address;
    this.#velocity = new Velocity(mesh, 0, 0);
    const sideBytes = (ny + 1) * (nx + 4);
    const sides = space.reserve(sideBytes);
    this.#sides = new Uint8Array(space.doubles.buffer, sides, sideBytes);
    this.#fluxes = space.record(FLUXES, { sides, dt: 1 });
  }

  array(): Float64Array {
    return this.#arrays.handOutGrid();
  }

  list(length: number): Float64Array {
    return this.#arrays.handOutList(length);
  }

  index(i: number, j = 0): number {
    if (i >>> 0 === i && j >>> 0 === j && i < this.nx && j < this.ny)
      return this.#arrays.origin + (j * this.#mesh.stride) / 8 + i;
    throw invalidSetting("The node", [i, j], `It must be from [0, 0] to [${this.nx - 1}, ${this.ny - 1}].`);
  }

  interpolate(field: Float64Array, x: Float64Array, y?: Float64Array, out?: Float64Array): Float64Array {
    const count = x?.length;
    const alongX = this.#points(x, "x", count);
    const alongY = this.#isLeftOut(y, "y") ? alongX : this.#points(y as Float64Array, "y", count);
    const result = out ?? new Float64Array(count);
    const values = this.#arrays.list(result, "out", count);
    const [source, scale] = this.#prepared(field, "field");
    kernel.interpolatePoints(
      this.#mesh,
      {
        scheme: this.#scheme.address,
        field: source,
        x: alongX.byteOffset,
        y: alongY.byteOffset,
        out: values.byteOffset,
      },
      count,
    );
    if (values !== result) result.set(values);
    if (scale !== 1) for (let k = 0; k < count; k++) result[k] *= scale;
    return result;
  }

  sweep(field: Float64Array, shiftX: Float64Array, shiftY?: Float64Array, out?: Float64Array): Float64Array {
    const [mesh, arrays, stage] = [this.#mesh, this.#arrays, this.#stage];
    const feet = [arrays.input(shiftX, "shiftX"), this.#alongY(shiftY, "shiftY")];
    const farthest = Math.max(...feet.map(peakOf));
    if (farthest > REACH)
      throw new SemilagError(
        "INVALID_DATA",
        `A foot is ${brief(farthest)} cells from its node, and a sweep reaches ${REACH}. Use interpolate, which reaches any point.`,
      );
    const [source, scale] = this.#prepared(field, "field");
    const target = arrays.target(out, "out", [source, feet[0].address, feet[1].address]);
    stage.set("feetX", feet[0].address);
    stage.set("feetY", feet[1].address);
    stage.set("out", target);
    stage.set("mayBeFar", Number(farthest >= NEAR));
    kernel.sweepStages(mesh, {
      scheme: this.#scheme.address,
      field: source,
      motion: this.#motion,
      stages: stage.address,
      fluxes: this.#fluxes.address,
    });
    return arrays.deliver(target, out, scale);
  }

  reconstruct(flux: Float64Array, options: ReconstructOptions = {}): Float64Array {
    checkOptions(options, "reconstruct", { axis: "string", wind: "number", out: "object" });
    const { axis = "x", wind = 1, out } = options;
    if (axis !== "x" && (axis !== "y" || this.ny === 1))
      throw invalidSetting("axis", axis, `It must be "x"${this.ny === 1 ? " on a line" : ' or "y"'}.`);
    if (Math.abs(wind) !== 1) throw invalidSetting("wind", wind, "It must be 1 or -1.");
    const [mesh, arrays, fluxes] = [this.#mesh, this.#arrays, this.#fluxes];
    const [source, scale, epsilon] = this.#prepared(flux, "flux");
    const target = arrays.target(out, "out", [source]);
    this.#sides.fill(wind > 0 ? FORWARD : BACKWARD);
    this.#setFluxes([source, source, source], [epsilon, epsilon], true);
    kernel.reconstructFaces(mesh, {
      scheme: this.#scheme.address,
      fluxes: fluxes.address,
      velocity: this.#velocity.address,
      out: target,
      alongX: axis === "x",
    });
    return arrays.deliver(target, out, scale);
  }

  update(field: Float64Array, fluxes: StepFluxes): number {
    checkOptions(fluxes, "update", { x: "object", y: "object", u: "object", v: "object", mean: "object" });
    const [mesh, arrays, velocity] = [this.#mesh, this.#arrays, this.#velocity];
    const values = arrays.input(field, "field");
    const [u, v] = [arrays.input(fluxes.u, "u"), this.#alongY(fluxes.v, "v")];
    const parts = [
      arrays.input(fluxes.x, "x"),
      this.#alongY(fluxes.y, "y"),
      fluxes.mean ? arrays.input(fluxes.mean, "mean") : values,
    ];
    if (Math.max(peakOf(u), peakOf(v)) > REACH)
      throw new SemilagError(
        "INVALID_DATA",
        `u or v is over ${REACH} cells a step. Give them in cells per step, and take a shorter step.`,
      );
    const [scale, epsilon] = this.#measure(values);
    // Each array gets ghosts of its own kind, and the field changes as it goes, so none may serve twice.
    const taken = new Set([values.address]);
    const [arrayU, arrayV, ...sources] = [u, v, ...parts].map(({ address }: Placed, k: number): Address => {
      const place = this.#scaled(address, k < 2 ? 1 : scale, `part ${k}`, taken.has(address));
      taken.add(place);
      return place;
    });
    // An overflow must leave the caller's field as it was.
    const mayOverflow = Math.max(...parts.map(peakOf)) / scale > REACH * PLAIN_RANGES[1];
    const target = this.#scaled(values.address, scale, "scaled", mayOverflow);
    velocity.point(arrayU, arrayV);
    velocity.setPeaks(peakOf(u), peakOf(v));
    velocity.fillHalos(mesh.halo);
    mesh.fillEnds(sources[0], "x", mesh.halo, Content.Flux, velocity.address);
    mesh.fillEnds(sources[1], "y", mesh.halo, Content.Flux, velocity.address);
    mesh.fillHalo(sources[2], mesh.halo, Content.Field, velocity.address);
    this.#setFluxes(sources, [epsilon * velocity.peakU ** 2, epsilon * velocity.peakV ** 2], false);
    kernel.updateField(mesh, {
      scheme: this.#scheme.address,
      field: target,
      fluxes: this.#fluxes.address,
      velocity: velocity.address,
    });
    const outflow = scale * mesh.total(UpdateTally.Outflow);
    if (!Number.isFinite(mesh.total(MagnitudeTally.Sum)))
      throw new SemilagError(
        "UNSTABLE",
        "The update overflowed, as the fluxes are vastly larger than the field. Give them as u f and v f, with u and v in cells per step.",
      );
    arrays.deliver(target, field, scale);
    return outflow;
  }

  solvePoisson(source: Float64Array, out?: VelocityArrays): VelocityArrays {
    const [mesh, arrays, velocity] = [this.#mesh, this.#arrays, this.#velocity];
    if (this.ny === 1) throw invalidSetting("ny", 1, "On a line, use solvePoissonLine.");
    this.#needPeriodic("boundaryX", "boundaryY");
    if (out !== undefined && (out?.u === undefined || out.v === undefined || out.u === out.v))
      throw invalidSetting("out", out, "It must be { u, v }, with two arrays.");
    const { address } = arrays.input(source, "source");
    const [u, v] = [arrays.target(out?.u, "u", []), arrays.target(out?.v, "v", [])];
    this.#plane ??= new PlanePoisson(mesh);
    velocity.point(u, v);
    this.#plane.solve(address, 1, velocity, 1, 1);
    return { u: arrays.deliver(u, out?.u), v: arrays.deliver(v, out?.v) };
  }

  solvePoissonLine(density: Float64Array, out: Float64Array = new Float64Array(this.nx)): Float64Array {
    this.#needPeriodic("boundaryX");
    const source = this.#finiteList(density, "density", this.nx);
    const field = this.#arrays.list(out, "out", this.nx);
    this.#line ??= new LinePoisson(this.#mesh);
    this.#line.solve(source.byteOffset, 1, field.byteOffset);
    if (field !== out) out.set(field);
    return out;
  }

  #needPeriodic(...names: ("boundaryX" | "boundaryY")[]): void {
    for (const name of names) {
      const boundary = this.#mesh.shape[name];
      if (boundary !== "periodic")
        throw invalidSetting(
          name,
          boundary,
          'Poisson\'s equation is solved by Fourier series, so it must be "periodic".',
        );
    }
  }

  /** A line has nothing along y. An array in that place is most likely meant as `out`. */
  #isLeftOut(values: Float64Array | undefined, name: string): boolean {
    if (this.ny > 1 || values === undefined) return this.ny === 1;
    throw invalidSetting(name, values, "On a line it must be undefined, as in sweep(field, shiftX, undefined, out).");
  }

  #alongY(values: Float64Array | undefined, name: string): Placed {
    if (!this.#isLeftOut(values, name)) return this.#arrays.input(values as Float64Array, name);
    return { address: this.#arrays.spare(`no ${name}`), min: 0, max: 0 };
  }

  #finiteList(values: Float64Array, name: string, count: number, low = -1e290, high = 1e290): Float64Array {
    const list = this.#arrays.list(values, name, count);
    for (let k = 0; k < count; k++) {
      if (!(values[k] >= low && values[k] <= high))
        throw new SemilagError(
          "INVALID_DATA",
          `${name}[${k}] is ${values[k]}. It must be from ${brief(low)} to ${brief(high)}.`,
          { setting: name },
        );
    }
    if (list !== values) list.set(values);
    return list;
  }

  #points(values: Float64Array, axis: "x" | "y", count: number): Float64Array {
    const { shape } = this.#mesh;
    const [boundary, nodes] = axis === "x" ? [shape.boundaryX, this.nx] : [shape.boundaryY, this.ny];
    return boundary === "periodic"
      ? this.#finiteList(values, axis, count, -1e15, 1e15)
      : this.#finiteList(values, axis, count, -0.5, nodes - 0.5);
  }

  /** The power of two to divide by, and WENO's epsilon after that. */
  #measure(placed: Placed): [scale: number, epsilon: number] {
    const range = placed.max - placed.min || peakOf(placed) || 1;
    const scale = range > PLAIN_RANGES[0] && range < PLAIN_RANGES[1] ? 1 : scaleFor(range);
    return [scale, RELATIVE_EPSILON * (range / scale) ** 2];
  }

  #scaled(address: Address, scale: number, purpose: string, mustCopy: boolean): Address {
    if (scale === 1 && !mustCopy) return address;
    const copy = this.#arrays.spare(purpose);
    this.#mesh.combine(copy, 0, 1 / scale, address);
    return copy;
  }

  /** An array to interpolate or reconstruct. Walls mirror it, and open edges continue it. */
  #prepared(values: Float64Array, name: string): [Address, scale: number, epsilon: number] {
    const [mesh, velocity] = [this.#mesh, this.#velocity];
    const placed = this.#arrays.input(values, name);
    const [scale, epsilon] = this.#measure(placed);
    const address = this.#scaled(placed.address, scale, "scaled", false);
    const range = (placed.max - placed.min) / scale;
    velocity.setPeaks(range, range);
    mesh.fillEnds(
      address,
      "x",
      mesh.halo,
      mesh.shape.boundaryX === "open" ? Content.Velocity : Content.Field,
      velocity.address,
    );
    mesh.fillEnds(
      address,
      "y",
      mesh.halo,
      mesh.shape.boundaryY === "open" ? Content.Velocity : Content.Field,
      velocity.address,
    );
    this.#scheme.set("epsilon", epsilon);
    return [address, scale, epsilon];
  }

  #setFluxes([x, y, mean]: readonly Address[], [epsilonX, epsilonY]: readonly number[], knowsSides: boolean): void {
    const values = { x, y, mean, epsilonX, epsilonY, knowsSidesX: Number(knowsSides), knowsSidesY: Number(knowsSides) };
    for (const name of Object.keys(values) as (keyof typeof values)[]) this.#fluxes.set(name, values[name]);
  }
}
