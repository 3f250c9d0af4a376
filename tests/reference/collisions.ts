// Collisions in one column of f, whose nodes are at the speeds `v`. docs/collisions.md gives the scheme.

/** Gaussian elimination, with no pivoting. */
function solveLinear(matrix, right) {
  const rows = matrix.map((row, k) => [...row, right[k]]);
  for (const [k, pivot] of rows.entries())
    for (const row of rows) {
      const share = row === pivot ? 0 : row[k] / pivot[k];
      for (let m = k; m < row.length && share !== 0; m++) row[m] -= share * pivot[m];
    }
  return rows.map((row, k) => row.at(-1) / row[k]);
}

const POWERS = [0, 1, 2];
const moment = (f, v, power) => f.reduce((sum, value, j) => sum + value * v[j] ** power, 0);
const quadratic = ([a, b, c], v) => a + b * v + c * v * v;

/** The quadratic that, times M, takes the first three moments of g to those of f. */
function remainder(f, g, M, v) {
  const gram = POWERS.map((p) => POWERS.map((q) => moment(M, v, p + q)));
  return solveLinear(
    gram,
    POWERS.map((p) => moment(f, v, p) - moment(g, v, p)),
  );
}

/** The exp(a + b v + c v^2) with the moments of f, by Newton's method from the plain Maxwellian. */
function fitMaxwellian(f, v) {
  const n = moment(f, v, 0);
  const u = moment(f, v, 1) / n;
  const variance = moment(f, v, 2) / n - u * u;
  const height = Math.log((n * (v[1] - v[0])) / Math.sqrt(2 * Math.PI * variance));
  let exponent = [height - (u * u) / (2 * variance), u / variance, -1 / (2 * variance)];
  const at = (speed) => Math.exp(quadratic(exponent, speed));
  for (let iteration = 0; iteration < 30; iteration++) {
    const step = remainder(f, v.map(at), v.map(at), v);
    exponent = exponent.map((part, k) => part + step[k]);
  }
  return { at, variance };
}

export function bgk(f, v, collisions) {
  const { at } = fitMaxwellian(f, v);
  return f.map((value, j) => at(v[j]) + (value - at(v[j])) * Math.exp(-collisions));
}

export function dougherty(f, v, collisions) {
  const [{ at, variance }, dv, stage] = [fitMaxwellian(f, v), v[1] - v[0], 1 - Math.SQRT1_2];
  const M = v.map(at);
  const flux = (g, j) =>
    j < 0 || j === v.length - 1 ? 0 : (variance * at(v[j] + dv / 2) * (g[j + 1] / M[j + 1] - g[j] / M[j])) / dv;
  const units = v.map((_, k) => v.map((_, j) => Number(j === k)));
  const matrix = v.map((_, j) =>
    units.map((unit) => unit[j] - (stage * collisions * (flux(unit, j) - flux(unit, j - 1))) / dv),
  );
  const first = solveLinear(matrix, f);
  const second = solveLinear(
    matrix,
    f.map((value, j) => value + ((1 - stage) / stage) * (first[j] - value)),
  );
  const missing = remainder(f, second, M, v);
  return second.map((value, j) => value + M[j] * quadratic(missing, v[j]));
}
