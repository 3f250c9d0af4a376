// One sub-step of q_t = diffusion q_xx + source(q, x, t) on a periodic line, stated plainly. The diffusion of each Fourier mode is
// exact, and the source is taken as a straight line in time through two of its values.

/** Multiplies each mode by a function of its wave number. The line is 2 pi long. */
function filtered(values, factorOf) {
  const n = values.length;
  const waves = values.map((_, k) => (2 * k > n ? k - n : k));
  const response = values.map(
    (_, gap) => waves.reduce((sum, k) => sum + factorOf(k) * Math.cos((2 * Math.PI * k * gap) / n), 0) / n,
  );
  return values.map((_, i) => values.reduce((sum, value, j) => sum + value * response[(i - j + n) % n], 0));
}

const phi1 = (z) => (z === 0 ? 1 : Math.expm1(z) / z);
const phi2 = (z) => (z === 0 ? 1 / 2 : (phi1(z) - 1) / z);

/** The exact solution after `tau`, for a source that starts at `start` and changes at the rate `slope`. */
function after(tau, values, diffusion, start, slope) {
  const z = (k) => -diffusion * k * k * tau;
  const parts = [
    filtered(values, (k) => Math.exp(z(k))),
    filtered(start, (k) => tau * phi1(z(k))),
    filtered(slope, (k) => tau * tau * phi2(z(k))),
  ];
  return values.map((_, i) => parts[0][i] + parts[1][i] + parts[2][i]);
}

/** The exponential form of Heun's method of third order, with stages at a third and two thirds of the span. */
export function reactAndDiffuse(values, time, span, diffusion, source) {
  const sourceAt = (state, t) => state.map((q, i) => source(q, (2 * Math.PI * (i + 0.5)) / values.length, t));
  const start = sourceAt(values, time);
  let slope = values.map(() => 0);
  for (const tau of [span / 3, (2 * span) / 3])
    slope = sourceAt(after(tau, values, diffusion, start, slope), time + tau).map(
      (value, i) => (value - start[i]) / tau,
    );
  return after(span, values, diffusion, start, slope);
}
