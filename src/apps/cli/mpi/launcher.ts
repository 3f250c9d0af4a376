// Whether this process is one of several that mpirun or srun started.
import { fstatSync } from "node:fs";

/** Each launcher's variables for the count and the rank. Slurm's batch script itself has no count of tasks in a step. */
const VARIABLES = [
  ["OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"],
  ["PMI_SIZE", "PMI_RANK"],
  ["SLURM_STEP_NUM_TASKS", "SLURM_PROCID"],
];

export interface Launch {
  readonly size: number;
  readonly rank: number;
}

export function launch(): Launch | undefined {
  const found = VARIABLES.find(([size]: string[]): boolean => process.env[size] !== undefined);
  return found && { size: Number(process.env[found[0]]), rank: Number(process.env[found[1]]) };
}

/** The socket that MPICH's launcher or srun left open for this process, if it has come through. */
export function launcherSocket(): number | undefined {
  const descriptor = Number(process.env.PMI_FD);
  try {
    return fstatSync(descriptor).isSocket() ? descriptor : undefined;
  } catch {
    return undefined;
  }
}
