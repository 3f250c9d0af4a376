// The exact solution of a shock tube at rest, with the higher pressure on the left.

/** The density at x / t, where each side is [density, pressure]. */
export function shockTube([rhoL, pL], [rhoR, pR], gamma) {
  const [soundL, soundR] = [Math.sqrt((gamma * pL) / rhoL), Math.sqrt((gamma * pR) / rhoR)];
  const mu = (gamma - 1) / (gamma + 1);
  const behindFan = (p) => ((2 * soundL) / (gamma - 1)) * (1 - (p / pL) ** ((gamma - 1) / (2 * gamma)));
  const behindShock = (p) => (p - pR) * Math.sqrt((1 - mu) / (rhoR * (p + mu * pR)));
  let [low, p] = [pR, pL];
  for (let k = 0; k < 60; k++) {
    const middle = (low + p) / 2;
    if (behindFan(middle) > behindShock(middle)) low = middle;
    else p = middle;
  }
  const u = behindFan(p);
  const shock = soundR * Math.sqrt(((gamma + 1) * (p / pR) + gamma - 1) / (2 * gamma));
  return (speed) => {
    if (speed > u) return speed > shock ? rhoR : (rhoR * (p + mu * pR)) / (pR + mu * p);
    const sound = Math.min(soundL, Math.max(soundL - ((gamma - 1) * u) / 2, (1 - mu) * soundL - mu * speed));
    return rhoL * (sound / soundL) ** (2 / (gamma - 1));
  };
}
