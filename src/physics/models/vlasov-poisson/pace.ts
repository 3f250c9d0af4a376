// The step that resolves every frequency of a plasma. docs/plasma-steps.md lists them.
import { differentiate } from "../../../numerics/expression/derivative.js";
import type { Expression } from "../../../numerics/expression/graph.js";
import type { Problem } from "../../../problem/problem.js";
import { type Formula, isUnsteady } from "../../../problem/terms.js";
import type { CheckpointState } from "../../../state/checkpoint-state.js";
import type { ElectricField } from "./electric.js";
import type { PhaseSpaceFlow } from "./flow.js";
import { type Survey, Timetable } from "./timetable.js";

/** Collisions and sources are resolved up to this many times the other frequencies. Past that the plasma is a fluid. */
const FLUID_RATIO = 20;
/** A fluid's shocks need steps in which a particle of the mean speed crosses a fifth of a cell. This is that over a phase of 0.1. */
const FLUID_CELLS = 2;
/** Where particles are fed in, the density that they will make is not known. So steps start at this share of a whole one, and grow by RAMP times the phase. */
const FIRST_SHARE = 1 / 1024;
const RAMP = 2.5;

export class Pace {
  /** The largest root mean square speed of a species. */
  speed = 0;
  /** How many wavelengths the box holds of the strongest wave. */
  mode = 1;
  /** The fastest rate at which a source feeds on itself. */
  sourceRate = 0;
  private readonly timetables: readonly Timetable[];
  private readonly surveyWell: Survey | undefined;
  private readonly isFed: boolean;
  /** The squares of the frequencies of the lightest particle: in the external field's steepest well, and in the densest background. */
  private well = 0;
  private background = 0;

  constructor(
    { electric, end }: Problem,
    private readonly flows: readonly PhaseSpaceFlow[],
    private readonly field: ElectricField,
  ) {
    const { external, potential = [] } = electric ?? {};
    this.timetables = flows.flatMap(({ species: { mesh, own } }: PhaseSpaceFlow, k: number): Timetable[] => {
      const formulas = [
        own.source,
        own.inflow,
        own.collisions?.frequency,
        ...(k === 0 ? [external, ...potential] : []),
      ];
      const terms = formulas.flatMap((each: Formula | undefined): Expression[] =>
        each && isUnsteady(each) ? [each.term] : [],
      );
      return terms.length > 0 || (k === 0 && external) ? [new Timetable(mesh, terms, end || 1)] : [];
    });
    this.surveyWell = external && this.timetables[0].surveyOf(differentiate(external.term.graph, external.term, "x"));
    this.isFed = flows.some(({ species: { own } }: PhaseSpaceFlow): boolean => Boolean(own.source ?? own.inflow));
  }

  start(): void {
    const { flows, field } = this;
    const ratio = Math.max(
      ...flows.map(({ species: { own } }: PhaseSpaceFlow): number => Math.abs(own.charge / own.mass)),
    );
    this.well = ratio * Math.max(0, ...(this.surveyWell?.(0) ?? []));
    this.background = ratio * Math.abs(field.coupling) * field.backgroundPeak;
  }

  persist(saved: CheckpointState): void {
    this.speed = saved("pace.speed", this.speed);
    this.mode = saved("pace.mode", this.mode);
    this.sourceRate = saved("pace.sourceRate", this.sourceRate);
    for (const [k, each] of this.timetables.entries()) each.lastJump = saved(`pace.lastJump${k}`, each.lastJump);
  }

  /** The fastest oscillation at a time, which a step of any length that is given must resolve too. */
  oscillation(time: number, plasmaFrequency: number): number {
    const { well, background } = this;
    let fastest =
      well + background > 0 ? Math.sqrt(Math.max(plasmaFrequency ** 2, background) + well) : plasmaFrequency;
    for (const each of this.timetables) fastest = Math.max(fastest, each.frequencyAt(time));
    return fastest;
  }

  /** A step from `time` in which nothing turns by more than `phase`. `longest` is that of the CFL rule, and `limit` any other. */
  plan(time: number, plasmaFrequency: number, phase: number, longest: number, limit: number): number {
    const { flows, speed, timetables } = this;
    const { nx, dx } = flows[0].species.mesh;
    const [lowest, finest] = [(2 * Math.PI * speed) / (nx * dx), speed / (FLUID_CELLS * dx)];
    const waves = Math.max(this.oscillation(time, plasmaFrequency), lowest, Math.min(this.mode * lowest, finest));
    let [relaxation, lastJump] = [this.sourceRate, 0];
    for (const { collisions } of flows) relaxation = Math.max(relaxation, collisions?.rate ?? 0);
    const resolved = Math.min(relaxation, Math.max(FLUID_RATIO * waves, finest));
    let dt = Math.min(longest, phase / Math.max(waves, resolved));
    for (const each of timetables) lastJump = Math.max(lastJump, each.lastJump);
    if (this.isFed) dt = Math.min(dt, Math.max(RAMP * phase * (time - lastJump), FIRST_SHARE * dt));
    dt = Math.min(limit, dt);
    for (const each of timetables) dt = each.plan(time, dt, phase);
    return dt;
  }
}
