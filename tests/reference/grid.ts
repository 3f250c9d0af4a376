// The reference is the scheme stated as plainly as possible, with no thought for speed. Read it in
// this order: grid.ts, stencils.ts, feet.ts, step.ts, models.ts.
//
// A quantity on the grid is a function of the node (i, j). Ghost nodes are what it returns outside.

export type Plane = (i: number, j: number) => number;
export type Line = (k: number) => number;
export type Axis = 0 | 1;
export type Vector = [Plane, Plane];

export interface Grid {
  n: [number, number];
  origin: [number, number];
  spacing: [number, number];
  edges: [string, string];
}

export const AXES: Axis[] = [0, 1];

export function range(from: number, to: number) {
  return Array.from({ length: to - from + 1 }, (_, k) => from + k);
}

export function sum(values: number[]) {
  return values.reduce((total, value) => total + value, 0);
}

/** Works out each node's value once. */
export function remembered(plane: Plane): Plane {
  const known = new Map<number, number>();
  return (i, j) => {
    const key = (j + 64) * 65536 + i + 64;
    if (!known.has(key)) known.set(key, plane(i, j));
    return known.get(key) as number;
  };
}

export function valuesOf({ n }: Grid, plane: Plane) {
  return Array.from({ length: n[0] * n[1] }, (_, k) => plane(k % n[0], Math.floor(k / n[0])));
}

export function peakOf(grid: Grid, plane: Plane) {
  return Math.max(...valuesOf(grid, plane).map(Math.abs));
}

export function sampled({ origin, spacing }: Grid, f: (x: number, y: number) => number): Plane {
  return remembered((i, j) => f(origin[0] + (i + 0.5) * spacing[0], origin[1] + (j + 0.5) * spacing[1]));
}

/** The nodes through (i, j) along an axis, counted from that node. */
export function lineThrough(plane: Plane, axis: Axis, i: number, j: number): Line {
  return (k) => (axis === 0 ? plane(i + k, j) : plane(i, j + k));
}

export function lagrange(nodes: number[], line: Line, at: number) {
  const weight = (node: number) =>
    nodes.reduce((w, other) => (other === node ? w : (w * (at - other)) / (node - other)), 1);
  return sum(nodes.map((node) => weight(node) * line(node)));
}

/** Gives the ghost `depth` nodes past an edge. `inward` counts nodes in from that edge. */
type GhostRule = (edge: {
  axis: Axis;
  outward: number;
  depth: number;
  inward: Line;
  lineOf: (other: Plane) => Line;
}) => number;

/** Periodic edges wrap, and other edges follow the rule. Corners extend the ghosts of x along y. */
function withGhosts(grid: Grid, plane: Plane, rule: GhostRule): Plane {
  const extended: Plane = remembered((i, j) => {
    const axis = j < 0 || j >= grid.n[1] ? 1 : 0;
    const [k, n] = [axis === 0 ? i : j, grid.n[axis]];
    if (k >= 0 && k < n) return plane(i, j);
    const onAxis = (other: Plane, m: number, across = i) => (axis === 0 ? other(m, j) : other(across, m));
    if (grid.edges[axis] === "periodic" || (axis === 1 && n === 1)) return onAxis(extended, ((k % n) + n) % n);
    const [end, outward] = k < 0 ? [0, -1] : [n - 1, 1];
    const nx = grid.n[0];
    const nearestColumn = grid.edges[0] === "periodic" ? ((i % nx) + nx) % nx : Math.min(Math.max(i, 0), nx - 1);
    return rule({
      axis,
      outward,
      depth: Math.abs(k - end),
      inward: (m) => onAxis(extended, end - outward * m),
      lineOf: (other) => (m) => onAxis(other, end - outward * m, nearestColumn),
    });
  });
  return extended;
}

function difference(line: Line, order: number, from = 0): number {
  return order === 0 ? line(from) : difference(line, order - 1, from) - difference(line, order - 1, from + 1);
}

/** A resolved velocity goes on as a quartic, and a rough one as a constant. */
export function velocityWithGhosts(grid: Grid, plane: Plane): Plane {
  const peak = peakOf(grid, plane);
  return withGhosts(grid, plane, ({ axis, depth, inward }) => {
    const isRough = grid.n[axis] < 5 || Math.abs(difference(inward, 3)) + Math.abs(difference(inward, 4)) > peak / 4;
    return isRough ? inward(0) : lagrange(range(0, 4), inward, -depth);
  });
}

function minmod(a: number, b: number) {
  return a * b > 0 ? Math.sign(a) * Math.min(Math.abs(a), Math.abs(b)) : 0;
}

export interface Wind {
  velocity: Vector;
  /** Speeds up to this count as zero. */
  still: number;
}

/** The speed on an open edge, from a line of `count` speeds in from it. It is zero where the flow runs along the edge. */
export function edgeSpeed(speeds: Line, count: number, wind: Wind) {
  const speed = lagrange([0, 1], speeds, -0.5);
  if (Math.abs(speed) <= wind.still) return 0;
  if (count < 6) return speed;
  const size = (order: number, from = 0) => Math.abs(difference(speeds, order, from));
  const variation = size(1) + size(1, 1);
  const vanishes = Math.abs(lagrange(range(0, 5), speeds, -0.5)) <= size(4) + size(5) + 1e-3 * variation;
  return vanishes && 2 * Math.abs(speed) < variation ? 0 : speed;
}

/** What comes in through open edges. In a divergent flow it has a slope there. */
export interface Inflow {
  inflow: number;
  compressed?: boolean;
}

/** Walls are mirrors, as are open edges that nothing crosses. Others bring the inflow, and continue what leaves as a limited parabola. */
export function fieldWithGhosts(
  grid: Grid,
  plane: Plane,
  wind: Wind,
  { inflow, compressed }: Inflow,
  isFlux = false,
): Plane {
  return withGhosts(grid, plane, ({ axis, outward, depth, inward, lineOf }) => {
    const speed = grid.edges[axis] === "wall" ? 0 : edgeSpeed(lineOf(wind.velocity[axis]), grid.n[axis], wind);
    if (speed === 0) return (isFlux ? -1 : 1) * inward(depth - 1);
    if (outward * speed < 0) {
      const onEdge = isFlux ? inflow * speed : inflow;
      if (!compressed || grid.n[axis] < 3) return onEdge;
      const slope = 2 * minmod(onEdge - inward(0), difference(inward, 1));
      const curve = minmod((slope - difference(inward, 1)) / 0.75, 2 * difference(inward, 2));
      return onEdge + (depth - 0.5) * (slope + (depth * curve) / 2);
    }
    const slope = grid.n[axis] < 3 ? 0 : minmod(difference(inward, 1), 2 * difference(inward, 1, 1));
    const curve = grid.n[axis] < 4 ? 0 : minmod(difference(inward, 2), difference(inward, 2, 1));
    return inward(0) + depth * slope + ((depth * (depth + 1)) / 2) * curve;
  });
}
