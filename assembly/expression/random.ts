// Random numbers with no state: each is a hash of what it is for, so it is the same whoever works it out, and whenever.

/** Splitmix64's finalizer, on the bits of a key added to those so far. Adding zero makes -0 the same key as 0. */
export function hashed(soFar: u64, key: f64): u64 {
  let bits = soFar + reinterpret<u64>(key + 0.0) + wordOf(0x9e3779b9, 0x7f4a7c15);
  bits = (bits ^ (bits >> 30)) * wordOf(0xbf58476d, 0x1ce4e5b9);
  bits = (bits ^ (bits >> 27)) * wordOf(0x94d049bb, 0x133111eb);
  return bits ^ (bits >> 31);
}

/** @inline */
function wordOf(high: u32, low: u32): u64 {
  return (u64(high) << 32) | u64(low);
}

/** Uniform from -1 to 1, and decided by two keys and the hash of any others. */
export function uniform(soFar: u64, first: f64, second: f64): f64 {
  return f64(i64(hashed(hashed(soFar, first), second)) >> 11) / 4503599627370496.0;
}
