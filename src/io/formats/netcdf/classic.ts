// Classic NetCDF. netcdfjs reads the header; values are read here, as it would load every record at once.
import { type Attribute, type Header, NetCDFReader, type Variable as Stored } from "netcdfjs";
import type { ByteSource } from "../../../support/bytes.js";
import { messageOf, show } from "../../../support/errors.js";
import { badFile, cutShort, tooLarge } from "../../fields/field-data.js";
import { readSelection, rowMajorStrides, type Selection, sizeOfType } from "../binary.js";
import { type Dataset, MOST_DIMENSIONS, MOST_VARIABLES, type Variable } from "../dataset.js";

/** result.nc holds its config, and the most tracers with the longest expressions take 2.7 MB. */
const MOST_HEADER_BYTES = 2 ** 22;
/** In place of the count of records, while a file is being written. */
const STREAMING = 0xffffffff;
const TYPES: Readonly<Record<string, string>> = {
  byte: "i1",
  char: "S1",
  short: "i2",
  int: "i4",
  float: "f4",
  double: "f8",
};

export interface ClassicDataset extends Dataset {
  readonly variables: readonly ClassicVariable[];
  attribute(name: string): unknown;
}

export interface ClassicVariable extends Variable {
  readonly offset: number;
  /** Bytes between neighbours along each dimension. */
  readonly strides: readonly number[];
  read(selection: Selection): Float64Array;
}

/** netcdfjs takes each byte of text for a character. */
function utf8(text: string): string {
  return new TextDecoder().decode(Uint8Array.from(text, (character: string): number => character.charCodeAt(0)));
}

function attributeIn(attributes: readonly Attribute[], name: string): unknown {
  const { type, value } = attributes.find((each: Attribute): boolean => each.name === name) ?? {};
  if (type === "byte") return [...new Int8Array(value as unknown as number[])];
  return typeof value === "string" ? utf8(value) : value;
}

function readHeader(source: ByteSource): Header {
  const start = source.read(0, Math.min(source.size, MOST_HEADER_BYTES));
  if (start[3] === 5)
    throw badFile("it is in NetCDF's CDF-5 format, which is not read. Convert it with nccopy -k nc4.");
  try {
    return new NetCDFReader(start).header;
  } catch (error) {
    throw badFile(
      `its NetCDF header is cut short, corrupt or over ${MOST_HEADER_BYTES / 2 ** 20} MiB (${messageOf(error)}). Copy or write it again.`,
    );
  }
}

export function openClassic(source: ByteSource): ClassicDataset {
  const { dimensions = [], variables: stored = [], recordDimension, globalAttributes } = readHeader(source);
  if (stored.length > MOST_VARIABLES)
    throw tooLarge(`it holds ${stored.length} variables, and the limit is ${MOST_VARIABLES}`);
  for (const { name, type, dimensions: ids } of stored) {
    if (
      TYPES[type] === undefined ||
      ids.length > MOST_DIMENSIONS ||
      ids.some((id: number): boolean => id >= dimensions.length)
    )
      throw badFile(`the header of its variable ${show(name)} is corrupt. Copy or write it again.`);
  }
  const sizesOf = (variable: Stored): number[] => variable.dimensions.map((id: number): number => dimensions[id].size);
  const stridesOf = (variable: Stored): number[] => rowMajorStrides(sizesOf(variable), TYPES[variable.type]);
  const inRecords = stored.filter(({ record }: Stored): boolean => record);
  // Each variable's part of a record is padded to four bytes, unless it is alone.
  const padding = inRecords.length === 1 ? 1 : 4;
  const recordBytes = inRecords.reduce(
    (sum: number, each: Stored): number => sum + padding * Math.ceil(stridesOf(each)[0] / padding),
    0,
  );
  const records =
    recordDimension.length === STREAMING
      ? Math.max(0, Math.floor((source.size - inRecords[0]?.offset) / recordBytes)) || 0
      : recordDimension.length;
  const variables = stored.map((variable: Stored): ClassicVariable => {
    const { offset, record, attributes } = variable;
    const [name, type] = [utf8(variable.name), TYPES[variable.type]];
    const shape = record ? sizesOf(variable).with(0, records) : sizesOf(variable);
    const strides = record ? stridesOf(variable).with(0, recordBytes) : stridesOf(variable);
    const end = shape.reduce(
      (at: number, size: number, k: number): number => at + (size - 1) * strides[k],
      offset + sizeOfType(type),
    );
    if (!shape.includes(0) && !(end <= source.size)) throw cutShort(`its variable ${show(name)}`, end, source.size);
    return {
      name,
      type,
      shape,
      offset,
      strides,
      dimensions: variable.dimensions.map((id: number): string => utf8(dimensions[id].name)),
      attribute: (key: string): unknown => attributeIn(attributes as Attribute[], key),
      read: (selection: Selection): Float64Array =>
        readSelection({ source, offset, type, littleEndian: false, shape, strides }, selection),
    };
  });
  return {
    format: "NetCDF classic",
    variables,
    hasFills: true,
    attribute: (name: string): unknown => attributeIn(globalAttributes, name),
  };
}
