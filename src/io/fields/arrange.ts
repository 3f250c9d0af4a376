// From a matrix as a file holds it to a field: x along the rows, and both axes rising.
import { SemilagError } from "../../support/errors.js";
import { axisOf } from "./axis.js";
import {
  badFile,
  type FieldData,
  type FileAxis,
  MOST_ALONG_AXIS,
  type Request,
  refuseSettings,
  tooLarge,
} from "./field-data.js";

export interface Shape {
  readonly rows: number;
  readonly columns: number;
  /** Whether each row runs along y. */
  readonly transposed: boolean;
}

export interface Matrix extends Shape {
  readonly values: Float64Array;
  /** Whether those are only the rows of the field that were asked for. */
  readonly isPart?: boolean;
  readonly x?: Float64Array;
  readonly y?: Float64Array;
}

export type Arranged = Omit<FieldData, "format">;

export function expectedSizes({ nx, ny, likely }: Request): { nx?: number; ny?: number } {
  return { nx: nx ?? likely?.nx, ny: ny ?? likely?.ny };
}

/** One line of values is a 1D field, unless it has a value for each node of the expected grid. */
export function shapeOfLine(count: number, request: Request): Shape {
  const { nx, ny } = expectedSizes(request);
  const transposed = request.transpose === true;
  if (nx === undefined || ny === undefined || nx * ny !== count) return { rows: 1, columns: count, transposed: false };
  return transposed ? { rows: nx, columns: ny, transposed } : { rows: ny, columns: nx, transposed };
}

/** `swapping` is the setting that would exchange the axes, if any would. */
export function checkShape({ rows, columns, transposed }: Shape, request: Request, swapping: string): void {
  const [nx, ny] = transposed ? [rows, columns] : [columns, rows];
  // A case's sizes raise a doubt only until `transpose` settles it.
  const expected = request.transpose === undefined ? expectedSizes(request) : request;
  const isSwapped = swapping !== "" && nx !== ny && expected.nx === ny && expected.ny === nx;
  const isOverruled = (request.nx ?? nx) !== nx || (request.ny ?? ny) !== ny;
  if (isSwapped || isOverruled) {
    const resize =
      request.sizedBy && !(request.nySetting && request.nx === nx)
        ? `That is the grid of ${request.sizedBy}: put both files on one grid.`
        : `Set grid.nx = ${nx} and ${request.nySetting ?? "grid.ny"} = ${ny}${isOverruled ? ", or leave them out" : ""}.`;
    const remedy = isSwapped ? `If its axes are the other way round, set ${swapping}. Otherwise: ${resize}` : resize;
    const message = `it holds ${nx} x ${ny} nodes (nx by ny), and the grid has ${expected.nx ?? nx} x ${expected.ny ?? ny}. ${remedy}`;
    throw new SemilagError("INVALID_FILE", message);
  }
  if (Math.max(nx, ny) > MOST_ALONG_AXIS)
    throw tooLarge(`it has ${Math.max(nx, ny)} nodes along one axis, and the limit is ${MOST_ALONG_AXIS}`);
}

export function transposeHint({ transpose }: Request): string {
  return `transpose = ${transpose !== true}`;
}

export function falls(coordinates: Float64Array | undefined): boolean {
  return coordinates !== undefined && coordinates[0] > coordinates[coordinates.length - 1];
}

function reordered(
  { values, columns, transposed }: Matrix,
  nx: number,
  ny: number,
  flipX: boolean,
  flipY: boolean,
): Float64Array {
  if (!transposed && !flipX && !flipY) return values;
  const [stepX, stepY] = transposed ? [columns, 1] : [1, columns];
  const field = new Float64Array(values.length);
  for (let j = 0; j < ny; j++) {
    const row = (flipY ? ny - 1 - j : j) * stepY;
    for (let i = 0; i < nx; i++) field[j * nx + i] = values[row + (flipX ? nx - 1 - i : i) * stepX];
  }
  return field;
}

export function arrange(matrix: Matrix, request: Request, earlierNotes: readonly string[]): Arranged {
  const { rows, columns, transposed } = matrix;
  const [nx, ny] = transposed ? [rows, columns] : [columns, rows];
  if (matrix.y !== undefined) refuseSettings(request, ["flipY"], "its coordinates say which way y runs");
  const axis = (name: "x" | "y"): FileAxis | undefined => {
    const coordinates = matrix[name];
    if (coordinates !== undefined && coordinates.length !== (name === "x" ? nx : ny))
      throw badFile(
        `its ${name} coordinate has ${coordinates.length} values, which does not fit the array. Write it again.`,
      );
    return coordinates && request.coordinates !== false ? axisOf(`${name} coordinate`, coordinates) : undefined;
  };
  const [x, y] = [axis("x"), axis("y")];
  const [flipX, flipY] = [falls(matrix.x), falls(matrix.y) || request.flipY === true];
  const notes = [...earlierNotes];
  if (transposed) notes.push("Each row of the file runs along y, so it was transposed.");
  if (flipX) notes.push("x falls in the file, so it was reversed.");
  if (flipY) notes.push("y falls in the file, so it was reversed.");
  if (!transposed && !flipY && matrix.y === undefined && ny > 1)
    notes.push("Each row of the file runs along x, and the first is the lowest y.");
  const [first, last] = request.rowsOf?.(ny) ?? [0, ny];
  const held = matrix.isPart ? last - first : ny;
  const values = reordered({ ...matrix, columns: transposed ? held : columns }, nx, held, flipX, flipY);
  return { values: last - first === held ? values : values.slice(first * nx, last * nx), nx, ny, x, y, notes };
}
