// From Node 24 on, an experimental flag of V8's fuses pairs of the kernels' two-lane operations into AVX2's four lanes.
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import { assumeFusedLanes, canFuseLanes, FUSING_FLAG, fusesLanes } from "../../../runtime/lanes.js";
import { invalidSetting } from "../../../support/errors.js";

const FOR_WORKERS = "semilag fuses lanes";

/** For the end of a line that says how the kernels ran. */
export function describeLanes(): string {
  return fusesLanes() ? ", with four lanes (AVX2)" : "";
}

/** Must come before the kernels compile. */
export async function chooseLanes(): Promise<void> {
  const most = process.env.SEMILAG_LANES || "4";
  if (most !== "2" && most !== "4")
    throw invalidSetting(
      "SEMILAG_LANES",
      most,
      "It must be 2, to turn AVX2 off, or 4, to use it where it passes a test.",
    );
  if (!canFuseLanes()) return;
  const isOn = most === "4" && (await (await import("./verdict.js")).isSafe());
  if (isOn !== fusesLanes())
    process.getBuiltinModule("node:v8").setFlagsFromString(`--${isOn ? "" : "no-"}${FUSING_FLAG}`);
  assumeFusedLanes(isOn);
  setEnvironmentData(FOR_WORKERS, isOn);
}

/** On a thread that compiles kernels of its own. V8's flags hold for it already. */
export function inheritLanes(): void {
  assumeFusedLanes(getEnvironmentData(FOR_WORKERS) === true);
}
