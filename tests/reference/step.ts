// One step of the method `flux`. Velocities here are in cells per step.
import {
  AXES,
  type Axis,
  edgeSpeed,
  fieldWithGhosts,
  type Grid,
  type Inflow,
  lineThrough,
  type Plane,
  peakOf,
  remembered,
  sum,
  type Vector,
} from "./grid.js";
import { interpolatePlane, reconstruct, stencil, type Weights } from "./stencils.js";

export interface Scheme {
  interpolation: string;
  reconstruction: string;
  order: number;
  tracing: number;
  rule: { nodes: readonly number[]; weights: readonly number[] };
}

/** What a model says about one step. */
export interface Motion {
  feet(s: number): Vector;
  gain?(s: number): Plane;
  /** The velocity at a stage, whose values it may depend on. */
  velocity(s: number, values: Plane): Vector;
  /** Decides what is upwind. */
  wind: Vector;
  /** Takes its place after the stages, where something flows into a divergent flow. */
  meanWind?: Vector;
  /** Bounds on the velocity's components. */
  peaks: number[];
}

export interface State extends Inflow {
  /** The field, less its reference value. */
  f: Plane;
  epsilon: number;
  /** The largest speeds so far. */
  fastest: number[];
  /** The sum over nodes that has left. */
  outflow: number;
}

export function step(grid: Grid, scheme: Scheme, state: State, motion: Motion): State {
  const { order, rule } = scheme;
  const peaksOf = (velocity: Vector) => velocity.map((component) => peakOf(grid, component));
  const windOf = (velocity: Vector) => ({ velocity, still: 1e-12 * Math.max(...peaksOf(velocity)) });
  const wind = windOf((state.compressed && state.inflow !== 0 && motion.meanWind) || motion.wind);
  const windPeaks = peaksOf(wind.velocity);
  const fastest = AXES.map((axis) => Math.max(state.fastest[axis], motion.peaks[axis]));
  const f = fieldWithGhosts(grid, state.f, windOf(motion.wind), state);

  // 1. Stage values: the field at the feet.
  const interpolation = { kind: scheme.interpolation, order, epsilon: state.epsilon };
  const stages = rule.nodes.map((s) => {
    const [feet, gain] = [motion.feet(s), motion.gain?.(s)];
    const values = remembered(
      (i, j) => (gain?.(i, j) ?? 1) * interpolatePlane(f, i, j, [feet[0](i, j), feet[1](i, j)], interpolation),
    );
    return { values, velocity: motion.velocity(s, values) };
  });

  // 2. Their means over the step.
  const meanOf = (quantity: (stage: (typeof stages)[0], i: number, j: number) => number, isFlux: boolean) =>
    fieldWithGhosts(
      grid,
      (i, j) => sum(stages.map((stage, k) => rule.weights[k] * quantity(stage, i, j))),
      wind,
      state,
      isFlux,
    );
  const mean = meanOf(({ values }, i, j) => values(i, j), false);
  const fluxes = AXES.map((axis) => meanOf(({ values, velocity }, i, j) => velocity[axis](i, j) * values(i, j), true));

  // 3. The flux through the face after each node.
  const throughFace = (axis: Axis): Plane =>
    remembered((i, j) => {
      const index = axis === 0 ? i : j;
      if (axis === 1 && grid.n[1] === 1) return 0;
      const [F, g, speed] = [fluxes[axis], mean, wind.velocity[axis]].map((plane) => lineThrough(plane, axis, i, j));
      if (grid.edges[axis] !== "periodic" && (index === -1 || index === grid.n[axis] - 1)) {
        // Only what leaves is reconstructed.
        const [end, outward] = index === -1 ? [1, -1] : [0, 1];
        const crossing =
          grid.edges[axis] === "wall" ? 0 : edgeSpeed((m) => speed(end - outward * m), grid.n[axis], wind);
        if (crossing === 0) return 0;
        if (outward * crossing < 0) return state.inflow * crossing;
      }
      const weights: Weights = {
        kind: scheme.reconstruction,
        order,
        epsilon: Math.max(state.epsilon * fastest[axis] ** 2, 1e-50),
      };
      if (order % 2 === 0) return reconstruct(F, weights);
      const speeds = stencil(order + 1).map(speed);
      if (speeds.every((value) => value >= -wind.still)) return reconstruct(F, weights);
      if (speeds.every((value) => value <= wind.still)) return reconstruct((k) => F(1 - k), weights);
      const alpha = Math.min(Math.max(...speeds.map(Math.abs)), windPeaks[axis]);
      return (
        reconstruct((k) => (F(k) + alpha * g(k)) / 2, weights) +
        reconstruct((k) => (F(1 - k) - alpha * g(1 - k)) / 2, weights)
      );
    });
  const [H, G] = AXES.map(throughFace);

  // 4. The conservative update.
  const [nx, ny] = grid.n;
  const throughEdges = [
    Array.from({ length: ny }, (_, j) => H(nx - 1, j) - H(-1, j)),
    Array.from({ length: nx }, (_, i) => G(i, ny - 1) - G(i, -1)),
  ];
  const next = remembered((i, j) => f(i, j) - (H(i, j) - H(i - 1, j)) - (G(i, j) - G(i, j - 1)));
  return { ...state, f: next, fastest, outflow: state.outflow + sum(throughEdges.flat()) };
}
