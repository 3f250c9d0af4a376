// Each model's motion during a step. Velocities here are in cells per step.
import { feetOf, gainOf } from "./feet.js";
import {
  AXES,
  type Grid,
  lagrange,
  type Plane,
  peakOf,
  range,
  remembered,
  sampled,
  sum,
  type Vector,
  velocityWithGhosts,
} from "./grid.js";
import { derivative } from "./stencils.js";
import type { Motion } from "./step.js";

type Flow = ((x: number, y: number, t: number) => number)[];

export function combined(terms: [number, Vector][]): Vector {
  return AXES.map(
    (axis): Plane =>
      (i, j) =>
        sum(terms.map(([factor, vector]) => factor * vector[axis](i, j))),
  ) as Vector;
}

export function wrapped({ n }: Grid, plane: Plane): Plane {
  const known = remembered(plane);
  return (i, j) => known(((i % n[0]) + n[0]) % n[0], ((j % n[1]) + n[1]) % n[1]);
}

/** A prescribed flow is the cubic through four samples. Its last term is too small to need gradients. */
export function prescribedMotion(
  grid: Grid,
  flow: Flow,
  time: number,
  dt: number,
  tracing: number,
  divergent: boolean,
): Motion {
  const shares = [0, 1 / 2, 1, (Math.SQRT2 - 1) / 2];
  const samples = shares.map(
    (s) =>
      AXES.map((axis) =>
        velocityWithGhosts(
          grid,
          sampled(grid, (x, y) => (flow[axis](x, y, time + s * dt) * dt) / grid.spacing[axis]),
        ),
      ) as Vector,
  );
  const [start, middle, end] = samples;
  const W = [
    start,
    combined([
      [-3, start],
      [4, middle],
      [-1, end],
    ]),
    combined([
      [2, start],
      [-4, middle],
      [2, end],
    ]),
  ];
  const through = (count: number, s: number) =>
    combined(
      range(0, count - 1).map((k) => [
        lagrange(shares.slice(0, count), (node) => Number(node === shares[k]), s),
        samples[k],
      ]),
    );
  const lastTerm = (s: number) =>
    combined([
      [1, through(4, s)],
      [-1, through(3, s)],
    ]);
  const feet = feetOf(W, tracing, divergent);
  return {
    meanWind: combined([
      [1 / 6, start],
      [4 / 6, middle],
      [1 / 6, end],
    ]),
    // Simpson's rule integrates the cubic term exactly.
    feet: (s) =>
      combined([
        [1, feet(s)],
        [(-2 * s) / 3, lastTerm(s / 2)],
        [-s / 6, lastTerm(s)],
      ]),
    gain: divergent ? gainOf(W, tracing) : undefined,
    velocity: (s) => through(4, s),
    wind: middle,
    peaks: AXES.map((axis) => Math.max(...samples.map((sample) => peakOf(grid, sample[axis])))),
  };
}

/** `W` holds the velocity's Taylor coefficients, and `solve` finds the velocity of any field. */
function coupledMotion(grid: Grid, W: Vector[], tracing: number, solve: (f: Plane) => Vector): Motion {
  const peaks = AXES.map((axis) => peakOf(grid, W[0][axis]) + peakOf(grid, W[1][axis]));
  return { feet: feetOf(W, tracing), velocity: (_, values) => solve(values), wind: W[0], peaks };
}

/** The periodic psi with -lap(psi) = f - mean(f), and its gradient, by summing Fourier series. */
export function potentialGradient(grid: Grid, f: Plane): Vector {
  const [nx, ny] = grid.n;
  const [modesX, modesY] = grid.n.map((n) => range(-Math.floor((n - 1) / 2), Math.floor(n / 2)));
  const gradient = [new Float64Array(nx * ny), new Float64Array(nx * ny)];
  const values = Float64Array.from(gradient[0], (_, node) => f(node % nx, Math.floor(node / nx)));
  for (const mode of modesX.flatMap((m) => modesY.map((l) => [m, l]))) {
    const k = AXES.map((axis) => (2 * Math.PI * mode[axis]) / (grid.n[axis] * grid.spacing[axis]));
    if (k[0] === 0 && k[1] === 0) continue;
    const phases = values.map(
      (_, node) => 2 * Math.PI * ((mode[0] * (node % nx)) / nx + (mode[1] * Math.floor(node / nx)) / ny),
    );
    const [cosines, sines] = [phases.map(Math.cos), phases.map(Math.sin)];
    const [even, odd] = [cosines, sines].map((wave) =>
      values.reduce((total, value, node) => total + value * wave[node], 0),
    );
    for (const axis of AXES) {
      // The shortest wave has no derivative on the grid.
      const factor = 2 * mode[axis] === grid.n[axis] ? 0 : k[axis] / (k[0] ** 2 + k[1] ** 2) / (nx * ny);
      for (let node = 0; node < nx * ny; node++)
        gradient[axis][node] += factor * (odd * cosines[node] - even * sines[node]);
    }
  }
  return gradient.map((component) => wrapped(grid, (i, j) => component[j * nx + i])) as Vector;
}

/** `sign` is 1 for Euler and -1 for the guiding centre. */
export function vorticityVelocity(grid: Grid, dt: number, sign: number) {
  return (f: Plane): Vector => {
    const [psiX, psiY] = potentialGradient(grid, f);
    return [
      (i, j) => (sign * psiY(i, j) * dt) / grid.spacing[0],
      (i, j) => (-sign * psiX(i, j) * dt) / grid.spacing[1],
    ];
  };
}

/** W . grad f, to sixth order. */
export function carriedBy(grid: Grid, W: Vector, f: Plane): Plane {
  return wrapped(grid, (i, j) => sum(AXES.map((axis) => W[axis](i, j) * derivative(wrapped(grid, f), axis, 6)(i, j))));
}

/** The velocity is linear in the field, so its time derivatives are the velocities of the field's. */
export function vorticityMotion(grid: Grid, f: Plane, dt: number, tracing: number, sign: number): Motion {
  const solve = vorticityVelocity(grid, dt, sign);
  const W0 = solve(f);
  const carried = carriedBy(grid, W0, f);
  const rate: Plane = (i, j) => -carried(i, j);
  const W1 = solve(rate);
  const [first, second] = [carriedBy(grid, W1, f), carriedBy(grid, W0, rate)];
  return coupledMotion(grid, [W0, W1, solve((i, j) => -(first(i, j) + second(i, j)) / 2)], tracing, solve);
}

/** The pieces of Vlasov-Poisson, in the problem's own units. */
export function plasma(grid: Grid) {
  const line: Grid = { ...grid, n: [grid.n[0], 1] };
  const v = (j: number) => grid.origin[1] + (j + 0.5) * grid.spacing[1];
  const moment = (f: Plane, power: number) =>
    wrapped(line, (i) => sum(range(0, grid.n[1] - 1).map((j) => v(j) ** power * f(i, j))) * grid.spacing[1]);
  const lessMean = (row: Plane): Plane => {
    const mean = sum(range(0, grid.n[0] - 1).map((i) => row(i, 0))) / grid.n[0];
    return (i, j) => row(i, j) - mean;
  };
  const field = (f: Plane): Plane => {
    const [phiX] = potentialGradient(line, moment(f, 0));
    return (i, j) => -phiX(i, j);
  };
  return { v, moment, lessMean, field };
}

/** E_t = mean J - J, and J_t = E rho - K_x. */
export function vlasovMotion(grid: Grid, f: Plane, dt: number, tracing: number): Motion {
  const [dx, dv] = grid.spacing;
  const { v, moment, lessMean, field } = plasma(grid);
  const solve = (values: Plane): Vector => {
    const E = field(values);
    return [(_, j) => (v(j) * dt) / dx, (i, j) => (E(i, j) * dt) / dv];
  };
  const [E, rho, current, pressure] = [field(f), moment(f, 0), lessMean(moment(f, 1)), moment(f, 2)];
  const currentRate = lessMean((i, j) => E(i, j) * rho(i, j) - derivative(pressure, 0, 6)(i, j) / dx);
  const W1: Vector = [() => 0, (i, j) => (-current(i, j) * dt ** 2) / dv];
  const W2: Vector = [() => 0, (i, j) => (-currentRate(i, j) * dt ** 3) / dv / 2];
  return coupledMotion(grid, [solve(f), W1, W2], tracing, solve);
}
