// On the worker: the one or two simulations on show, kept at the same time.
import type { SimulationConfig } from "../../../config/types.js";
import { commentedConfig } from "../../../io/commented-config.js";
import { encodeNpy } from "../../../io/formats/npy.js";
import { createSimulation, restoreSimulation } from "../../../simulation/create.js";
import { History, type HistoryRow } from "../../../simulation/history.js";
import type { Settings, Simulation } from "../../../simulation/types.js";
import { SemilagError } from "../../../support/errors.js";
import { SECOND } from "../setup.js";
import { checkPlayable, type Dropped, type DroppedFile, readDropped } from "./dropped.js";

/** The most that one scheme is given to reach the other's time, before the page hears from it. */
const CATCH_UP_MS = 1000;

export interface PaneFrame {
  readonly time: number;
  readonly values: Float64Array;
  readonly steps: number;
  /** Those since the last frame. */
  readonly rows: readonly HistoryRow[];
}

export interface Frame {
  /** The earliest of the panes'. They differ only while one is far slower than the other. */
  readonly time: number;
  /** The length of the latest step, of the pane whose steps are longest. */
  readonly stride: number;
  readonly panes: readonly PaneFrame[];
}

export interface Opening extends Frame {
  readonly settings: readonly Settings[];
}

interface Pane {
  readonly sim: Simulation;
  readonly history: History;
  stride: number;
}

/** Lets an error be shown beside the second pane's own settings. */
function inPane<Result>(pane: number, work: Promise<Result>): Promise<Result> {
  return work.catch((error: unknown): never => {
    if (pane === 0 || !(error instanceof SemilagError)) throw error;
    throw new SemilagError(error.code, error.message, { setting: SECOND + (error.setting ?? "scheme.method") });
  });
}

export class Simulations {
  #panes: Pane[] = [];
  readonly #warn: (message: string) => void;

  constructor(warn: (message: string) => void) {
    this.#warn = warn;
  }

  /** The earlier ones stay if these are refused. */
  async open(configs: readonly SimulationConfig[], checkpoint: Uint8Array | undefined): Promise<Opening> {
    const options = { onWarning: this.#warn };
    const sims: Simulation[] = [];
    try {
      for (const [k, config] of configs.entries()) {
        checkPlayable(config);
        sims.push(
          await inPane(
            k,
            checkpoint
              ? restoreSimulation(checkpoint, { ...options, threads: "auto", end: config.time?.end })
              : createSimulation(config, options),
          ),
        );
      }
    } catch (error) {
      for (const sim of sims) sim.dispose();
      throw error;
    }
    for (const { sim } of this.#panes) sim.dispose();
    this.#panes = sims.map((sim: Simulation): Pane => ({ sim, history: new History(sim), stride: 0 }));
    for (const { history } of this.#panes) history.update();
    return {
      ...this.#frame(),
      settings: sims.map(({ settings }: Simulation): Settings => settings),
    };
  }

  /**
   * Takes at least one step, and more until `target` or until `milliseconds` are spent. The pane with the longer
   * steps takes them whole, as the command would, and the other lands on its times.
   */
  async advance(target: number, milliseconds: number): Promise<Frame> {
    const deadline = performance.now() + milliseconds;
    const reach = ({ sim: { settings } }: Pane): number => ("cfl" in settings.time ? settings.time.cfl : 0);
    const [leader, follower] = this.#panes.toSorted((a: Pane, b: Pane): number => reach(b) - reach(a));
    do {
      if (!(follower?.sim.time < leader.sim.time)) await this.#run(leader, undefined, -Infinity);
      if (follower) await this.#run(follower, leader.sim.time, deadline + CATCH_UP_MS);
    } while (leader.sim.time < Math.min(target, leader.sim.settings.time.end) && performance.now() < deadline);
    return this.#frame();
  }

  checkpoint(): Uint8Array {
    return this.#panes[0].sim.checkpoint();
  }

  npy(): Uint8Array {
    const [{ sim }] = this.#panes;
    return encodeNpy(sim.field(), sim.settings.grid.nx, sim.settings.grid.ny);
  }

  toml(config: SimulationConfig, caveat: string | undefined): string {
    return (caveat === undefined ? "" : `# ${caveat}\n\n`) + commentedConfig(config);
  }

  read(files: readonly DroppedFile[], current: SimulationConfig, fileSettings: string): Promise<Dropped> {
    return readDropped(files, current, fileSettings);
  }

  /** Takes a step, and more until `until` or the `deadline`. */
  async #run(pane: Pane, until: number | undefined, deadline: number): Promise<void> {
    const { sim, history } = pane;
    const [controller, from] = [new AbortController(), sim.time];
    const onProgress = (): void => {
      history.update();
      if (performance.now() > deadline) controller.abort(0);
    };
    const running = sim.run({ until, signal: controller.signal, onProgress }).catch((error: SemilagError): void => {
      if (error.code !== "ABORTED") throw error;
    });
    await inPane(this.#panes.indexOf(pane), running);
    pane.stride = sim.time - from;
  }

  #frame(): Frame {
    const panes = this.#panes.map(
      ({ sim, history }: Pane): PaneFrame => ({
        time: sim.time,
        values: sim.field(),
        steps: sim.steps,
        rows: history.rows.splice(0),
      }),
    );
    const time = Math.min(...panes.map((pane: PaneFrame): number => pane.time));
    return { time, stride: this.#panes[0].stride, panes };
  }
}
