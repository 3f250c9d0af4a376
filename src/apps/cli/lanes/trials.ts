// What the self-test's processes do.
import { crc32 } from "../../../runtime/crc32.js";
import { createSimulation } from "../../../simulation/create.js";
import { bytesOf } from "../../../support/bytes.js";
import { TRIALS } from "./trial-configs.js";

const STEPS = 2;

/** A line for each trial, which any changed bit alters. */
export async function printDigests(): Promise<void> {
  for (const config of TRIALS) {
    const sim = await createSimulation(config, { onWarning(): void {} });
    await sim.step(STEPS);
    process.stdout.write(`${crc32(bytesOf(sim.field()))} ${JSON.stringify([sim.time, sim.diagnostics()])}\n`);
    sim.dispose();
  }
}
