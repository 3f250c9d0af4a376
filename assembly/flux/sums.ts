// Stage values, summed into fluxes by a quadrature rule (eq. 2.3). Stages come two at a time, named A and B.
import { carriedFlux, cubicAt, X, Y } from "../characteristics/trace";
import { DOUBLE, get, independentTurns, PAIR, put, splat } from "../lanes/basic";
import { Fluxes, Grid, Motion, Stage, Velocity } from "../records";

function addTo(p: usize, value: v128, isFirst: bool): void {
  put(p, isFirst ? value : get(p) + value);
}

/** Adds two stages to the fluxes, with the velocities that the motion has at their times. */
export function addInMotion(
  valuesA: usize,
  valuesB: usize,
  a: Stage,
  b: Stage,
  weightB: f64,
  offset: i32,
  bytes: i32,
  slot: usize,
  fluxes: Fluxes,
  motion: Motion,
  isFirst: bool,
): void {
  const mean = fluxes.mean + offset;
  const fluxX = fluxes.x + offset;
  const fluxY = fluxes.y + offset;
  const hasMisfit = motion.spare !== 0;
  const bA = splat(a.weight);
  const bB = splat(weightB);
  const sA = splat(a.node);
  const sB = splat(b.node);
  const cubicA = splat(cubicAt(a.node, motion));
  const cubicB = splat(cubicAt(b.node, motion));
  for (let o = 0; o < bytes; o += PAIR, slot += PAIR) {
    independentTurns();
    const shareA = bA * get(valuesA + o);
    const shareB = bB * get(valuesB + o);
    const sum = shareA + shareB;
    const first = sA * shareA + sB * shareB;
    const second = sA * (sA * shareA) + sB * (sB * shareB);
    const cubic = cubicA * shareA + cubicB * shareB;
    addTo(mean + o, sum, isFirst);
    addTo(fluxX + o, carriedFlux(slot + X, sum, first, second, cubic, hasMisfit), isFirst);
    addTo(fluxY + o, carriedFlux(slot + Y, sum, first, second, cubic, hasMisfit), isFirst);
  }
}

/** Adds two stages that share one velocity. */
export function addAtVelocity(
  valuesA: usize,
  valuesB: usize,
  weightA: f64,
  weightB: f64,
  j: i32,
  column: i32,
  bytes: i32,
  grid: Grid,
  fluxes: Fluxes,
  velocity: Velocity,
  isFirst: bool,
): void {
  const offset = j * grid.stride + column;
  const u = velocity.u + j * velocity.uStride + column;
  const v = velocity.v + j * velocity.vStride + column;
  const mean = fluxes.mean + offset;
  const fluxX = fluxes.x + offset;
  const fluxY = fluxes.y + offset;
  const bA = splat(weightA);
  const bB = splat(weightB);
  const dt = splat(fluxes.dt);
  for (let o = 0; o < bytes; o += PAIR) {
    independentTurns();
    const sum = bA * get(valuesA + o) + bB * get(valuesB + o);
    const alongX = dt * sum * get(u + o);
    const alongY = dt * sum * get(v + o);
    addTo(mean + o, sum, isFirst);
    addTo(fluxX + o, alongX, isFirst);
    addTo(fluxY + o, alongY, isFirst);
  }
}

/** Sums two stages whose velocities had to be solved from their values. `isFirst` starts the sums afresh. */
export function accumulateFluxes(
  first: i32,
  last: i32,
  _scratch: usize,
  grid: Grid,
  stageA: usize,
  stageB: usize,
  weightA: f64,
  weightB: f64,
  velocityA: Velocity,
  velocityB: Velocity,
  fluxes: Fluxes,
  isFirst: bool,
): void {
  const bA = splat(weightA);
  const bB = splat(weightB);
  const dt = splat(fluxes.dt);
  for (let j = first; j < last; j++) {
    const offset = j * grid.stride;
    const valuesA = stageA + offset;
    const valuesB = stageB + offset;
    const uA = velocityA.u + j * velocityA.uStride;
    const uB = velocityB.u + j * velocityB.uStride;
    const vA = velocityA.v + j * velocityA.vStride;
    const vB = velocityB.v + j * velocityB.vStride;
    const mean = fluxes.mean + offset;
    const fluxX = fluxes.x + offset;
    const fluxY = fluxes.y + offset;
    for (let o = 0, bytes = grid.nx * DOUBLE; o < bytes; o += PAIR) {
      independentTurns();
      const shareA = bA * get(valuesA + o);
      const shareB = bB * get(valuesB + o);
      addTo(mean + o, shareA + shareB, isFirst);
      addTo(fluxX + o, dt * (shareA * get(uA + o) + shareB * get(uB + o)), isFirst);
      addTo(fluxY + o, dt * (shareA * get(vA + o) + shareB * get(vB + o)), isFirst);
    }
  }
}
