import type { Fit } from "../config/problem.js";
import { fitRate, type RateFit } from "../numerics/rate-fit.js";
import type { Diagnostics, Simulation } from "./types.js";

/** Rows in a run, unless an interval is given. */
const DEFAULT_ROWS = 500;

export interface HistoryRow extends Diagnostics {
  time: number;
  step: number;
}

/** Diagnostics through a run. They are taken between steps, and never shorten one. */
export class History {
  private nextTime = 0;
  private lastStep = -1;

  constructor(
    private readonly sim: Simulation,
    private readonly onRow: (row: HistoryRow) => void,
    private readonly interval: number = sim.settings.time.end / DEFAULT_ROWS,
  ) {}

  /** Takes a row if one is due. The end of the run always is. */
  update(): void {
    const { sim, interval } = this;
    if (sim.steps === this.lastStep || (sim.time < this.nextTime && sim.time !== sim.settings.time.end)) return;
    this.lastStep = sim.steps;
    // A step that lands a round-off short of a row's time counts as on it.
    this.nextTime = interval > 0 ? (Math.floor(sim.time / interval + 1e-6) + 1 - 1e-6) * interval : 0;
    this.onRow({ time: sim.time, step: sim.steps, ...sim.diagnostics() });
  }
}

export function column(rows: readonly HistoryRow[], name: keyof HistoryRow): number[] {
  return rows.map((row: HistoryRow): number => row[name] ?? Number.NaN);
}

export function fitHistory(rows: readonly HistoryRow[], { of, window, through }: Fit): RateFit | undefined {
  return fitRate(column(rows, "time"), column(rows, of), window, through);
}
