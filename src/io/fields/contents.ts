// What a file holds, for someone who has yet to choose from it.
import type { FileSettings } from "../../config/file-reference.js";
import type { ByteSource } from "../../support/bytes.js";
import type { Variable } from "../formats/dataset.js";
import { roleOf } from "./axis.js";
import type { Request } from "./field-data.js";
import { openDataset } from "./read-field.js";
import { chooseVariable, describeVariable, fieldsIn } from "./variable-choice.js";

export interface Contents {
  /** Each array, with its dimensions. */
  readonly variables: readonly string[];
  /** Settings that pick the first field, of those that the request leaves open. */
  readonly example: FileSettings;
}

export async function listContents(source: ByteSource, request: Request): Promise<Contents> {
  const dataset = await openDataset(source);
  if (dataset === undefined) return { variables: [], example: {} };
  try {
    const example: FileSettings = {};
    const fields = fieldsIn(dataset);
    if (request.variable === undefined && fields.length > 1)
      example.variable = fields.find(({ shape }: Variable): boolean => !shape.includes(0))?.name;
    const { shape, dimensions } = chooseVariable(dataset, { ...example, ...request });
    const hasTime = dimensions.some(
      (name: string, k: number): boolean =>
        shape[k] > 1 &&
        (roleOf(name) === "time" ||
          (name === "" && k === 0 && shape.filter((size: number): boolean => size > 1).length === 3)),
    );
    if (hasTime && request.time === undefined && request.select === undefined) example.time = 0;
    return { variables: dataset.variables.map(describeVariable), example };
  } finally {
    dataset.close?.();
  }
}
