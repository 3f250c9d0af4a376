import type { StoredConfig } from "../config/stored-config.js";
import type { Model } from "../physics/models/model.js";
import type { State } from "../state/state.js";
import type { Evaluator, OwnDiagnostics } from "./expressions.js";
import type { Solution } from "./solution.js";
import type { Stepper } from "./stepper.js";
import type { Settings } from "./types.js";

/** What a simulation is made of. */
export interface Parts {
  readonly storedConfig: StoredConfig;
  readonly settings: Settings;
  readonly state: State;
  readonly model: Model;
  readonly stepper: Stepper;
  /** One for each of the state's fields. */
  readonly solutions: readonly Solution[];
  /** The user's diagnostics, if there are any. */
  readonly own: OwnDiagnostics | undefined;
  readonly evaluator: Evaluator;
}
