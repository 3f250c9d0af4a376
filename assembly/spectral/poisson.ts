// The velocity (psi_y, -psi_x) of -lap(psi) = source on a periodic grid, in three passes:
// rows forward, columns forward and back, rows back. Inverse transforms are forward ones on
// reversed input.

import { BothTally, clearTallies, measureRow, tallyOf } from "../grid/reduce";
import { all, DOUBLE, get, highs, lows, PAIR, pairOf, put, splat, square } from "../lanes/basic";
import { AddressOf, allRows, Grid, Velocity } from "../records";
import { lineBytesFor, POINT, transform } from "./fft";

/** A spectrum is a line along y for each two neighbouring wave numbers in x, up to nx / 2. */
@unmanaged
export class Spectra {
  twiddlesX: usize = 0;
  twiddlesY: usize = 0;
  ofU: usize = 0;
  ofV: usize = 0;
  /** Bytes from one line to the next. */
  lineStride: i32 = 0;
  /** The wave numbers of the longest waves. */
  unitX: f64 = 0;
  unitY: f64 = 0;
}

function rowAt(array: usize, grid: Grid, j: i32): usize {
  return array + min(j, grid.ny - 1) * grid.stride;
}

function reversed(k: i32, size: i32): i32 {
  return k === 0 ? 0 : size - k;
}

/** Stores two pairs, transposed, `gap` bytes apart. */
function putCrossed(p: usize, gap: i32, a: v128, b: v128): void {
  put(p, lows(a, b));
  put(p + gap, highs(a, b));
}

/** Transforms groups of four rows: two as the lanes of the real part, two as the imaginary. */
export function transformRows(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  spectra: Spectra,
  source: usize,
): void {
  const nx = grid.nx;
  const lineBytes = lineBytesFor(nx);
  const modes = scratch + lineBytes;
  for (let j = 4 * first; j < 4 * last; j += 4) {
    const row0 = rowAt(source, grid, j);
    const row1 = rowAt(source, grid, j + 1);
    const row2 = rowAt(source, grid, j + 2);
    const row3 = rowAt(source, grid, j + 3);
    for (let o = 0; o < nx * DOUBLE; o += PAIR) {
      putCrossed(scratch + 4 * o, POINT, get(row0 + o), get(row1 + o));
      putCrossed(scratch + 4 * o + PAIR, POINT, get(row2 + o), get(row3 + o));
    }
    transform(nx, spectra.twiddlesX, scratch, modes, modes + lineBytes);
    // Twice each real row's spectrum is Z(k) + conj Z(-k), or (Z(k) - conj Z(-k)) / i.
    for (let k = 0, out = spectra.ofU + j * POINT; 2 * k <= nx; k += 2, out += spectra.lineStride) {
      const a = modes + k * POINT;
      const b = a + POINT;
      const aBack = modes + reversed(k, nx) * POINT;
      const bBack = modes + (nx - k - 1) * POINT;
      putCrossed(out, POINT, get(a) + get(aBack), get(b) + get(bBack));
      putCrossed(out + PAIR, POINT, get(a + PAIR) - get(aBack + PAIR), get(b + PAIR) - get(bBack + PAIR));
      putCrossed(out + 2 * POINT, POINT, get(a + PAIR) + get(aBack + PAIR), get(b + PAIR) + get(bBack + PAIR));
      putCrossed(out + 2 * POINT + PAIR, POINT, get(aBack) - get(a), get(bBack) - get(b));
    }
  }
}

/** The signed index of mode k for a first derivative. The Nyquist mode has none. */
function oddIndex(k: i32, size: i32): f64 {
  if (2 * k === size) return 0;
  return 2 * k < size ? k : k - size;
}

/** Solves along one line, from `ofU` to `ofU` and `ofV`. It uses three lines of scratch. */
function solveLine(
  line: i32,
  ofU: usize,
  ofV: usize,
  scratch: usize,
  grid: Grid,
  spectra: Spectra,
  scaleU: f64,
  scaleV: f64,
): void {
  const nx = grid.nx;
  const ny = allRows(grid);
  const forU = scratch + lineBytesFor(ny);
  const forV = forU + lineBytesFor(ny);
  const norm = 0.5 / nx / ny;
  const kx2 = square(splat(spectra.unitX) * pairOf(2 * line, 2 * line + 1));
  const toV = splat(-norm * scaleV * spectra.unitX) * pairOf(oddIndex(2 * line, nx), oddIndex(2 * line + 1, nx));
  const unitY = spectra.unitY;
  transform(ny, spectra.twiddlesY, ofU, scratch, forU);
  for (let k = 0; k < ny; k++) {
    const k2 = kx2 + square(splat(unitY * min(k, ny - k)));
    // The mean has no solution on a periodic grid, and is dropped.
    const green = v128.and(all(1) / k2, f64x2.gt(k2, all(0)));
    const toU = splat(norm * scaleU * unitY * oddIndex(k, ny));
    const iPsiRe = -green * get(scratch + k * POINT + PAIR);
    const iPsiIm = green * get(scratch + k * POINT);
    const o = reversed(k, ny) * POINT;
    put(forU + o, toU * iPsiRe);
    put(forU + o + PAIR, toU * iPsiIm);
    put(forV + o, toV * iPsiRe);
    put(forV + o + PAIR, toV * iPsiIm);
  }
  transform(ny, spectra.twiddlesY, forU, ofU, scratch);
  transform(ny, spectra.twiddlesY, forV, ofV, scratch);
}

/** Solves along each line. The velocity's components are multiplied by `scaleU` and `scaleV`. */
export function solveColumns(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  spectra: Spectra,
  scaleU: f64,
  scaleV: f64,
): void {
  for (let line = first; line < last; line++) {
    const offset = line * spectra.lineStride;
    solveLine(line, spectra.ofU + offset, spectra.ofV + offset, scratch, grid, spectra, scaleU, scaleV);
  }
}

/** One process's rows of a run of lines. */
@unmanaged
export class Part {
  ofU: usize = 0;
  ofV: usize = 0;
  lineStride: i32 = 0;
  bytes: i32 = 0;
}

/** The same for a divided grid, whose lines from `firstLine` on lie in `count` parts. Each is joined in the scratch. */
export function solveJoinedColumns(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  spectra: Spectra,
  scaleU: f64,
  scaleV: f64,
  firstLine: i32,
  parts: AddressOf<Part>,
  count: i32,
): void {
  const ofU = scratch + 3 * lineBytesFor(allRows(grid));
  const ofV = ofU + lineBytesFor(allRows(grid));
  for (let line = first; line < last; line++) {
    for (let k = 0, o = 0; k < count; k++) {
      const part = changetype<Part>(parts + k * offsetof<Part>());
      memory.copy(ofU + o, part.ofU + line * part.lineStride, part.bytes);
      o += part.bytes;
    }
    solveLine(firstLine + line, ofU, ofV, scratch, grid, spectra, scaleU, scaleV);
    for (let k = 0, o = 0; k < count; k++) {
      const part = changetype<Part>(parts + k * offsetof<Part>());
      memory.copy(part.ofU + line * part.lineStride, ofU + o, part.bytes);
      memory.copy(part.ofV + line * part.lineStride, ofV + o, part.bytes);
      o += part.bytes;
    }
  }
}

/** Writes mode k of u + i v, and mode -k, each at its reversed place. */
function putBothModes(line: usize, k: i32, nx: i32, uRe: v128, uIm: v128, vRe: v128, vIm: v128): void {
  put(line + k * POINT, uRe + vIm);
  put(line + k * POINT + PAIR, vRe - uIm);
  put(line + reversed(k, nx) * POINT, uRe - vIm);
  put(line + reversed(k, nx) * POINT + PAIR, vRe + uIm);
}

/** Gathers modes k and k + 1 of two rows into `line`. */
function gatherModes(line: usize, k: i32, nx: i32, u: usize, v: usize): void {
  const uRe = get(u);
  const uIm = get(u + PAIR);
  const vRe = get(v);
  const vIm = get(v + PAIR);
  const nextURe = get(u + POINT);
  const nextUIm = get(u + POINT + PAIR);
  const nextVRe = get(v + POINT);
  const nextVIm = get(v + POINT + PAIR);
  putBothModes(line, k, nx, lows(uRe, nextURe), lows(uIm, nextUIm), lows(vRe, nextVRe), lows(vIm, nextVIm));
  if (2 * (k + 1) > nx) return;
  putBothModes(line, k + 1, nx, highs(uRe, nextURe), highs(uIm, nextUIm), highs(vRe, nextVRe), highs(vIm, nextVIm));
}

/**
 * Reads a group's place in every line, so that the cache misses overlap. WebAssembly has no prefetch,
 * and in the gathering loop they would come one after another.
 */
function fetchGroup(spectra: Spectra, j: i32, lines: i32, sink: usize): void {
  let bits = 0;
  for (let line = 0, o = j * POINT; line < lines; line++, o += spectra.lineStride) {
    const u = spectra.ofU + o;
    const v = spectra.ofV + o;
    bits |= load<i32>(u) | load<i32>(u + 2 * POINT) | load<i32>(v) | load<i32>(v + 2 * POINT);
  }
  store<i32>(sink, bits);
}

/** Transforms groups of four rows back, and tallies them as `measureBoth` does. */
export function restoreRows(
  first: i32,
  last: i32,
  scratch: usize,
  grid: Grid,
  spectra: Spectra,
  velocity: Velocity,
  tallies: usize,
): void {
  const nx = grid.nx;
  const stride = grid.stride;
  const lineBytes = lineBytesFor(nx);
  const values = scratch + 2 * lineBytes;
  for (let j = 4 * first; j < 4 * last; j += 4) {
    fetchGroup(spectra, j, (nx >> 2) + 1, values);
    for (let k = 0, o = j * POINT; 2 * k <= nx; k += 2, o += spectra.lineStride) {
      gatherModes(scratch, k, nx, spectra.ofU + o, spectra.ofV + o);
      gatherModes(scratch + lineBytes, k, nx, spectra.ofU + o + 2 * POINT, spectra.ofV + o + 2 * POINT);
    }
    // With an odd count of rows, the last lane lands in the halo.
    for (let row = j; row < min(j + 4, grid.ny); row += 2) {
      transform(nx, spectra.twiddlesX, row === j ? scratch : scratch + lineBytes, values, values + lineBytes);
      const u = velocity.u + row * stride;
      const v = velocity.v + row * stride;
      for (let o = 0; o < nx * DOUBLE; o += PAIR) {
        const p = values + 4 * o;
        putCrossed(u + o, stride, get(p), get(p + POINT));
        putCrossed(v + o, stride, get(p + PAIR), get(p + POINT + PAIR));
      }
    }
    for (let row = j; row < min(j + 4, grid.ny); row++) {
      clearTallies(tallies, row, row + 1);
      measureRow(tallyOf(tallies, row, BothTally.FirstPeak), velocity.u + row * stride, nx * DOUBLE);
      measureRow(tallyOf(tallies, row, BothTally.SecondPeak), velocity.v + row * stride, nx * DOUBLE);
    }
  }
}

/** The zero-mean solution of out' = scale (source - mean) on a periodic row of the given `length`. */
export function integrateRow(
  scratch: usize,
  nx: i32,
  twiddles: usize,
  source: usize,
  out: usize,
  length: f64,
  scale: f64,
): void {
  const modes = scratch + nx * POINT;
  const spare = modes + nx * POINT;
  for (let i = 0; i < nx; i++) {
    put(scratch + i * POINT, v128.load64_zero(source + i * DOUBLE));
    put(scratch + i * POINT + PAIR, all(0));
  }
  transform(nx, twiddles, scratch, modes, spare);
  for (let k = 0; k < nx; k++) {
    const index = oddIndex(k, nx);
    const factor = splat(index === 0 ? 0 : (scale * length) / (2 * Math.PI * index * nx));
    put(scratch + reversed(k, nx) * POINT, factor * get(modes + k * POINT + PAIR));
    put(scratch + reversed(k, nx) * POINT + PAIR, -factor * get(modes + k * POINT));
  }
  transform(nx, twiddles, scratch, modes, spare);
  for (let i = 0; i < nx; i++) store<f64>(out + i * DOUBLE, load<f64>(modes + i * POINT));
}
