import type { Diagnostics, Simulation } from "./types.js";

/** Rows in a run, unless an interval is given. */
export const DEFAULT_ROWS = 500;

export interface HistoryRow extends Diagnostics {
  time: number;
  step: number;
}

/** Says when something is to be taken: at the first step to reach each multiple of an interval, and at the end. */
export class Schedule {
  private nextTime = 0;

  /** `lastStep` is that of the last one taken, where a run goes on. */
  constructor(
    private readonly sim: Simulation,
    private readonly interval: number,
    public lastStep = -1,
  ) {
    if (lastStep >= 0) this.passPresent();
  }

  /** If one is due it counts as taken. */
  take(): boolean {
    const { sim } = this;
    if (sim.steps === this.lastStep || (sim.time < this.nextTime && sim.time !== sim.settings.time.end)) return false;
    this.lastStep = sim.steps;
    this.passPresent();
    return true;
  }

  private passPresent(): void {
    const { sim, interval } = this;
    // A step that lands a round-off short of a multiple counts as on it.
    this.nextTime = interval > 0 ? (Math.floor(sim.time / interval + 1e-6) + 1 - 1e-6) * interval : 0;
  }
}

export function rowOf(sim: Simulation): HistoryRow {
  return { time: sim.time, step: sim.steps, ...sim.diagnostics() };
}

/** Diagnostics through a run. They are taken between steps, and never shorten one. */
export class History {
  readonly rows: HistoryRow[] = [];
  private readonly schedule: Schedule;

  constructor(
    private readonly sim: Simulation,
    interval: number = sim.settings.time.end / DEFAULT_ROWS,
  ) {
    this.schedule = new Schedule(sim, interval);
  }

  update(): void {
    if (this.schedule.take()) this.rows.push(rowOf(this.sim));
  }
}

/** The name may be that of one of the user's own diagnostics. */
export function column(rows: readonly HistoryRow[], name: string): number[] {
  return rows.map((row: HistoryRow): number => row[name as keyof HistoryRow] ?? Number.NaN);
}
