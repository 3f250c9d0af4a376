// How a text file separates and spells its numbers.
import type { FileSettings } from "../../../config/file-reference.js";
import { show } from "../../../support/errors.js";
import { badFile, tooLarge } from "../../fields/field-data.js";

type Mark = NonNullable<FileSettings["decimal"]>;
type Delimiter = "," | ";" | " ";

/** With Fortran's exponents, which lose their letter at three digits. */
const NUMBER = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([-+]?\d+)|(?<=\.\d+)([-+]\d{3}))?$/i;
const MISSING = /^([-+]?(nan|inf|infinity)|na|n\/a|null|none|#.*|\*+|-+|\?)$/i;
const THOUSANDS = { ",": /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, ".": /^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ };
const DELIMITER_NAMES = { ",": "commas", ";": "semicolons", " ": "spaces or tabs" };
/** A spreadsheet's error values start with # too. */
const COMMENT = /(^|\s)(#(?!N\/A|DIV\/0!|VALUE!|NUM!|REF!|NAME\?)|%|!|\/\/)|^"#/;
/** Lines of these characters alone take the fast path. */
const UNUSUAL = { ",": /[^-+\d.eE, \t]/, ";": /[^-+\d.eE; \t]/, " ": /[^-+\d.eE \t]/ };

const MOST_CELLS = 2 ** 20;
const MOST_DIGITS = 400;

function plainNumber(text: string): number {
  if (text.length > MOST_DIGITS) return Number.NaN;
  const [, mantissa, exponent, bare] = NUMBER.exec(text.replace(/[\u2212\u2013]/g, "-")) ?? [];
  return Number(`${mantissa}e${exponent ?? bare ?? 0}`);
}

/** A line's content and its comment. Rows of empty cells have no content. */
export function splitComment(line: string): [string, string] {
  const start = ["#", "%", "!", "/"].some((mark: string): boolean => line.includes(mark)) ? line.search(COMMENT) : -1;
  const content = start < 0 ? line : line.slice(0, start);
  // DOS ends a file with Ctrl-Z.
  const ended = content.replace("\x1a", "");
  // gnuplot ends each row with whether it is in range.
  const kept = /\d\s+[io]\s*$/.test(ended.slice(-12)) ? ended.trimEnd().slice(0, -1) : ended;
  return [/[^\s,;"]/.test(kept) ? kept : "", start < 0 ? "" : line.slice(start).replace(/^[\s#%!/]+/, "")];
}

/** Fortran's fixed widths leave no space before a minus sign. */
function parted(line: string): string {
  return line.replace(/(\d)-(?=\d?\.|\d{2,20}\.)/g, "$1 -");
}

/** Whether a line holds numbers, or gaps among them, and no words. */
export function isNumeric(line: string): boolean {
  const words = parted(line.slice(0, 4096))
    .split(/[\s,;"]+/)
    .slice(0, line.length > 4096 ? -1 : undefined)
    .filter(Boolean);
  const numbers = words.filter(
    (word: string): boolean => !Number.isNaN(plainNumber(word)) || THOUSANDS["."].test(word),
  );
  const gaps = words.filter((word: string): boolean => MISSING.test(word));
  // A rule of dashes or stars under a title is no row of gaps.
  return numbers.length + gaps.length === words.length && (numbers.length > 0 || /n|inf/i.test(gaps[0] ?? ""));
}

function delimiterOf(sample: readonly string[], decimal: Mark | undefined): Delimiter {
  const lines = sample.map((line: string): string =>
    line
      .slice(0, 4096)
      .replace(/"[^"]*("|$)/g, "q")
      .trim(),
  );
  const some = (pattern: RegExp): boolean => lines.some((line: string): boolean => pattern.test(line));
  if (some(/;\s*\S/)) return ";";
  if (!some(/,/) || some(/[^\s,]\s+[^\s,]/)) return " ";
  if (decimal !== "." && lines.every((line: string): boolean => /^[-+]?\d+(,\d+)?(e[-+]?\d+)?$/i.test(line))) {
    if (decimal === ",") return " ";
    throw badFile(
      `${show(lines.find((line: string): boolean => line.includes(",")))} could be one number or two. Set decimal = "," for one, or decimal = "." for two.`,
    );
  }
  return ",";
}

export class Dialect {
  private readonly delimiter: Delimiter;
  /** The decimal mark, once one has been seen. */
  private mark: Mark | undefined;

  /** `sample` is the first lines of numbers. */
  constructor(
    sample: readonly string[],
    private readonly givenMark: Mark | undefined,
  ) {
    this.delimiter = delimiterOf(sample, givenMark);
    this.mark = givenMark;
    if (givenMark === undefined)
      this.refuseDoubtfulMark(sample.flatMap((line: string): string[] => this.cells(line.slice(0, 4096))));
  }

  describe(): string {
    return `separated by ${DELIMITER_NAMES[this.delimiter]}${this.mark === "," ? ", with decimal commas" : ""}`;
  }

  /** Empty cells at either end are dropped, as spreadsheets pad their rows with them. */
  cells(line: string): string[] {
    const { delimiter } = this;
    const quoted = {
      ",": /\s*"[^"]*"\s*(,|$)|[^,]*(,|$)/g,
      ";": /\s*"[^"]*"\s*(;|$)|[^;]*(;|$)/g,
      " ": /"[^"]*"|[^\s;]+/g,
    };
    const found: string[] = [];
    for (const [cell] of (delimiter === " " ? parted(line) : line).matchAll(quoted[delimiter])) {
      if (found.push(cell) > MOST_CELLS + 1) throw tooLarge(`it has a line of over ${MOST_CELLS} cells`);
    }
    const cells = found.map((cell: string): string =>
      (cell.endsWith(delimiter) ? cell.slice(0, -1) : cell)
        .trim()
        .replace(/^"(.*)"$/, "$1")
        .trim(),
    );
    return cells.slice(Math.max(0, cells.findIndex(Boolean)), cells.findLastIndex(Boolean) + 1);
  }

  /** NaN for anything but a number. */
  number(cell: string): number {
    // Of two marks in one number, the last is the decimal one.
    const known =
      this.givenMark ??
      (cell.includes(",") && cell.includes(".")
        ? cell.lastIndexOf(",") > cell.lastIndexOf(".")
          ? ","
          : "."
        : undefined);
    const grouping = known === "," ? "." : ",";
    const text =
      known && THOUSANDS[grouping].test(cell)
        ? cell.replaceAll(grouping, "")
        : cell.replace(/(?<=\d)[\u00a0\u202f](?=\d{3})/g, "");
    const mark = /[.,]/.exec(text)?.[0] as Mark | undefined;
    const value = plainNumber(text.replace(",", "."));
    if (!Number.isNaN(value)) this.mark ??= mark;
    return mark === undefined || mark === this.mark ? value : Number.NaN;
  }

  /** `lineNumber` is for messages. */
  numbers(line: string, lineNumber: number): number[] {
    return (
      this.plainNumbers(line) ??
      this.cells(line).map((cell: string, k: number): number => {
        const value = this.number(cell);
        if (Number.isFinite(value)) return value;
        throw badFile(`line ${lineNumber}, column ${k + 1} ${this.faultIn(cell)}`);
      })
    );
  }

  /** The fast path, for a line with nothing odd in it. */
  private plainNumbers(line: string): number[] | undefined {
    const { delimiter, mark } = this;
    if (mark === "," ? line.includes(".") || delimiter === "," : mark === undefined && line.includes("."))
      return undefined;
    const dotted = mark === "," ? line.replaceAll(",", ".") : line;
    const text = dotted.includes("D") || dotted.includes("d") ? dotted.replace(/[dD]/g, "e") : dotted;
    if (UNUSUAL[delimiter].test(text)) return undefined;
    const cells =
      delimiter === " " ? text.trim().split(/[ \t]+/, MOST_CELLS + 1) : text.split(delimiter, MOST_CELLS + 1);
    if (cells.length > MOST_CELLS) return undefined;
    const numbers = cells.map(Number);
    const isSound = (value: number, k: number): boolean =>
      Number.isFinite(value) && (value !== 0 || cells[k].includes("0"));
    return numbers.every(isSound) ? numbers : undefined;
  }

  private faultIn(cell: string): string {
    if (cell === "" || MISSING.test(cell))
      return `is ${cell === "" ? "empty" : show(cell)}. Every node needs a number: fill the gaps.`;
    if (/^[-+]?[\d.,]+$/.test(cell) && /[.,]/.test(cell) && this.givenMark === undefined)
      return `is ${show(cell)}, which does not fit the other numbers' decimal mark. Correct it or, if it groups thousands, set decimal = "." or ",".`;
    return `is ${show(cell)}, which is not a finite number. Correct it, or start the line with # if it is a remark.`;
  }

  /** Semicolons go with decimal commas and other delimiters with points. The other mark may be grouping thousands. */
  private refuseDoubtfulMark(cells: readonly string[]): void {
    const unusual = this.delimiter === ";" ? "." : ",";
    const marked = cells.filter(
      (cell: string): boolean => cell.includes(unusual) && !(cell.includes(",") && cell.includes(".")),
    );
    if (marked.length === 0 || !marked.every((cell: string): boolean => THOUSANDS[unusual].test(cell))) return;
    throw badFile(
      `in ${show(marked[0])} the "${unusual}" could mark decimals or thousands. Set decimal = "," or decimal = ".".`,
    );
  }
}
