// The surface of `semilag/worker`.
export { SemilagError } from "../../support/errors.js";
export {
  createWorkerSimulation,
  restoreWorkerSimulation,
  type WorkerOptions,
  type WorkerRestoreOptions,
  type WorkerSimulation,
} from "./remote.js";
