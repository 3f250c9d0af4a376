// Interpolation at feet within one cell of their nodes. The stencil is then the node's own 5 x 5,
// so there are no gathers, and a row's smoothness along x serves five rows of feet.
import { farWeight, nearWeight } from "./lagrange";
import { all, DOUBLE, get, PAIR, put, square, twice } from "./lanes/basic";
import { TILE, TILE_BYTES } from "./records";
import { roughness, trust, wenoInterpolate } from "./weno";

/** A prepared pair holds the seven data-dependent arguments of `blendAt`. */
const PREPARED_PAIR: i32 = 7 * PAIR;
const PREPARED_ROW: i32 = (TILE / 2) * PREPARED_PAIR;
/** Scratch for the five prepared rows, then for the five interpolated ones. */
export const NEAR_SCRATCH: i32 = 5 * PREPARED_ROW + 5 * TILE_BYTES;

function preparedRow(scratch: usize, row: i32): usize {
  return scratch + (u32(row + 5) % 5) * PREPARED_ROW;
}

function prepare(out: usize, nodes: usize, bytes: i32, floor: v128, z: bool): void {
  for (let p = nodes, end = nodes + bytes; p < end; p += PAIR, out += PREPARED_PAIR) {
    const b = get(p - DOUBLE);
    const c = get(p);
    const d = get(p + DOUBLE);
    const behind = c - b;
    const ahead = d - c;
    const leftCurve = behind - (b - get(p - 2 * DOUBLE));
    const curve = ahead - behind;
    const rightCurve = get(p + 2 * DOUBLE) - d - ahead;
    put(out, c);
    put(out + PAIR, behind + ahead);
    put(out + 2 * PAIR, curve);
    const leftRough = roughness(leftCurve, leftCurve + twice(behind), floor);
    const rough = roughness(curve, behind + ahead, floor);
    const rightRough = roughness(rightCurve, rightCurve - twice(ahead), floor);
    const gap = leftRough - rightRough;
    const left = trust(leftRough, rough, rightRough, gap, z);
    const right = trust(rightRough, leftRough, rough, gap, z);
    // Taking the centre's trust as the unit saves a load and a product at every use.
    const unit = all(1) / trust(rough, leftRough, rightRough, gap, z);
    put(out + 3 * PAIR, unit * left);
    put(out + 4 * PAIR, unit * right);
    put(out + 5 * PAIR, unit * left * (leftCurve - curve));
    put(out + 6 * PAIR, unit * right * (rightCurve - curve));
  }
}

/** Works out all that WENO along x needs from the data of `row`, in place of row - 5's. */
export function prepareRow(scratch: usize, row: i32, nodes: usize, bytes: i32, epsilon: f64, z: bool): void {
  const floor = f64x2.splat(4 * epsilon);
  if (z) prepare(preparedRow(scratch, row), nodes, bytes, floor, true);
  else prepare(preparedRow(scratch, row), nodes, bytes, floor, false);
}

/** `blendAt` on a prepared pair, with the factors that depend on s alone passed in. */
function blendPrepared(
  p: usize,
  s: v128,
  left: v128,
  centre: v128,
  right: v128,
  leftPull: v128,
  rightPull: v128,
): v128 {
  const total = left * get(p + 3 * PAIR) + centre + right * get(p + 4 * PAIR);
  const correction = (leftPull * get(p + 5 * PAIR) + rightPull * get(p + 6 * PAIR)) / total;
  return get(p) + all(0.5) * s * (get(p + PAIR) + s * get(p + 2 * PAIR) + correction);
}

function blendFiveRows(scratch: usize, row: i32, feetX: usize, bytes: i32): void {
  const row0 = preparedRow(scratch, row - 2);
  const row1 = preparedRow(scratch, row - 1);
  const row2 = preparedRow(scratch, row);
  const row3 = preparedRow(scratch, row + 1);
  const row4 = preparedRow(scratch, row + 2);
  let out = scratch + 5 * PREPARED_ROW;
  for (let o = 0, k = 0; o < bytes; o += PAIR, k += PREPARED_PAIR, out += 5 * PAIR) {
    const s = get(feetX + o);
    const below = s - all(1);
    const above = s + all(1);
    const left = below * (s - all(2));
    const centre = twice(all(4) - square(s));
    const right = above * (s + all(2));
    const leftPull = left * above;
    const rightPull = right * below;
    put(out, blendPrepared(row0 + k, s, left, centre, right, leftPull, rightPull));
    put(out + PAIR, blendPrepared(row1 + k, s, left, centre, right, leftPull, rightPull));
    put(out + 2 * PAIR, blendPrepared(row2 + k, s, left, centre, right, leftPull, rightPull));
    put(out + 3 * PAIR, blendPrepared(row3 + k, s, left, centre, right, leftPull, rightPull));
    put(out + 4 * PAIR, blendPrepared(row4 + k, s, left, centre, right, leftPull, rightPull));
  }
}

function blendColumns(out: usize, columns: usize, feetY: usize, bytes: i32, floor: v128, z: bool): void {
  for (let o = 0, p = columns; o < bytes; o += PAIR, p += 5 * PAIR) {
    const s = get(feetY + o);
    put(
      out + o,
      wenoInterpolate(get(p), get(p + PAIR), get(p + 2 * PAIR), get(p + 3 * PAIR), get(p + 4 * PAIR), s, floor, z),
    );
  }
}

/** WENO along x, then y. Rows `row - 2` to `row + 2` must have been prepared. */
export function wenoNear(
  out: usize,
  scratch: usize,
  row: i32,
  feetX: usize,
  feetY: usize,
  bytes: i32,
  epsilon: f64,
  z: bool,
): void {
  blendFiveRows(scratch, row, feetX, bytes);
  const columns = scratch + 5 * PREPARED_ROW;
  const floor = f64x2.splat(4 * epsilon);
  if (z) blendColumns(out, columns, feetY, bytes, floor, true);
  else blendColumns(out, columns, feetY, bytes, floor, false);
}

function sumOfFive(p: usize, w0: v128, w1: v128, w2: v128, w3: v128, w4: v128): v128 {
  const outer = w0 * get(p - 2 * DOUBLE) + w4 * get(p + 2 * DOUBLE);
  return outer + (w1 * get(p - DOUBLE) + w3 * get(p + DOUBLE)) + w2 * get(p);
}

/** Fifth order with linear weights. */
export function linearNear(out: usize, nodes: usize, stride: i32, feetX: usize, feetY: usize, bytes: i32): void {
  for (let o = 0; o < bytes; o += PAIR) {
    const p = nodes + o;
    const s = get(feetX + o);
    const w0 = farWeight(-s);
    const w1 = nearWeight(-s);
    const w3 = nearWeight(s);
    const w4 = farWeight(s);
    const w2 = all(1) - (w0 + w4 + (w1 + w3));
    const a = sumOfFive(p - 2 * stride, w0, w1, w2, w3, w4);
    const b = sumOfFive(p - stride, w0, w1, w2, w3, w4);
    const c = sumOfFive(p, w0, w1, w2, w3, w4);
    const d = sumOfFive(p + stride, w0, w1, w2, w3, w4);
    const e = sumOfFive(p + 2 * stride, w0, w1, w2, w3, w4);
    const r = get(feetY + o);
    const near = nearWeight(r) * (d - c) + nearWeight(-r) * (b - c);
    put(out + o, c + (near + (farWeight(r) * (e - c) + farWeight(-r) * (a - c))));
  }
}
