// What a table of numbers means: a matrix, a list of points, or one long run of values.
import type { ByteSource } from "../../../support/bytes.js";
import { SemilagError, show } from "../../../support/errors.js";
import { didYouMean } from "../../../support/suggest.js";
import {
  type Arranged,
  arrange,
  checkShape,
  expectedSizes,
  type Matrix,
  type Shape,
  shapeOfLine,
  transposeHint,
} from "../../fields/arrange.js";
import { isMonotonic, roleOf } from "../../fields/axis.js";
import { badFile, indexOfUsual, type Request, refuseSettings } from "../../fields/field-data.js";
import { esriGrid } from "./esri-grid.js";
import { areIndices, fitsAsMatrix, listOf, rowsOf, withNamedLabels, withUnmarkedLabels } from "./margins.js";
import { type Column, gatherPoints, gridOf } from "./points.js";
import { readTable, type Table } from "./table.js";

/** Wider tables are points only if their header or the settings say so. */
const MOST_PLAIN_COLUMNS = 8;

interface Reading {
  readonly matrix: Matrix;
  readonly note: string;
}

const columnOf =
  ({ values, width }: Table, column: number): Column =>
  (row: number): number =>
    values[row * width + column];

/** The names of the columns: the last words of a line that names x, however it separates them; or else a line with a cell for each. */
function namesOf({ headers, width }: Table): readonly string[] | undefined {
  const lastWords = (cells: readonly string[]): string[] =>
    cells
      .join(" ")
      .split(/[\s,;"=:]+/)
      .filter(Boolean)
      .slice(-width);
  const namesX = (names: readonly string[]): boolean =>
    names.length === width &&
    names.some((name: string): boolean => roleOf(name) === "x") &&
    !names.some((name: string): boolean => /^[-+.\d]/.test(name));
  const fitting = headers.filter(
    (cells: readonly string[]): boolean =>
      cells.length === width && !cells.some((name: string): boolean => /[,;]$/.test(name)),
  );
  return (
    fitting.findLast(namesX) ??
    headers
      .map(lastWords)
      .findLast(
        (names: string[]): boolean =>
          namesX(names) && (width < 3 || names.some((name: string): boolean => roleOf(name) === "y")),
      ) ??
    fitting.at(-1)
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
  // On a line, no x comes twice.
  if (width > 2 && expectedSizes(request).ny !== 1 && !(x !== undefined && names[x] && isMonotonic(listOf(table, x))))
    y ??= take(left()[0]);
  value ??= take(indexOfUsual(names, request));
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

/** A line of two sizes shapes the values, where the lines themselves don't. */
function shapeOf({ values, width, sizes }: Table, request: Request): Shape {
  const rows = values.length / width;
  const [first, second] = sizes?.values ?? [];
  const isShaped = second === undefined || first * second !== values.length || [first, second].includes(width);
  if (isShaped)
    return width === 1 || rows === 1
      ? shapeOfLine(values.length, request)
      : { rows, columns: width, transposed: request.transpose === true };
  const { nx = first, ny = second } = expectedSizes(request);
  // They are nx and ny, as Fortran writes them, unless the grid has them the other way round.
  const [columns, lines] = nx === second && ny === first ? [second, first] : [first, second];
  return shapeOfLine(values.length, { ...request, nx: columns, ny: lines });
}

function readMatrix(table: Table, request: Request): Reading {
  refuseSettings(request, ["variable", "x", "y"], "it is a matrix");
  const { values, width, top, side, corner = "" } = table;
  const rows = rowsOf(table);
  const grid = esriGrid(table);
  if (grid) return { matrix: grid, note: "It is an ESRI grid." };
  if (!top && !side) {
    const shape = shapeOf(table, request);
    return {
      matrix: { ...shape, values },
      note:
        width === 1
          ? `It is a run of ${rows} values.`
          : `It is a matrix of ${shape.rows} rows and ${shape.columns} columns.`,
    };
  }
  const arePlaces = [top, side].some(
    (labels: Float64Array | undefined): boolean => labels !== undefined && !areIndices(labels),
  );
  const [across, down] = arePlaces ? [top, side] : [];
  const note = `It is a matrix, whose first ${top && side ? "row and column hold" : top ? "row holds" : "column holds"} ${arePlaces ? "coordinates" : "indices"}.`;
  if (width === 1) return { matrix: { ...shapeOfLine(rows, down ? {} : request), values, x: down }, note };
  const transposed = request.transpose ?? roleOf(corner) === "x";
  const [x, y] = transposed ? [down, across] : [across, down];
  return { matrix: { values, rows, columns: width, transposed, x, y }, note };
}

function formsGrid(table: Table): boolean {
  const [x, y] = [columnOf(table, 0), columnOf(table, 1)];
  return rowsOf(table) > 3 && gridOf({ count: rowsOf(table), x, y, value: x }) !== undefined;
}

function listsPoints(table: Table, request: Request): boolean {
  const { width } = table;
  if (request.layout !== undefined) return request.layout === "points";
  if ((request.variable ?? request.x ?? request.y) !== undefined) return true;
  if (width === 1 || rowsOf(table) === 1 || fitsAsMatrix(table, request) || esriGrid(table)) return false;
  if (table.top !== undefined) return areIndices(table.top) && width === 3 && formsGrid(table);
  const [first, second] = table.sizes?.values ?? [];
  if (first * second === table.values.length) return false;
  const names = namesOf(table) ?? [];
  const roles = names.map(roleOf);
  const namesAxes =
    roles.filter((role: string | undefined): boolean => role === "x").length <= 2 &&
    roles.includes("x") &&
    (roles.includes("y") || (roles[0] === "x" && isMonotonic(listOf(table, 0))));
  // With a column for each tracer, a list may be wider than it is long.
  const isList = width <= rowsOf(table) || indexOfUsual(names, request) >= 0;
  return width <= 3 || (namesAxes && isList) || (width <= MOST_PLAIN_COLUMNS && formsGrid(table));
}

/** pandas numbers the columns of points too. */
function withoutNumberedHeader(table: Table): Table {
  const rest = { ...table, values: table.values.subarray(3) };
  return table.width === 3 && /^0\W+1\W+2\W*$/.test(table.firstLine.text) && !formsGrid(table) && formsGrid(rest)
    ? rest
    : table;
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
  if (!matrix.x && !table.sizes && nx * ny === matrix.values.length && ![nx, ny].includes(matrix.rows))
    throw badFile(
      `it has the grid's ${nx * ny} values, but ${matrix.columns} to a line. If rows wrap over several lines, set layout = "flat".`,
    );
  checkShape(matrix, request, isPoints ? "x = 2, y = 1" : transposeHint(request));
  return arrange(matrix, request, [`Its numbers start on line ${table.firstLine.number}, ${table.dialect}.`, note]);
}

export function fieldFromText(source: ByteSource, request: Request): Arranged {
  refuseSettings(request, ["time", "select"], "it is text, and holds one field");
  const named = withoutNumberedHeader(withNamedLabels(readTable(source, request), request));
  const isPoints = listsPoints(named, request);
  const table = isPoints || named.sizes || esriGrid(named) ? named : withUnmarkedLabels(named, request);
  try {
    return arranged(table, request, isPoints);
  } catch (error) {
    // The fault may lie in what the table was taken for.
    if (!(error instanceof SemilagError && error.code === "INVALID_FILE")) throw error;
    if (named.top && request.labels === undefined)
      throw badFile(
        `${error.message} The row above line ${table.firstLine.number} was taken for coordinates; if it is data, give it a first number.`,
      );
    throw isPoints && !request.layout
      ? badFile(`${error.message} If it is a matrix and not a list of points, set layout = "matrix".`)
      : error;
  }
}
