// What an earlier sweep left in one run's folder.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { ByteSource } from "../bytes.js";
import { type ConfigWithFiles, type FileReference, mapFiles } from "../config/file-reference.js";
import { SemilagError } from "../errors.js";
import { parseConfig } from "../io/config-text.js";
import { openCheckpoint } from "../simulation/checkpoint-format.js";
import { withFile } from "./files.js";
import { RUN_FILES, type RunNotes } from "./run-folder.js";
import type { Summary } from "./summary.js";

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

function notesIn(folder: string): Promise<RunNotes | undefined> {
  return readable(
    join(folder, RUN_FILES.checkpoint),
    (file: ByteSource): RunNotes | undefined => (openCheckpoint(file).notes as { run?: RunNotes })?.run,
  );
}

/** Paths are left out, since the checksums stand for the files wherever they have moved. */
function essence({ version: _, threads: __, ...rest }: ConfigWithFiles = {}): unknown {
  const pathless = mapFiles(rest, (reference: FileReference): unknown => ({ ...reference, file: undefined }));
  return JSON.parse(JSON.stringify(pathless));
}

/** How far `wanted` has got in `folder`. Another run's results are refused, so as to be neither reported nor lost. */
export async function progressIn(folder: string, wanted: Identity): Promise<"none" | "begun" | "finished"> {
  const record = await recordIn(folder);
  const isFinished = record?.summary !== undefined;
  const stored = isFinished ? record : await notesIn(folder);
  if (stored === undefined) return "none";
  const hasSameData = isDeepStrictEqual(stored.checksums, wanted.checksums);
  // A run that failed is tried again once its data is mended.
  if (!hasSameData && !isFinished) return "none";
  if (hasSameData && isDeepStrictEqual(essence(stored.config), essence(wanted.config)))
    return isFinished ? "finished" : "begun";
  throw new SemilagError(
    "OUTPUT_EXISTS",
    `${folder} holds a run ${hasSameData ? "with other settings" : "from other data than its files now have"}. Move or delete that folder, or add --overwrite to do every run again.`,
  );
}
