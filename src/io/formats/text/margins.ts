// A table's first row and column may be labels: numbers that count or place the others, and are not values.
import type { FileSettings } from "../../../config/file-reference.js";
import { expectedSizes } from "../../fields/arrange.js";
import { isMonotonic, roleOf } from "../../fields/axis.js";
import { badFile, type Request } from "../../fields/field-data.js";
import { isRoughlyEven, type Table } from "./table.js";

/** Labels lie this many times as far from their neighbours as those do from theirs. */
const APART = 3;

export const rowsOf = ({ values, width }: Table): number => values.length / width;

export function listOf(table: Table, column: number): Float64Array {
  return new Float64Array(rowsOf(table)).map(
    (_: number, row: number): number => table.values[row * table.width + column],
  );
}

/** Whether these count 0, 1, 2 or 1, 2, 3: row or column numbers, and not places. */
export function areIndices(values: Float64Array): boolean {
  return (
    (values[0] === 0 || values[0] === 1) && values.every((value: number, k: number): boolean => value === values[0] + k)
  );
}

export function fitsAsMatrix(table: Table, request: Request): boolean {
  const { nx, ny } = expectedSizes(request);
  if (table.width === 1) return nx !== undefined && rowsOf(table) === nx * (ny ?? 1);
  return request.transpose ? nx === rowsOf(table) && ny === table.width : nx === table.width && ny === rowsOf(table);
}

function withSide(table: Table, corner = table.corner): Table {
  const { values, width } = table;
  const kept = new Float64Array(values.length - rowsOf(table));
  for (let row = 0; row < rowsOf(table); row++)
    kept.set(values.subarray(row * width + 1, (row + 1) * width), row * (width - 1));
  return { ...table, values: kept, width: width - 1, side: listOf(table, 0), corner };
}

function withLabels(table: Table, labels: FileSettings["labels"]): Table {
  const [hasTop, hasSide] = [labels === "top" || labels === "both", labels === "side" || labels === "both"];
  if ((hasTop && rowsOf(table) < 2) || (hasSide && table.width < 2))
    throw badFile(`labels = "${labels}" leaves no values. Leave it out.`);
  const below = hasTop
    ? { ...table, top: table.values.subarray(Number(hasSide), table.width), values: table.values.subarray(table.width) }
    : table;
  return hasSide ? withSide(below) : below;
}

/** What the header says of the first column: by leaving it unnamed, as pandas and R do, or by calling it y or a row. */
export function withNamedLabels(table: Table, request: Request): Table {
  const { top, width, headers, hasBlankCorner } = table;
  if (top !== undefined) return withSide(table);
  if (request.labels !== undefined) return withLabels(table, request.labels);
  const names = headers.at(-1) ?? [];
  if (
    width > 1 &&
    names.length === width - 1 &&
    (hasBlankCorner || (rowsOf(table) > 2 && areIndices(listOf(table, 0))))
  )
    return withSide(table);
  const roles = names.map(roleOf);
  const others = roles.slice(1);
  // Names such as x=0.5 and x=1.5 all have one role.
  const namesRows =
    width > 3 &&
    names.length === width &&
    roles[0] === "y" &&
    new Set(others).size === 1 &&
    isMonotonic(listOf(table, 0));
  return namesRows ? withSide(table, names[0]) : table;
}

/** Whether a line of numbers is evenly spaced, and nothing like the two beside it. */
function standsApart([first, second, third]: readonly Float64Array[]): boolean {
  const gap = (a: Float64Array, b: Float64Array): number =>
    a.reduce((most: number, value: number, k: number): number => Math.max(most, Math.abs(value - b[k])), 0);
  return first.length > 3 && isRoughlyEven(first, 0.01) && gap(first, second) > APART * gap(second, third);
}

/** Labels that nothing marks are taken only if the grid's sizes confirm them. */
export function withUnmarkedLabels(table: Table, request: Request): Table {
  const { values, width, firstLine, side } = table;
  if (request.labels !== undefined || side !== undefined || fitsAsMatrix(table, request)) return table;
  const isLarge = width > 3 && rowsOf(table) > 3;
  // pandas numbers the columns in a row that looks like data.
  const isNumbered =
    rowsOf(table) > 1 &&
    /^0[\d\s,;]*$/.test(firstLine.text) &&
    areIndices(values.subarray(0, width)) &&
    (width > 2 || !values.every(Number.isInteger));
  const hasTop =
    isNumbered ||
    (isLarge &&
      standsApart([0, 1, 2].map((row: number): Float64Array => values.subarray(row * width + 1, (row + 1) * width))));
  const hasSide =
    isLarge && standsApart([0, 1, 2].map((column: number): Float64Array => listOf(table, column).subarray(1)));
  if (!hasTop && !hasSide) return table;
  const labels = hasTop ? (hasSide ? "both" : "top") : "side";
  const labelled = withLabels(table, labels);
  if (fitsAsMatrix(labelled, request)) return labelled;
  const which = { both: "first row and column", top: `first row, on line ${firstLine.number},`, side: "first column" }[
    labels
  ];
  throw badFile(
    `its ${which} could be coordinates or indices, or else values. Set labels = "${labels}" for the first, or labels = "none" for the second.`,
  );
}
