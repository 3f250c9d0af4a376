// The wasm kernels as an implementation, each called alone. The whole step goes through the public API.

import { resolveScheme } from "../../config/scheme.js";
import { schemeRecord } from "../../methods/scheme-record.js";
import { SampledMotion } from "../../physics/models/transport/motion.js";
import { reserveTwiddles } from "../../physics/poisson/twiddles.js";
import { Content, POINT } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { FLUXES, STAGE } from "../../runtime/generated/records.js";
import type { Address, AddressOf } from "../../runtime/kernels.js";
import { Mesh } from "../../runtime/mesh.js";
import type { Struct } from "../../runtime/records.js";
import { Velocity } from "../../runtime/velocity.js";
import { Workspace } from "../../runtime/workspace.js";
import { createSimulation } from "../../simulation/create.js";
import type { Simulation } from "../../simulation/types.js";
import {
  CFL,
  CHECKED_STEPS,
  EPSILON,
  FLUX_EPSILON,
  HALO,
  type Implementation,
  type KernelProblem,
  problemConfig,
  type Task,
} from "./problem.js";
import { repeating, secondsFor } from "./timing.js";

export class SimdImplementation implements Implementation {
  readonly name = "semilag";
  private readonly space = new Workspace();
  private readonly mesh: Mesh;
  private readonly motion: SampledMotion;
  private readonly field: Address;
  private readonly out: Address;
  private readonly lines: readonly [Address, Address];
  private readonly feet: readonly Velocity[];
  private readonly kernels: Readonly<Record<Exclude<Task, "step">, () => void>>;
  private readonly prepare: () => void;

  private constructor(
    private readonly problem: KernelProblem,
    private readonly sim: Simulation,
  ) {
    const { space } = this;
    const { n } = problem;
    const settings = resolveScheme({});
    const { nodes, weights } = settings.rule;
    const mesh = new Mesh(
      space,
      { nx: n, ny: n, x: [0, n], y: [0, n], boundaryX: "periodic", boundaryY: "periodic" },
      HALO,
    );
    const motion = new SampledMotion(mesh, settings, true);
    const [upwind] = motion.velocities;
    const [field, out] = [mesh.array(), mesh.array()];
    const feet = nodes.map((): Velocity => new Velocity(mesh));
    const stage = (k: number, links: { out?: Address; next?: AddressOf<"Stage"> }): AddressOf<"Stage"> =>
      space.record(STAGE, { feetX: feet[k].u, feetY: feet[k].v, weight: weights[k], ...links }).address;
    const [firstAlone, both] = [stage(0, { out }), stage(0, { next: stage(1, {}) })];
    const ownScheme = schemeRecord(space, settings);
    const scheme = ownScheme.address;
    const [x, y, mean] = [mesh.transient(0), mesh.transient(1), mesh.transient(2)];
    const fluxRecord = (): Struct<"Fluxes"> =>
      space.record(FLUXES, {
        x,
        y,
        mean,
        sides: space.reserve((n + 1) * (n + 4)),
        dt: 1,
        epsilonX: FLUX_EPSILON,
        epsilonY: FLUX_EPSILON,
      });
    const [fluxes, rowFluxes] = [fluxRecord(), fluxRecord()];
    const lines = [space.reserve(8 * n * n), space.reserve(8 * n * n)] as const;
    const twiddles = reserveTwiddles(space, n);
    space.needScratch(n * POINT);
    const trace = (k: number): void =>
      kernel.traceFeet(mesh, { motion: motion.address, node: nodes[k], feet: feet[k].address });
    const sweep = (stages: AddressOf<"Stage">): void =>
      kernel.sweepStages(mesh, { scheme, field, motion: motion.address, stages, fluxes: fluxes.address });
    [this.mesh, this.motion, this.field, this.out, this.feet, this.lines] = [mesh, motion, field, out, feet, lines];
    this.kernels = {
      interpolation: (): void => sweep(firstAlone),
      sweep: (): void => sweep(both),
      reconstruction: (): void =>
        kernel.reconstructFaces(mesh, {
          scheme,
          fluxes: rowFluxes.address,
          velocity: upwind.address,
          out,
          alongX: true,
        }),
      update: (): void => kernel.updateField(mesh, { scheme, field, fluxes: fluxes.address, velocity: upwind.address }),
      tracing: (): void => trace(1),
      fft: (): void => kernel.transformLines(mesh, { size: n, twiddles, from: lines[0], to: lines[1] }, n / 4),
    };
    this.prepare = (): void => {
      ownScheme.set("epsilon", EPSILON);
      for (const k of [0, 1]) trace(k);
      this.kernels.sweep();
      for (const array of [x, y, mean]) mesh.fillHalo(array, HALO, Content.Field);
      // As in any steady flow, the upwind sides are found once.
      this.kernels.reconstruction();
      this.kernels.update();
      for (const record of [fluxes, rowFluxes])
        for (const name of ["knowsSidesX", "knowsSidesY"] as const) record.set(name, 1);
    };
  }

  static async create(problem: KernelProblem): Promise<SimdImplementation> {
    const implementation = new SimdImplementation(problem, await createSimulation(problemConfig(problem.n)));
    const { space, mesh, motion } = implementation;
    await space.open(1, "The benchmark");
    const [upwind] = motion.velocities;
    mesh.write(upwind.u, problem.u);
    mesh.write(upwind.v, problem.v);
    upwind.setPeaks(CFL / 2, CFL / 2);
    upwind.fillHalos(motion.halo);
    motion.cover(1, 1);
    implementation.resetField();
    implementation.prepare();
    return implementation;
  }

  async result(task: Task): Promise<Float64Array> {
    if (task === "step") {
      await this.sim.step(CHECKED_STEPS - this.sim.steps);
      return this.sim.field();
    }
    const { mesh, out, field, feet, lines, problem } = this;
    this.resetField();
    this.kernels[task]();
    if (task === "sweep") mesh.combine(out, 0, 1, mesh.transient(0), 2, mesh.transient(1), 3, mesh.transient(2));
    if (task === "tracing") mesh.combine(out, 0, 1, feet[1].u, 2, feet[1].v);
    if (task === "fft")
      return problem.field.map(
        (_: number, k: number): number => this.space.doubles[lines[1] / 8 + this.placeInLines(k)],
      );
    return mesh.read(task === "update" ? field : out);
  }

  time(task: Task, repeats: number): Promise<number> {
    if (task === "step") return secondsFor((): Promise<void> => this.sim.step(repeats));
    this.resetField();
    return repeating(this.kernels[task])(repeats);
  }

  close(): void {
    this.sim.dispose();
    this.space.close();
  }

  /** A line holds four rows: the first two are one lane's real and imaginary parts. */
  private placeInLines(node: number): number {
    const { n } = this.problem;
    const row = Math.floor(node / n);
    return 4 * ((row >> 2) * n + (node % n)) + 2 * (row & 1) + ((row >> 1) & 1);
  }

  private resetField(): void {
    this.mesh.write(this.field, this.problem.field);
    this.mesh.fillHalo(this.field, HALO, Content.Field);
    this.problem.field.forEach((value: number, k: number): void => {
      this.space.doubles[this.lines[0] / 8 + this.placeInLines(k)] = value;
    });
  }
}
