// Text as editors save it: UTF-8 or UTF-16 in either order, with any line ending.
import { type ByteSource, piecesOf } from "../../../support/bytes.js";
import { badFile, tooLarge } from "../../fields/field-data.js";

const MOST_LINE_CHARACTERS = 2 ** 25;

function encodingOf([first, second]: Uint8Array): string {
  // Without a byte-order mark, the first character is ASCII and so has a zero byte.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? "utf-16be" : "utf-8";
}

/** Returns nothing for any other bytes. */
export function decodeText(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).replace(/\r\n?/g, "\n");
  } catch {
    return undefined;
  }
}

/** For files of numbers, where a title in some code page does no harm. */
export function* linesOf(source: ByteSource): Generator<string> {
  const decoder = new TextDecoder(encodingOf(source.read(0, Math.min(2, source.size))));
  let unfinished = "";
  let endedInReturn = false;
  for (const piece of piecesOf(source)) {
    const text = decoder.decode(piece, { stream: true });
    if (text.includes("\0"))
      throw badFile("it is neither text, NumPy nor NetCDF. Save it as one of those; from Fortran, write it formatted.");
    const lines: string[] = text
      .slice(endedInReturn && text[0] === "\n" ? 1 : 0)
      .split(text.includes("\r") ? /\r\n?|\n/ : "\n");
    endedInReturn = text.endsWith("\r");
    lines[0] = unfinished + lines[0];
    if (lines[0].length > MOST_LINE_CHARACTERS)
      throw tooLarge(`it has a line of over ${MOST_LINE_CHARACTERS} characters`);
    unfinished = lines.pop() as string;
    yield* lines;
  }
  yield unfinished + decoder.decode();
}
