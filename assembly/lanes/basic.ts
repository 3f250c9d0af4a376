// A "pair" is two neighbouring doubles in one v128. lanes.transform.js gives pairs their operators.

export const DOUBLE: i32 = 8;
export const PAIR: i32 = 16;

/** A constant in both lanes. Takes literals only; `splat` takes variables. */
export function all(constant: f64): v128 {
  return f64x2.splat(constant);
}

export function splat(value: f64): v128 {
  return f64x2.splat(value);
}

export function get(address: usize): v128 {
  return v128.load(address);
}

export function getSplat(address: usize): v128 {
  return v128.load64_splat(address);
}

export function put(address: usize, pair: v128): void {
  v128.store(address, pair);
}

export function square(a: v128): v128 {
  return a * a;
}

export function twice(a: v128): v128 {
  return a + a;
}

export function magnitude(a: v128): v128 {
  return f64x2.abs(a);
}

/** One instruction, unlike f64x2.max; returns `a` if either is NaN. */
export function larger(a: v128, b: v128): v128 {
  return f64x2.pmax(a, b);
}

export function smaller(a: v128, b: v128): v128 {
  return f64x2.pmin(a, b);
}

export function where(mask: v128, yes: v128, no: v128): v128 {
  return v128.bitselect(yes, no, mask);
}

export function any(mask: v128): bool {
  return i64x2.bitmask(mask) !== 0;
}

export function low(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}

export function high(a: v128): f64 {
  return f64x2.extract_lane(a, 1);
}

export function pairOf(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

export function lows(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function highs(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** A mask of the lanes at byte `offset` that lie within a row of `bytes`: odd rows end mid-pair. */
export function inRow(offset: i32, bytes: i32): v128 {
  return i32x4.lt_s(i32x4(0, 0, 8, 8), i32x4.splat(bytes - offset));
}

/** Whether this is the build for four lanes, for where two are best served otherwise. Both must give the same bits. */
export const HAS_FOUR_LANES: bool = isDefined(FOUR_LANES);

/**
 * Opens the body of a loop over pairs in which no turn reads what another writes. In the build for four lanes it leaves a
 * mark, which scripts/widen-loops.js replaces with a copy of the loop that works on two pairs at a time.
 * @inline */
export function independentTurns(): void {
  if (HAS_FOUR_LANES) store<i32>(0, 0, 4);
}
