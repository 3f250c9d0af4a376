// What a table of numbers means: a matrix, a list of points, or one long run of values.
import type { ByteSource } from "../bytes.js";
import { SemilagError, show } from "../errors.js";
import { didYouMean } from "../suggest.js";
import {
  type Arranged,
  arrange,
  checkShape,
  expectedSizes,
  type Matrix,
  shapeOfLine,
  transposeHint,
} from "./arrange.js";
import { isMonotonic, roleOf } from "./axis.js";
import { badFile, type Request, refuseSettings } from "./field-data.js";
import { type Column, gatherPoints } from "./points.js";
import { readTable, type Table } from "./text-table.js";

/** Wider tables are points only if their header or the settings say so. */
const MOST_PLAIN_COLUMNS = 8;

interface Reading {
  readonly matrix: Matrix;
  readonly note: string;
}

const rowsOf = ({ values, width }: Table): number => values.length / width;
const columnOf =
  ({ values, width }: Table, column: number): Column =>
  (row: number): number =>
    values[row * width + column];
const listOf = (table: Table, column: number): Float64Array =>
  new Float64Array(rowsOf(table)).map((_: number, row: number): number => table.values[row * table.width + column]);

/** Whether these count 0, 1, 2 or 1, 2, 3: row or column numbers, and not places. */
function areIndices(values: Float64Array): boolean {
  return (
    (values[0] === 0 || values[0] === 1) && values.every((value: number, k: number): boolean => value === values[0] + k)
  );
}

function withoutFirstColumn(table: Table): Table {
  const { values, width } = table;
  const kept = new Float64Array(values.length - rowsOf(table));
  for (let row = 0; row < rowsOf(table); row++)
    kept.set(values.subarray(row * width + 1, (row + 1) * width), row * (width - 1));
  return { ...table, values: kept, width: width - 1 };
}

/** Of the lines above with a cell for each column, the one that names an axis, or else the last. */
function namesOf({ headers, width }: Table): readonly string[] | undefined {
  const fitting = headers.filter((cells: readonly string[]): boolean => cells.length === width);
  return (
    fitting.findLast((cells: readonly string[]): boolean =>
      cells.some((name: string): boolean => roleOf(name) === "x"),
    ) ?? fitting.at(-1)
  );
}

function columnNamed(table: Table, wanted: string | number, setting: string): number {
  const names = namesOf(table) ?? [];
  const column = typeof wanted === "number" ? wanted - 1 : names.indexOf(wanted);
  if (column >= 0 && column < table.width) return column;
  const known = names.length > 0 ? `a name (${names.slice(0, 20).join(", ")}) or ` : "";
  throw badFile(
    `it has no column ${show(wanted)}. ${didYouMean(String(wanted), names)}Set ${setting} to ${known}a number from 1 to ${table.width}.`,
  );
}

function readPoints(table: Table, request: Request): Reading {
  const { width } = table;
  const names = namesOf(table) ?? [];
  const label = (column: number): string => (names[column] ? `${column + 1} (${names[column]})` : `${column + 1}`);
  refuseSettings(request, ["transpose"], "it lists points, whose columns x and y can name");
  const taken: number[] = [];
  const take = (column: number | undefined): number | undefined =>
    column === undefined || column < 0 || taken.includes(column) ? undefined : taken.push(column) && column;
  const given = (setting: "x" | "y" | "variable"): number | undefined =>
    request[setting] === undefined ? undefined : take(columnNamed(table, request[setting], setting));
  // Places are better than indices, where a file has both.
  const named = (role: string): number | undefined =>
    take(names.findIndex((name: string): boolean => name.toLowerCase() === role)) ??
    take(names.findIndex((name: string): boolean => roleOf(name) === role));
  const left = (): number[] => [...Array(width).keys()].filter((column: number): boolean => !taken.includes(column));
  let [value, x, y] = [given("variable"), given("x"), given("y")];
  x ??= named("x");
  if (width > 2) y ??= named("y");
  x ??= take(left()[0]);
  if (width > 2 && expectedSizes(request).ny !== 1) y ??= take(left()[0]);
  value ??= take(names.findIndex((name: string): boolean => request.usualNames?.includes(name.toLowerCase()) === true));
  if (x === undefined || (value === undefined && left().length !== 1))
    throw badFile(
      `it is not clear which column holds the values${left().length > 0 ? `, of ${left().slice(0, 20).map(label).join(", ")}` : ""}. Choose one by name or number, as in variable = ${width}.`,
    );
  value ??= left()[0];
  const note = `It lists points: x is column ${label(x)}, ${y === undefined ? "" : `y is ${label(y)}, `}and the value is ${label(value)}.`;
  const count = rowsOf(table);
  if (y === undefined) {
    const line = { values: listOf(table, value), rows: 1, columns: count, transposed: false, x: listOf(table, x) };
    if (isMonotonic(line.x)) return { matrix: line, note };
    throw badFile(`its column ${label(x)}, which would be x, neither rises nor falls throughout. Sort the rows.`);
  }
  const points = gatherPoints({ count, x: columnOf(table, x), y: columnOf(table, y), value: columnOf(table, value) });
  const isIndex = /^i$/i.test(names[x] ?? "") && /^j$/i.test(names[y] ?? "");
  return { matrix: isIndex ? { ...points, x: undefined, y: undefined } : points, note };
}

function readMatrix(table: Table, request: Request): Reading {
  refuseSettings(request, ["variable", "x", "y"], "it is a matrix");
  const { values, width, labels } = table;
  const rows = rowsOf(table);
  if (labels === undefined) {
    const shape =
      width === 1 || rows === 1
        ? shapeOfLine(values.length, request)
        : { rows, columns: width, transposed: request.transpose === true };
    return {
      matrix: { ...shape, values },
      note: width === 1 ? `It is a run of ${rows} values.` : `It is a matrix of ${rows} rows and ${width} columns.`,
    };
  }
  const side = listOf(table, 0);
  const transposed = request.transpose ?? /^x(\s*[\\/]\s*[yv])?$/i.test(labels.corner);
  const [x, y] =
    areIndices(side) && areIndices(labels.values) ? [] : transposed ? [side, labels.values] : [labels.values, side];
  const matrix = { values: withoutFirstColumn(table).values, rows, columns: width - 1, transposed, x, y };
  return { matrix, note: `It is a matrix, whose first row and column are ${x ? "coordinates" : "indices"}.` };
}

function formsGrid(table: Table): boolean {
  try {
    const [x, y] = [columnOf(table, 0), columnOf(table, 1)];
    const { rows, columns } = gatherPoints({ count: rowsOf(table), x, y, value: x });
    return Math.min(rows, columns) > 1;
  } catch {
    return false;
  }
}

function fitsAsMatrix(table: Table, request: Request): boolean {
  const { nx, ny } = expectedSizes(request);
  return request.transpose ? nx === rowsOf(table) && ny === table.width : nx === table.width && ny === rowsOf(table);
}

function listsPoints(table: Table, request: Request): boolean {
  const { width } = table;
  if (request.layout !== undefined) return request.layout === "points";
  if ((request.variable ?? request.x ?? request.y) !== undefined) return true;
  if (table.labels !== undefined || width === 1 || rowsOf(table) === 1 || fitsAsMatrix(table, request)) return false;
  const roles = (namesOf(table) ?? []).map(roleOf);
  return (
    width <= 3 ||
    (roles.includes("x") && roles.includes("y") && width <= rowsOf(table)) ||
    (width <= MOST_PLAIN_COLUMNS && formsGrid(table))
  );
}

/** pandas numbers the columns of an array, in a row that looks like data. */
function withoutNumberedHeader(table: Table, request: Request): Table {
  const { values, width, firstLine } = table;
  const isNumbered =
    width > 2 &&
    rowsOf(table) > 1 &&
    values[0] === 0 &&
    /^[\d\s,;"]*$/.test(firstLine.text) &&
    areIndices(values.subarray(0, width));
  if (!isNumbered || table.labels || request.skip !== undefined || fitsAsMatrix(table, request)) return table;
  const rest = { ...table, values: values.subarray(width) };
  if (fitsAsMatrix(rest, request) || (width === 3 && formsGrid(rest))) return rest;
  if (values.every(Number.isInteger)) return table;
  throw badFile(
    `line ${firstLine.number} counts 0, 1, 2, so it could be a header or data. Set skip = ${firstLine.number} for a header, or skip = 0 for data.`,
  );
}

/** pandas and R number the rows, in a column with no name. */
function withoutRowNumbers(table: Table): Table {
  const isNumbered =
    !table.labels &&
    table.width > 1 &&
    table.headers.at(-1)?.length === table.width - 1 &&
    rowsOf(table) > 2 &&
    areIndices(listOf(table, 0));
  return isNumbered ? withoutFirstColumn(table) : table;
}

function checkDeclaredSizes({ sizes }: Table, { rows, columns }: Matrix): void {
  if (sizes === undefined) return;
  const [first, second] = sizes.values;
  if (second === undefined ? [rows, columns, rows * columns].includes(first) : first * second === rows * columns)
    return;
  throw badFile(
    `line ${sizes.line} seems to give the sizes ${sizes.values.join(" and ")}, but ${rows} x ${columns} values follow. If the file is whole, set skip = ${sizes.line}.`,
  );
}

function arranged(table: Table, request: Request, isPoints: boolean): Arranged {
  const { matrix, note } = (isPoints ? readPoints : readMatrix)(table, request);
  checkDeclaredSizes(table, matrix);
  const { nx = 0, ny = 0 } = expectedSizes(request);
  if (!matrix.x && nx * ny === matrix.values.length && ![nx, ny].includes(matrix.rows))
    throw badFile(
      `it has the grid's ${nx * ny} values, but ${matrix.columns} to a line. If rows wrap over several lines, set layout = "flat".`,
    );
  checkShape(matrix, request, isPoints ? "x = 2, y = 1" : transposeHint(request));
  return arrange(matrix, request, [`Its numbers start on line ${table.firstLine.number}, ${table.dialect}.`, note]);
}

export function fieldFromText(source: ByteSource, request: Request): Arranged {
  refuseSettings(request, ["time", "select"], "it is text, and holds one field");
  const table = withoutRowNumbers(withoutNumberedHeader(readTable(source, request), request));
  const isPoints = listsPoints(table, request);
  try {
    return arranged(table, request, isPoints);
  } catch (error) {
    // The fault may lie in what the table was taken for.
    if (!(error instanceof SemilagError && error.code === "INVALID_FILE")) throw error;
    if (table.labels)
      throw badFile(
        `${error.message} The row above line ${table.firstLine.number} was taken for coordinates; if it is data, give it a first number.`,
      );
    throw isPoints && !request.layout
      ? badFile(`${error.message} If it is a matrix and not a list of points, set layout = "matrix".`)
      : error;
  }
}
