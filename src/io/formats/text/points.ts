// Points, each with its x, y and value and in any order, gathered into a matrix.
import { brief } from "../../../support/errors.js";
import type { Matrix } from "../../fields/arrange.js";
import { badFile } from "../../fields/field-data.js";

/** Coordinates closer than this share of their range are one. */
const SAME = 1e-7;
const MOST_DISTINCT = 2 ** 20;

export type Column = (point: number) => number;

export interface Points {
  readonly count: number;
  readonly x: Column;
  readonly y: Column;
  readonly value: Column;
}

interface Levels {
  readonly values: Float64Array;
  readonly indexOf: ReadonlyMap<number, number>;
}

function notAGrid(reason: string): Error {
  return badFile(`its points do not form a grid: ${reason}. Give a value at every x for every y.`);
}

function levelsOf(column: Column, count: number): Levels {
  const indexOf = new Map<number, number>();
  for (let k = 0, previous = Number.NaN; k < count; k++) {
    const value = column(k);
    if (value !== previous && indexOf.set(value, 0).size > MOST_DISTINCT)
      throw notAGrid(`they have over ${MOST_DISTINCT} different coordinates`);
    previous = value;
  }
  const sorted = Float64Array.from(indexOf.keys()).sort();
  const gap = SAME * (sorted[sorted.length - 1] - sorted[0]);
  const values: number[] = [];
  for (const value of sorted) {
    if (!(value - values[values.length - 1] <= gap)) values.push(value);
    indexOf.set(value, values.length - 1);
  }
  return { values: Float64Array.from(values), indexOf };
}

/** Every coordinate and value must be finite. */
export function gatherPoints({ count, x, y, value }: Points): Matrix {
  const [alongX, alongY] = [levelsOf(x, count), levelsOf(y, count)];
  const [nx, ny] = [alongX.values.length, alongY.values.length];
  if (nx * ny > 2 * count) throw notAGrid(`${count} points have ${nx} values of x and ${ny} of y`);
  const place = (node: number): string =>
    `x = ${brief(alongX.values[node % nx], 8)}, y = ${brief(alongY.values[Math.floor(node / nx)], 8)}`;
  const values = new Float64Array(nx * ny).fill(Number.NaN);
  for (let k = 0; k < count; k++) {
    const node = (alongY.indexOf.get(y(k)) as number) * nx + (alongX.indexOf.get(x(k)) as number);
    if (!Number.isNaN(values[node])) throw notAGrid(`there are two at ${place(node)}`);
    values[node] = value(k);
  }
  if (count < nx * ny) throw notAGrid(`there is none at ${place(values.findIndex(Number.isNaN))}`);
  return { values, rows: ny, columns: nx, transposed: false, x: alongX.values, y: alongY.values };
}

/** The same, or nothing if they form no 2D grid. */
export function gridOf(points: Points): Matrix | undefined {
  try {
    const matrix = gatherPoints(points);
    return Math.min(matrix.rows, matrix.columns) > 1 ? matrix : undefined;
  } catch {
    return undefined;
  }
}
