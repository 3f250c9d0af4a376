// The processes that run one simulation: this one alone or, with --mpi, every rank.
import { constants } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import { RankDriver } from "../cluster/leader.js";
import { Slabs } from "../cluster/slabs.js";
import { checkSame, isAgreed } from "../cluster/team.js";
import { messageOf } from "../errors.js";
import { type Division, WHOLE } from "../simulation/division.js";
import { Driver, type Parts } from "../simulation/driver.js";
import type { Settings } from "../simulation/types.js";
import { passOn, SIGNALS } from "./interrupt.js";
import { launch } from "./launcher.js";
import type { Mpi } from "./mpi.js";
import { note, silence, warn } from "./terminal.js";

/** MPICH's launcher drops output that it has not passed on by the time of an abort. */
const LAST_WORDS_MS = 500;

export interface JobFlags {
  readonly mpi?: boolean;
}

export interface Job {
  readonly isLeader: boolean;
  readonly division: Division;
  /** Refuses what the ranks have not all read alike. */
  checkSame(content: unknown, name: string): void;
  /** Calls `work` in the leader, while any other ranks do their share of it. Then it disposes of the simulation. */
  drive(settings: Settings, parts: Parts, work: (sim: Driver) => Promise<void>): Promise<void>;
}

export const ALONE: Job = {
  isLeader: true,
  division: WHOLE,
  checkSame(): void {},
  async drive(settings: Settings, parts: Parts, work: (sim: Driver) => Promise<void>): Promise<void> {
    const sim = new Driver(settings, parts);
    await work(sim).finally((): void => sim.dispose());
  },
};

export function addMpiOption(command: Command, help: string): Command {
  return command.option("--mpi", `under mpirun or srun: ${help}`);
}

function dividedJob(mpi: Mpi): Job {
  // The others pass a signal on to the first rank, which stops them all at a checkpoint.
  let heard = 0;
  for (const name of mpi.rank > 0 ? SIGNALS : [])
    process.on(name, (): void => {
      heard = constants.signals[name];
    });
  const drive = async (settings: Settings, parts: Parts, work: (sim: Driver) => Promise<void>): Promise<void> => {
    const sim = new RankDriver(settings, parts, mpi);
    if (mpi.rank > 0) return sim.follow((): number => heard).finally((): void => sim.dispose());
    sim.onSignal = passOn;
    try {
      await work(sim);
    } catch (error) {
      if (isAgreed(error)) sim.dismiss();
      throw error;
    } finally {
      sim.dispose();
    }
    sim.dismiss();
  };
  return {
    isLeader: mpi.rank === 0,
    division: new Slabs(mpi, (): number => mpi.cores),
    checkSame: checkSame.bind(undefined, mpi),
    drive,
  };
}

/** Joins MPI if the flag says so, and leaves it however `work` ends. Only the first rank speaks, unless another fails alone. */
export async function withMpi(
  { mpi: isWanted }: JobFlags,
  work: (mpi: Mpi | undefined) => Promise<void>,
): Promise<void> {
  if (!isWanted) {
    const { size = 1, rank } = launch() ?? {};
    if (size > 1 && rank === 0)
      warn(
        `This is one of ${size} processes started together, and each will do the whole job by itself. To share it, add --mpi.`,
      );
    return work(undefined);
  }
  const mpi = await (await import("./mpi.js")).Mpi.join();
  silence(mpi.rank > 0);
  try {
    await work(mpi);
  } catch (error) {
    silence(false);
    if (!isAgreed(error)) {
      note(
        `error: Rank ${mpi.rank} failed: ${messageOf(error)}\nThe job is ending. Its last checkpoint can be resumed.`,
      );
      await sleep(LAST_WORDS_MS);
      mpi.abort(1);
    }
    // If the others gave an exit code too, mpirun might end the first rank before it had said why.
    if (mpi.rank === 0) throw error;
  } finally {
    mpi.leave();
  }
}

export function withJob(flags: JobFlags, work: (job: Job) => Promise<void>): Promise<void> {
  return withMpi(
    flags,
    (mpi: Mpi | undefined): Promise<void> => work(mpi === undefined || mpi.size === 1 ? ALONE : dividedJob(mpi)),
  );
}
