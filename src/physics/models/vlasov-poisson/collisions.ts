// A species' collisions with itself. assembly/plasma/ has the operators.
import { USES } from "../../../numerics/expression/graph.js";
import { columnOf } from "../../../problem/diagnostics.js";
import type { SpeciesProblem } from "../../../problem/plasma.js";
import {
  COLLISION_ROW_SCRATCH,
  COLLISION_SCRATCH,
  COLLISION_TILE,
  Collision,
} from "../../../runtime/generated/constants.js";
import * as kernel from "../../../runtime/generated/kernels.js";
import type { Address } from "../../../runtime/kernels.js";
import type { Profiles } from "../../../state/flow.js";
import { brief, SemilagError } from "../../../support/errors.js";
import type { Columns } from "../../columns.js";
import { FieldProgram, type FormulaContext } from "../../formulas/field-program.js";
import type { Species } from "./species.js";

/** `rate` times the frequency is what a step must resolve. Long implicit steps undershoot, so they are cut in up to so many pieces. */
const OPERATORS = {
  dougherty: { code: Collision.Dougherty, rate: 1.5, pieces: 4 },
  bgk: { code: Collision.Bgk, rate: 0.5, pieces: 1 },
};
/** In collision times. */
const LONGEST_PIECE = 0.5;
/** A node under this share of a species' peak density may hold only ripples, whose moments mean nothing. */
const THIN = 1e-3;

export class Collisions {
  /** The largest frequency, away from thin nodes. */
  private peak = Number.NaN;
  private readonly program: FieldProgram;
  private readonly frequencies: Address;
  private readonly operator: (typeof OPERATORS)[keyof typeof OPERATORS];

  constructor(
    private readonly species: Species,
    private readonly own: NonNullable<SpeciesProblem["collisions"]>,
    context: FormulaContext,
    private readonly columns: Columns,
  ) {
    const { space, allRows, line } = species.mesh;
    this.operator = OPERATORS[own.operator];
    this.program = new FieldProgram(context, [own.frequency]);
    this.frequencies = line.array();
    space.needScratch(COLLISION_SCRATCH + allRows * COLLISION_ROW_SCRATCH);
  }

  /** As of the latest update. */
  get rate(): number {
    return this.operator.rate * this.peak;
  }

  /** Whether the frequency changes with the time alone, whatever the state. */
  get isGivenInTime(): boolean {
    return (this.own.frequency.term.uses & (USES.t | USES.array)) === USES.t;
  }

  /** Works out the frequency at each node. */
  update(time: number, profilesAt: (time: number) => Profiles): void {
    const { program, frequencies, own } = this;
    const { line } = this.species.mesh;
    if (this.peak >= 0 && (own.frequency.term.uses & (USES.t | USES.array)) === 0) return;
    const profiles = profilesAt(time);
    program.readProfiles(profiles);
    program.run(time, [frequencies]);
    const [values, isThin] = [line.row(frequencies, 0), this.thinNodes(profiles)];
    let peak = 0;
    for (let i = 0; i < values.length; i++) {
      const isSound = values[i] >= 0 && values[i] < Infinity;
      if (!(isSound || isThin[i])) {
        const { setting } = own.frequency;
        const message = `${setting} is ${brief(values[i])} at x = ${brief(line.xAt(i))}, t = ${brief(time)}. It must be finite and not negative: guard it, as in max(0, ...).`;
        throw new SemilagError("INVALID_DATA", message, { setting });
      }
      if (!isSound) values[i] = 0;
      if (!isThin[i]) peak = Math.max(peak, values[i]);
    }
    this.peak = peak;
  }

  apply(values: Address, duration: number): void {
    const { columns, operator } = this;
    const { mesh } = this.species;
    const pieces = Math.max(1, Math.min(operator.pieces, Math.ceil((this.peak * duration) / LONGEST_PIECE)));
    const args = {
      operator: operator.code,
      field: columns.take(values),
      stride: columns.stride,
      columns: columns.count,
      rows: mesh.allRows,
      frequencies: this.frequencies + 8 * columns.first,
      duration: duration / pieces,
    };
    for (let k = 0; k < pieces; k++) kernel.collide(mesh, args, Math.ceil(columns.count / COLLISION_TILE));
    columns.giveBack?.(values);
  }

  /** Marks the nodes where a species whose moments the frequency reads is all but absent, or has no temperature. */
  private thinNodes(profiles: Profiles): boolean[] {
    const isThin: boolean[] = [];
    for (const name of this.program.profiles.keys()) {
      const species = name.slice(0, Math.max(0, name.lastIndexOf("_")));
      if (species === "") continue;
      const [density, temperature] = [
        profiles(columnOf(species, "density")),
        profiles(columnOf(species, "temperature")),
      ];
      const least = THIN * density.reduce((most: number, each: number): number => Math.max(most, each), 0);
      for (let i = 0; i < density.length; i++) isThin[i] ||= density[i] <= least || temperature[i] === 0;
    }
    return isThin;
  }
}
