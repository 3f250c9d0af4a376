/** The Legendre polynomial of degree n at z, and its derivative. */
export function legendre(n: number, z: number): [number, number] {
  let [previous, value, slope] = [0, 1, 0];
  for (let k = 1; k <= n; k++) {
    [previous, value, slope] = [value, ((2 * k - 1) * z * value - (k - 1) * previous) / k, k * value + z * slope];
  }
  return [value, slope];
}
