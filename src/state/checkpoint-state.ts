/**
 * Passes a value that later steps depend on to or from a checkpoint. Saving returns it as it is, and
 * restoring returns the saved one, so one list serves both. The names are part of the format.
 */
export interface CheckpointState {
  (name: string, value: number): number;
  (name: string, value: boolean): boolean;
}

/** Something that remembers values from step to step. */
export interface Persistent {
  persist(saved: CheckpointState): void;
}
