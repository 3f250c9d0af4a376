import { parse as parseToml } from "smol-toml";
import { type ConfigWithFiles, checkWithFiles } from "../config/file-reference.js";
import { type Bytes, sourceOf } from "../support/bytes.js";
import { invalidSetting, messageOf, SemilagError } from "../support/errors.js";
import { decodeText } from "./formats/text/lines.js";

export type ConfigFormat = "toml" | "json";

const MOST_BYTES = 64 * 2 ** 20;
const MOST_DEPTH = 100;

/** TOML's parser has its own limit. JSON's would take gigabytes over a file of brackets. */
function nestsTooDeep(json: string): boolean {
  let [depth, isText] = [0, false];
  for (let k = 0; k < json.length && depth <= MOST_DEPTH; k++) {
    const character = json[k];
    if (character === "\\") k++;
    else if (character === '"') isText = !isText;
    else if (!isText && character >= "[")
      depth += Number(character === "[" || character === "{") - Number(character === "]" || character === "}");
  }
  return depth > MOST_DEPTH;
}

/** JSON.parse gives only an offset, and on some engines not even that. */
function lineOf(text: string, error: unknown): string {
  const offset = /position (\d+)/.exec(messageOf(error))?.[1];
  return offset === undefined ? "" : ` (line ${text.slice(0, Number(offset)).split("\n").length})`;
}

/** Reads a config file's bytes. `name` is for messages. What it holds is checked later. */
export function parseConfig(bytes: Bytes, format: ConfigFormat, name: string): unknown {
  const source = sourceOf(bytes);
  if (source.size > MOST_BYTES)
    throw new SemilagError(
      "INVALID_FILE",
      `${name} is over the limit of ${MOST_BYTES / 2 ** 20} MiB for a config. Put arrays in files of their own.`,
    );
  const text = decodeText(source.read(0, source.size));
  if (text === undefined)
    throw new SemilagError("INVALID_FILE", `${name} is not text in UTF-8 or UTF-16. Save it as UTF-8.`);
  if (format === "json" && nestsTooDeep(text))
    throw new SemilagError(
      "INVALID_FILE",
      `${name} is nested past the limit of ${MOST_DEPTH} brackets. Check that it is a config.`,
    );
  try {
    return format === "toml" ? parseToml(text) : JSON.parse(text);
  } catch (cause) {
    const hint =
      format === "toml"
        ? 'Expressions and names go in quotes, as in x = [0, "2*pi"], and paths are written with /.'
        : "JSON allows no comments or trailing commas.";
    const reason = messageOf(cause).replace("Invalid TOML document: ", "").trimEnd().slice(0, 600);
    throw new SemilagError(
      "INVALID_FILE",
      `${name} is not valid ${format.toUpperCase()}${lineOf(text, cause)}: ${reason}\n${hint}`,
      { cause },
    );
  }
}

/** Reads and checks a config. The files that it names are left for `loadFiles`. */
export function readConfig(bytes: Bytes, format: ConfigFormat = "toml"): ConfigWithFiles {
  if (format !== "toml" && format !== "json") throw invalidSetting("format", format, 'It must be "toml" or "json".');
  return checkWithFiles(parseConfig(bytes, format, "The config"));
}
