// What an earlier sweep left in one run's folder.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { essenceOf } from "../../../config/file-reference.js";
import { parseConfig } from "../../../io/config-text.js";
import { openCheckpoint } from "../../../simulation/checkpoint/format.js";
import type { ByteSource } from "../../../support/bytes.js";
import { SemilagError } from "../../../support/errors.js";
import { withFile } from "../files.js";
import { type Intervals, RUN_FILES, type RunNotes } from "../output/run-folder.js";
import type { Summary } from "../output/summary.js";

type Identity = Pick<RunNotes, "config" | "checksums">;
type RunRecord = Identity & { readonly summary?: Summary };

async function readable<Stored>(path: string, read: (file: ByteSource) => Stored): Promise<Stored | undefined> {
  return existsSync(path) ? withFile(path, read).catch((): undefined => undefined) : undefined;
}

export function recordIn(folder: string): Promise<RunRecord | undefined> {
  return readable(
    join(folder, RUN_FILES.record),
    (file: ByteSource): RunRecord => parseConfig(file, "json", "it") as RunRecord,
  );
}

function notesIn(folder: string, isTrusted: boolean): Promise<RunNotes | undefined> {
  return readable(
    join(folder, RUN_FILES.checkpoint),
    (file: ByteSource): RunNotes | undefined => (openCheckpoint(file, isTrusted).notes as { run?: RunNotes })?.run,
  );
}

/** How far `wanted` has got in `folder`. Another run's results are refused, so as to be neither reported nor lost. */
export async function progressIn(folder: string, wanted: Identity & Intervals): Promise<"none" | "begun" | "finished"> {
  const record = await recordIn(folder);
  const isFinished = record?.summary !== undefined;
  const notes = await notesIn(folder, isFinished);
  const stored = isFinished ? record : notes;
  if (stored === undefined) return "none";
  const hasSameData = isDeepStrictEqual(stored.checksums, wanted.checksums);
  // A run that failed is tried again once its data is mended.
  if (!hasSameData && !isFinished) return "none";
  const { saveEvery, diagnosticsEvery } = notes ?? wanted;
  const writesSame = saveEvery === wanted.saveEvery && diagnosticsEvery === wanted.diagnosticsEvery;
  if (hasSameData && writesSame && isDeepStrictEqual(essenceOf(stored.config), essenceOf(wanted.config))) {
    // The summary needs the table. Larger files may have been deleted for their space.
    if (!existsSync(join(folder, RUN_FILES.table))) return "none";
    return isFinished ? "finished" : "begun";
  }
  throw new SemilagError(
    "OUTPUT_EXISTS",
    `${folder} holds a run ${hasSameData ? "with other settings" : "from other data than its files now have"}. Move or delete that folder, or add --overwrite to do every run again.`,
  );
}
