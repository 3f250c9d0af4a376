// ESRI's ASCII grid: a matrix from the top down, under lines such as `cellsize 0.5`.
import type { Matrix } from "../../fields/arrange.js";
import { badFile } from "../../fields/field-data.js";
import type { Table } from "./table.js";

/** Returns nothing for any other table. */
export function esriGrid({ headers, values }: Table): Matrix | undefined {
  const facts = new Map(
    headers.map(([name = "", value]: readonly string[]): [string, number] => [name.toLowerCase(), Number(value)]),
  );
  const [columns, rows, cell] = ["ncols", "nrows", "cellsize"].map((name: string): number | undefined =>
    facts.get(name),
  );
  if (columns === undefined || rows === undefined || cell === undefined) return undefined;
  if (!(Number.isInteger(columns) && Number.isInteger(rows) && columns > 0 && columns * rows === values.length))
    throw badFile(`its header gives ${columns} x ${rows} values, and ${values.length} follow. Copy or write it again.`);
  const gap = values.indexOf(facts.get("nodata_value") ?? Number.NaN);
  if (gap >= 0)
    throw badFile(
      `row ${Math.floor(gap / columns) + 1}, column ${(gap % columns) + 1} is marked as having no data. Every node needs a number: fill the gaps.`,
    );
  const centres = (axis: string, count: number): Float64Array => {
    const first = facts.get(`${axis}llcenter`) ?? (facts.get(`${axis}llcorner`) ?? 0) + cell / 2;
    return new Float64Array(count).map((_: number, k: number): number => first + k * cell);
  };
  return { values, rows, columns, transposed: false, x: centres("x", columns), y: centres("y", rows).reverse() };
}
