// Real transforms of rows, four at a time: Fourier series, sines, cosines and quarter waves. Each is a complex transform of the
// same length, after which every mode is a mix of two points. The host's tables say which: see src/physics/modes/axis-basis.ts.
import { all, DOUBLE, get, getSplat, highs, independentTurns, lows, PAIR, put, splat } from "../lanes/basic";
import { lineBytesFor, POINT, transform } from "./fft";

/** A point that is a times one point plus b times another, in complex numbers. */
@unmanaged
export class Mix {
  first: i32 = 0;
  second: i32 = 0;
  aRe: f64 = 0;
  aIm: f64 = 0;
  bRe: f64 = 0;
  bIm: f64 = 0;
}

/** One direction of a transform along an axis. */
@unmanaged
export class Basis {
  nodes: i32 = 0;
  slots: i32 = 0;
  twiddles: usize = 0;
  /** A Mix for each slot, on the way to the modes, and for each point on the way back. */
  mixes: usize = 0;
  /** For quarter waves, the cosine and sine by which each point is turned. Otherwise zero. */
  turns: usize = 0;
  /** Between walls the even nodes come first, and the odd ones follow in reverse, times this. It is 0 on a periodic axis. */
  farSign: f64 = 0;
}

function mixPoints(out: usize, outStep: i32, points: usize, step: i32, mixes: usize, count: i32): void {
  for (const end = mixes + count * offsetof<Mix>(); mixes < end; mixes += offsetof<Mix>(), out += outStep) {
    const mix = changetype<Mix>(mixes);
    const p = points + mix.first * step;
    const q = points + mix.second * step;
    const pRe = get(p);
    const pIm = get(p + PAIR);
    const qRe = get(q);
    const qIm = get(q + PAIR);
    const aRe = getSplat(mixes + offsetof<Mix>("aRe"));
    const aIm = getSplat(mixes + offsetof<Mix>("aIm"));
    const bRe = getSplat(mixes + offsetof<Mix>("bRe"));
    const bIm = getSplat(mixes + offsetof<Mix>("bIm"));
    put(out, aRe * pRe - aIm * pIm + (bRe * qRe - bIm * qIm));
    put(out + PAIR, aRe * pIm + aIm * pRe + (bRe * qIm + bIm * qRe));
  }
}

function turnPoints(line: usize, basis: Basis): void {
  if (basis.turns === 0) return;
  for (let k = 0, turn = basis.turns; k < basis.nodes; k++, line += POINT, turn += PAIR) {
    const re = get(line);
    const im = get(line + PAIR);
    put(line, re * getSplat(turn) - im * getSplat(turn + DOUBLE));
    put(line + PAIR, re * getSplat(turn + DOUBLE) + im * getSplat(turn));
  }
}

/** Makes two rows, plus `offset`, the lanes of one part of a line's points. */
function gatherRows(line: usize, a: usize, b: usize, basis: Basis, offset: v128): void {
  const folds = basis.farSign !== 0;
  const sign = splat(folds ? basis.farSign : 1);
  const evenStep = folds ? POINT : 2 * POINT;
  const oddStep = folds ? -POINT : 2 * POINT;
  const bytes = basis.nodes * DOUBLE;
  let odd = line + (folds ? (basis.nodes - 1) * POINT : POINT);
  let o = 0;
  for (; o + PAIR <= bytes; o += PAIR, line += evenStep, odd += oddStep) {
    const first = get(a + o) + offset;
    const second = get(b + o) + offset;
    put(line, lows(first, second));
    put(odd, sign * highs(first, second));
  }
  if (o < bytes) put(line, lows(get(a + o), get(b + o)) + offset);
}

/** The reverse. An odd row gets a zero in its spare lane. */
function scatterRows(line: usize, a: usize, b: usize, basis: Basis, scale: v128): void {
  const folds = basis.farSign !== 0;
  const oddScale = scale * splat(folds ? basis.farSign : 1);
  const evenStep = folds ? POINT : 2 * POINT;
  const oddStep = folds ? -POINT : 2 * POINT;
  const bytes = basis.nodes * DOUBLE;
  let odd = line + (folds ? (basis.nodes - 1) * POINT : POINT);
  let o = 0;
  for (; o + PAIR <= bytes; o += PAIR, line += evenStep, odd += oddStep) {
    const first = scale * get(line);
    const second = oddScale * get(odd);
    put(a + o, lows(first, second));
    put(b + o, highs(first, second));
  }
  if (o === bytes) return;
  put(a + o, lows(scale * get(line), all(0)));
  put(b + o, highs(scale * get(line), all(0)));
}

/**
 * For each group of four of the `rows`, finds the modes of `offset` plus those rows. The four values in a slot lie side by side,
 * `slotStride` bytes after those of the slot before. The scratch holds three lines.
 */
export function analyzeRows(
  first: i32,
  last: i32,
  scratch: usize,
  basis: Basis,
  nodes: usize,
  rowStride: i32,
  rows: i32,
  offset: f64,
  modes: usize,
  groupStride: i32,
  slotStride: i32,
): void {
  const points = scratch + lineBytesFor(basis.slots);
  for (let group = first; group < last; group++) {
    for (let part = 0, j = 4 * group; part < 2; part++, j += 2) {
      const a = nodes + min(j, rows - 1) * rowStride;
      gatherRows(scratch + part * PAIR, a, nodes + min(j + 1, rows - 1) * rowStride, basis, splat(offset));
    }
    turnPoints(scratch, basis);
    transform(basis.nodes, basis.twiddles, scratch, points, points + lineBytesFor(basis.slots));
    mixPoints(modes + group * groupStride, slotStride, points, POINT, basis.mixes, basis.slots);
  }
}

/** The reverse, times `scale`. Unless `factors` is zero, the modes are multiplied by those, and their slots must lie end to end. */
export function synthesizeRows(
  first: i32,
  last: i32,
  scratch: usize,
  basis: Basis,
  nodes: usize,
  rowStride: i32,
  rows: i32,
  scale: f64,
  modes: usize,
  groupStride: i32,
  slotStride: i32,
  factors: usize,
): void {
  const points = scratch + lineBytesFor(basis.slots);
  const spare = points + lineBytesFor(basis.slots);
  for (let group = first; group < last; group++) {
    const own = modes + group * groupStride;
    const weights = factors + group * groupStride;
    for (let o = 0, bytes = factors === 0 ? 0 : basis.slots * POINT; o < bytes; o += PAIR) {
      independentTurns();
      put(points + o, get(own + o) * get(weights + o));
    }
    mixPoints(scratch, POINT, factors === 0 ? own : points, slotStride, basis.mixes, basis.nodes);
    transform(basis.nodes, basis.twiddles, scratch, points, spare);
    turnPoints(points, basis);
    for (let part = 0, j = 4 * group; part < 2 && j < rows; part++, j += 2) {
      const a = nodes + j * rowStride;
      scatterRows(points + part * PAIR, a, j + 1 < rows ? a + rowStride : spare, basis, splat(scale));
    }
  }
}
