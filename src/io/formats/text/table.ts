// The numbers of a text file, and what stands above them. Time and memory are linear in its length.
import type { ByteSource } from "../../../support/bytes.js";
import { isMonotonic, roleOf } from "../../fields/axis.js";
import { badFile, checkWholeRead, MOST_NODES, type Request, tooLarge } from "../../fields/field-data.js";
import { Dialect, isNumeric, splitComment } from "./dialect.js";
import { linesOf } from "./lines.js";

const MOST_HEADER_LINES = 1000;
const SAMPLE = { lines: 200, characters: 2 ** 20 };
/** Only so much of a line above the numbers is kept. */
const MOST_HEADER_CHARACTERS = 2 ** 17;
const HEADER_LINES_KEPT = 24;
const BLOCK = 2 ** 16;

interface Line {
  readonly text: string;
  readonly number: number;
}

export interface Table {
  readonly values: Float64Array;
  /** Numbers on a line; 1 in the layout "flat". */
  readonly width: number;
  readonly firstLine: Line;
  /** The cells of each line above the numbers, comments too. */
  readonly headers: readonly (readonly string[])[];
  /** Numbers that label the columns and the rows, and the cell in the corner. With `top`, the first column is a `side`. */
  readonly top?: Float64Array;
  readonly side?: Float64Array;
  readonly corner?: string;
  /** Whether the last line above starts with an empty cell, where the lines of numbers don't. */
  readonly hasBlankCorner: boolean;
  /** Whole numbers on a short line of their own, as Fortran programs write their sizes. */
  readonly sizes?: { readonly line: number; readonly values: readonly number[] };
  readonly dialect: string;
}

class NumberList {
  private readonly blocks: Float64Array[] = [];
  length = 0;

  add(numbers: readonly number[]): void {
    if (this.length + numbers.length > MOST_NODES) throw tooLarge(`it holds over ${MOST_NODES} numbers`);
    for (const value of numbers) {
      if (this.length % BLOCK === 0) this.blocks.push(new Float64Array(BLOCK));
      this.blocks[this.blocks.length - 1][this.length++ % BLOCK] = value;
    }
  }

  joined(): Float64Array {
    const values = new Float64Array(this.length);
    for (const [k, block] of this.blocks.entries()) values.set(block.subarray(0, this.length - k * BLOCK), k * BLOCK);
    return values;
  }
}

/** Lines with content. Comments go to `onComment`. */
function* contentOf(source: ByteSource, skip: number, onComment: (text: string) => void): Generator<Line> {
  let number = 0;
  for (const line of linesOf(source)) {
    if (++number <= skip || line === "") continue;
    const [text, comment] = splitComment(line);
    if (text !== "") yield { text, number };
    else if (comment !== "") onComment(comment);
  }
}

interface Opening {
  /** Titles and comments. */
  readonly above: readonly string[];
  readonly lastTitle: Line | undefined;
  readonly sample: Line[];
  readonly rest: Iterable<Line>;
}

function readOpening(source: ByteSource, skip: number): Opening {
  const above: string[] = [];
  const sample: Line[] = [];
  const remember = (text: string): void => {
    if (sample.length < 2 && above.push(text.slice(0, MOST_HEADER_CHARACTERS)) > HEADER_LINES_KEPT) above.shift();
  };
  const rest = contentOf(source, skip, remember);
  let lastTitle: Line | undefined;
  let [titles, characters] = [0, 0];
  while (sample.length < SAMPLE.lines && (characters < SAMPLE.characters || sample.length < 3)) {
    const { done, value: line } = rest.next();
    if (done) break;
    // A line of sizes may stand above the names of the columns.
    if (isNumeric(line.text) || sample.length > 1 || (sample.length === 1 && /(^|[\s,;"])[-+.]?\d/.test(line.text))) {
      sample.push(line);
      characters += line.text.length;
    } else {
      if (++titles > MOST_HEADER_LINES)
        throw badFile(`its first ${MOST_HEADER_LINES} lines are not numbers. If its header is longer, set skip.`);
      if (sample.length === 1 && !/^[\s,;\d]*$/.test(sample[0].text)) sample.push(line);
      lastTitle = line;
      remember(line.text);
    }
  }
  if (sample.length > 0) return { above, lastTitle, sample, rest };
  const example = lastTitle ? `; line ${lastTitle.number} is ${JSON.stringify(lastTitle.text.slice(0, 60))}` : "";
  throw badFile(
    `it has no line of numbers alone${example}. A field is a matrix of numbers, or rows of x, y and a value: remove any column of words.`,
  );
}

export function isRoughlyEven(values: Float64Array, slack = 0.2): boolean {
  const step = values[1] - values[0];
  return values.every(
    (value: number, k: number): boolean => k === 0 || Math.abs((value - values[k - 1]) / step - 1) < slack,
  );
}

const startsBlank = ({ text }: Line): boolean => /^("")?[\t,;]/.test(text);

function sizesOn({ text, number }: Line, dialect: Dialect): Table["sizes"] {
  const cells = dialect.cells(text);
  return cells.length <= 2 && cells.every((cell: string): boolean => /^[1-9]\d*$/.test(cell))
    ? { line: number, values: cells.map(Number) }
    : undefined;
}

/** Takes from the sample, or from the last title, what belongs to neither the title nor the values. */
function takeLabels(
  { lastTitle, sample }: Opening,
  dialect: Dialect,
  width: number,
): Pick<Table, "top" | "corner" | "sizes"> {
  const numbersOf = (cells: string[]): Float64Array =>
    Float64Array.from(cells, (cell: string): number => dialect.number(cell));
  const labelsIn = (cells: string[], below: readonly Line[], isMarked: boolean): Float64Array | undefined => {
    if (cells.length !== width - 1 || (width < 3 && !isMarked)) return undefined;
    const [top, side] = [
      numbersOf(cells),
      numbersOf(below.slice(0, 5).map((line: Line): string => dialect.cells(line.text)[0])),
    ];
    // Otherwise this is a row of data whose first number is spoilt or missing.
    const isCounted = top.every((value: number, k: number): boolean => value === k);
    const areAxes =
      isMonotonic(top) &&
      isMonotonic(side) &&
      (isMarked || isRoughlyEven(top) || (side.length > 2 && isRoughlyEven(side)));
    return top.every(Number.isFinite) && (isCounted || areAxes) ? top : undefined;
  };
  const [first, ...below] = sample;
  const sizes = sizesOn(first, dialect);
  const cells = dialect.cells(first.text);
  const isShort = startsBlank(first) || /^"/.test(first.text) || (/^\s/.test(first.text) && !sizes);
  const underBlank = isShort ? labelsIn(cells, below, width === 2 && cells[0] === "0") : undefined;
  if (underBlank && sample.shift()) return { top: underBlank };
  if (sizes && cells.length !== width && sample.shift()) return { sizes };
  if (lastTitle === undefined) return {};
  const [corner, ...rest] = dialect.cells(lastTitle.text);
  const top = labelsIn(rest, sample, width > 2 && ["x", "y"].includes(roleOf(corner) ?? ""));
  // A first row with a slip in it must not pass for a title.
  const isSpoilt = rest.length === width - 1 && 2 * numbersOf([corner, ...rest]).filter(Number.isFinite).length > width;
  if (isSpoilt && !top) dialect.numbers(lastTitle.text, lastTitle.number);
  return top ? { top, corner } : {};
}

/** A line of sizes that is as long as the others is known by their product. */
function withoutHiddenSizes(table: Table, dialect: Dialect): Table {
  const sizes = sizesOn(table.firstLine, dialect);
  const values = table.values.subarray(sizes?.values.length);
  const count = sizes?.values.reduce((product: number, size: number): number => product * size);
  if (count !== values.length || count < 4) return table;
  if (!values.every(Number.isInteger) || sizes?.values.length === 2) return { ...table, values, sizes };
  throw badFile(
    `line ${sizes?.line} could be the number of values, or the first of them. Set skip = ${sizes?.line} for the first, or skip = 0 for the second.`,
  );
}

export function readTable(source: ByteSource, request: Request): Table {
  const { skip = 0, decimal, layout } = request;
  const opening = readOpening(source, skip);
  const { sample, rest, above, lastTitle } = opening;
  const numeric = sample.map(({ text }: Line): string => text).filter(isNumeric);
  const dialect = new Dialect(numeric.length > 2 ? numeric.slice(1) : numeric, decimal);
  const widths = sample.slice(0, 5).map(({ text }: Line): number => dialect.cells(text).length);
  const width = layout === "flat" ? 1 : widths.toSorted((a: number, b: number): number => a - b)[widths.length >> 1];
  const extras: Pick<Table, "top" | "corner" | "sizes"> =
    layout === "flat" || request.labels !== undefined ? {} : takeLabels(opening, dialect, width);
  const list = new NumberList();
  // Under a line of sizes, rows may wrap as they please. The count is checked later.
  let isFlat = layout === "flat";
  for (const lines of [sample, rest]) {
    for (const { text, number } of lines) {
      const numbers = dialect.numbers(text, number);
      isFlat ||= numbers.length !== width && extras.sizes !== undefined;
      if (numbers.length !== width && !isFlat) {
        const remedy =
          number === sample[0].number
            ? `If it is a title, set skip = ${number}; if it labels the columns, start it with an empty cell.`
            : 'If rows wrap over several lines, set layout = "flat".';
        throw badFile(
          `line ${number} has ${numbers.length} numbers, and most have ${width}, so a value is missing or the file is cut short. ${remedy}`,
        );
      }
      list.add(numbers);
      checkWholeRead(list.length, request);
    }
  }
  const headers = above.map((text: string): string[] => dialect.cells(text.replace(/ [[(][^\])]{0,40}[\])]/g, "")));
  const hasBlankCorner =
    lastTitle !== undefined &&
    (startsBlank(lastTitle) || /^(\s*"[^"]+")+\s*$/.test(lastTitle.text)) &&
    !startsBlank(sample[0]);
  const table = {
    values: list.joined(),
    width: isFlat ? 1 : width,
    firstLine: sample[0],
    headers,
    hasBlankCorner,
    dialect: dialect.describe(),
    ...extras,
  };
  return extras.sizes || extras.top || request.skip !== undefined ? table : withoutHiddenSizes(table, dialect);
}
