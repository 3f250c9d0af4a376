import { parse as parseToml } from "smol-toml";
import { messageOf, SemilagError } from "../errors.js";
import { decodeText } from "./text.js";

export type ConfigFormat = "toml" | "json";

/** JSON.parse gives only an offset, and on some engines not even that. */
function lineOf(text: string, error: unknown): string {
  const offset = /position (\d+)/.exec(messageOf(error))?.[1];
  return offset === undefined ? "" : ` (line ${text.slice(0, Number(offset)).split("\n").length})`;
}

/** Reads a config file's bytes. `name` is for messages. What it holds is checked later. */
export function parseConfig(bytes: Uint8Array, format: ConfigFormat, name: string): unknown {
  const text = decodeText(bytes);
  if (text === undefined)
    throw new SemilagError("INVALID_FILE", `${name} is not text in UTF-8 or UTF-16. Save it as UTF-8.`);
  try {
    return format === "toml" ? parseToml(text) : JSON.parse(text);
  } catch (cause) {
    const hint =
      format === "toml"
        ? 'Expressions and names go in quotes, as in x = [0, "2*pi"].'
        : "JSON allows no comments or trailing commas.";
    const reason = messageOf(cause).replace("Invalid TOML document: ", "").trimEnd().slice(0, 600);
    throw new SemilagError(
      "INVALID_FILE",
      `${name} is not valid ${format.toUpperCase()}${lineOf(text, cause)}: ${reason}\n${hint}`,
      { cause },
    );
  }
}
