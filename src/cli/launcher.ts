// Whether this process is one of several that mpirun or srun started.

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
