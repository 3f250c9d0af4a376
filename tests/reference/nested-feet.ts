// The paper's own way to the feet, in which each order takes a step with the order below to learn
// the velocity ahead. Tests use it to show that the series of feet.ts finds the same feet.
import { AXES, type Grid, type Plane, remembered, type Vector } from "./grid.js";
import { carriedBy, combined, plasma, vorticityVelocity, wrapped } from "./models.js";
import { interpolatePlane } from "./stencils.js";

/** High order, so that only the errors in time are left. */
function atFeet(f: Plane, feet: Vector): Plane {
  return remembered((i, j) =>
    interpolatePlane(f, i, j, [feet[0](i, j), feet[1](i, j)], { kind: "linear", order: 9, epsilon: 0 }),
  );
}

/** Given a field's velocity and its material derivative, in cells and steps: the feet of orders 1, 2 and 3. */
function nestedFeet(f: Plane, velocity: (f: Plane) => Vector, acceleration: (f: Plane) => Vector): Vector[] {
  const moved = (vector: Vector, feet: Vector) => vector.map((component) => atFeet(component, feet)) as Vector;
  const now = velocity(f);
  const first = combined([[-1, now]]);
  const second = combined([
    [-1 / 2, velocity(atFeet(f, first))],
    [-1 / 2, moved(now, first)],
  ]);
  const ahead = atFeet(f, second);
  return [
    first,
    second,
    combined([
      [-1, velocity(ahead)],
      [1 / 3, acceleration(ahead)],
      [1 / 6, moved(acceleration(f), second)],
    ]),
  ];
}

/** The paper's section 6.2. */
export function nestedVorticityFeet(grid: Grid, f: Plane, dt: number, sign: number) {
  const velocity = vorticityVelocity(grid, dt, sign);
  return nestedFeet(wrapped(grid, f), velocity, (values) => {
    const W = velocity(values);
    return combined([
      [-1, velocity(carriedBy(grid, W, values))],
      [1, AXES.map((axis) => carriedBy(grid, W, W[axis])) as Vector],
    ]);
  });
}

/** The same for Vlasov-Poisson, where dE/dt = mean J - J + v (rho - mean rho). */
export function nestedVlasovFeet(grid: Grid, f: Plane, dt: number) {
  const [dx, dv] = grid.spacing;
  const { v, moment, lessMean, field } = plasma(grid);
  const velocity = (values: Plane): Vector => {
    const E = field(values);
    return [(_, j) => (v(j) * dt) / dx, (i, j) => (E(i, j) * dt) / dv];
  };
  return nestedFeet(f, velocity, (values) => {
    const [E, rho, current] = [field(values), lessMean(moment(values, 0)), lessMean(moment(values, 1))];
    return [(i, j) => (E(i, j) * dt * dt) / dx, (i, j) => ((v(j) * rho(i, j) - current(i, j)) * dt * dt) / dv];
  });
}
