// From a file's coordinates to the domain whose cell centres they are.
import { brief } from "../../support/errors.js";
import { badFile, type FileAxis } from "./field-data.js";

export type AxisRole = "x" | "y" | "time";

const ROLES: readonly (readonly [AxisRole, RegExp])[] = [
  ["x", /^(n?x|x[cit]|x_.*|.*_x|i|ix|r?lon|longitude|west_east|easting|cols?|columns?)$/],
  ["y", /^(n?y|y[cit]|y_.*|.*_y|j|iy|r?lat|latitude|south_north|northing|rows?|n?v|vx|vel|velocity)$/],
  ["time", /^(n?t|times?|time_.*|.*_time|step|frame|record)$/],
];
/** The names that an array of coordinates goes by, where that is not its dimension's. */
export const COORDINATE_NAMES = { x: /(^|\/)(x|xc|lon|longitude)$/i, y: /(^|\/)(y|yc|lat|latitude)$/i, v: /(^|\/)v$/i };
/** However coarsely coordinates were rounded, they are within this share of a cell of their places. */
const MOST_SLACK = 0.05;
/** Sums of many steps are off by this much. */
const LEAST_SLACK = 1e-6;

/** What a dimension's or column's name says that it is. Units in brackets are passed over. */
export function roleOf(name: string): AxisRole | undefined {
  const word = name.toLowerCase().split(/[\s([/\\=]/)[0];
  // A velocity such as v_x would pass for x.
  return /^v_?x$/.test(word)
    ? "y"
    : ROLES.find(([, pattern]: readonly [AxisRole, RegExp]): boolean => pattern.test(word))?.[0];
}

/** The unit of the last digit that the largest coordinates were written with. */
function roundingOf(coordinates: Float64Array, largest: number): number {
  const ends = [...coordinates.subarray(0, 100), ...coordinates.subarray(-100)];
  const digits = Math.max(
    ...ends.map((value: number): number => value.toExponential().replace(/[-.]|e.*/g, "").length),
  );
  const isSingle = ends.every((value: number): boolean => Math.fround(value) === value);
  return Math.max(10 ** (Math.floor(Math.log10(largest)) + 1 - digits), isSingle ? largest * 2 ** -21 : 0);
}

/** The plainest number within `doubt`, so that a domain comes back as [0, 2 pi] and not a hair beside it. */
function tidy(value: number, doubt: number): number {
  const rounded = (digits: number): number => Number(value.toPrecision(digits));
  const candidates = [0, rounded(3), (Math.round((2 * value) / Math.PI) * Math.PI) / 2, rounded(6), rounded(12)];
  return candidates.find((candidate: number): boolean => Math.abs(candidate - value) <= doubt) ?? value;
}

export function isMonotonic(values: ArrayLike<number>): boolean {
  const direction = Math.sign(values[1] - values[0]);
  for (let k = 1; k < values.length; k++) if (!(direction * (values[k] - values[k - 1]) > 0)) return false;
  return true;
}

function unevenAt(label: string, coordinates: Float64Array): Error {
  const gaps = coordinates.subarray(1).map((value: number, k: number): number => value - coordinates[k]);
  const usual = gaps.toSorted()[(gaps.length - 1) >> 1];
  let worst = 0;
  for (let k = 0; k < gaps.length; k++) if (Math.abs(gaps[k] - usual) > Math.abs(gaps[worst] - usual)) worst = k;
  const place = `from ${brief(coordinates[worst], 8)} to ${brief(coordinates[worst + 1], 8)} (index ${worst} to ${worst + 1})`;
  return badFile(
    `its ${label} is not evenly spaced: the step ${place} is ${brief(gaps[worst])}, and most are ${brief(usual)}. Interpolate onto a uniform grid or, if the coordinates are only rounded, set coordinates = false.`,
  );
}

/** `coordinates` may rise or fall. One alone says nothing of the domain. */
export function axisOf(label: string, coordinates: Float64Array): FileAxis | undefined {
  const last = coordinates.length - 1;
  const missing = coordinates.findIndex((value: number): boolean => !Number.isFinite(value));
  if (missing >= 0)
    throw badFile(`its ${label} has no value at index ${missing}. Fill it in, or set coordinates = false.`);
  if (last === 0) return undefined;
  const step = (coordinates[last] - coordinates[0]) / last;
  const cell = Math.abs(step);
  const [low, high] = [Math.min(coordinates[0], coordinates[last]), Math.max(coordinates[0], coordinates[last])];
  const largest = Math.max(-low, high);
  const tolerance = Math.min(MOST_SLACK * cell, Math.max(LEAST_SLACK * cell, roundingOf(coordinates, largest)));
  const scatter = coordinates.reduce(
    (most: number, value: number, k: number): number => Math.max(most, Math.abs(value - coordinates[0] - k * step)),
    0,
  );
  if (!(scatter <= tolerance && cell > 0)) throw unevenAt(label, coordinates);
  const doubt = Math.min(tolerance, 2 * scatter) + 4 * Number.EPSILON * largest;
  return { extent: [tidy(low - cell / 2, doubt), tidy(high + cell / 2, doubt)], tolerance };
}
