import { traceFeet } from "../characteristics/trace";
import { Content, fillHalo } from "../edges/halo";
import { SWEEP_SCRATCH, sweepStages } from "../flux/sweep";
import { UpdateTally, updateField } from "../flux/update";
import { curl } from "../grid/calculus";
import { BothTally, measureBoth, SummaryTally, summarize, tallyOf } from "../grid/reduce";
import { DOUBLE, get, PAIR, pairOf, put } from "../lanes/basic";
import { Edge, Fluxes, Grid, Motion, Stage, Velocity, Weights } from "../records";
import { fillTwiddles, POINT, transform } from "../spectral/fft";
import { allocate, at, expectLanes, expectNear, makeArray, makeGrid, makeScheme, makeVelocity, zeros } from "./support";

const scratch = allocate(SWEEP_SCRATCH);
const tallies = allocate(4096);

function steadyMotion(velocity: Velocity, dt: f64, divergent: bool): Motion {
  const motion = new Motion();
  motion.first = changetype<usize>(velocity);
  motion.second = motion.first;
  motion.third = motion.first;
  motion.order = 4;
  motion.dt = dt;
  motion.divergent = i32(divergent);
  return motion;
}

function biquadratic(i: f64, j: f64): f64 {
  return (1 + i - 0.2 * i * i) * (2 - j + 0.1 * j * j);
}

function stillness(grid: Grid): Velocity {
  return makeVelocity(
    grid,
    () => 0,
    () => 0,
  );
}

describe("halos", () => {
  test("wrap more than once round a short line, corners included", () => {
    const grid = makeGrid(3, 2);
    const array = makeArray(grid, (i, j) => i + 10 * j);
    fillHalo(grid, array, true, 5, Content.Field, stillness(grid), 0);
    fillHalo(grid, array, false, 5, Content.Field, stillness(grid), 0);
    expect(at(grid, array, -5, -5)).toBe(11);
    expect(at(grid, array, 7, 6)).toBe(1);
  });

  test("mirror a field at a wall, and reverse a flux", () => {
    const grid = makeGrid(5, 1, Edge.Wall);
    const array = makeArray(grid, (i) => i + 1);
    fillHalo(grid, array, true, 3, Content.Field, stillness(grid), 0);
    expect(at(grid, array, -2, 0)).toBe(2);
    fillHalo(grid, array, true, 3, Content.Flux, stillness(grid), 0);
    expect(at(grid, array, 6, 0)).toBe(-4);
  });

  test("bring the background in at an open edge, and continue what leaves", () => {
    const grid = makeGrid(6, 1, Edge.Open);
    const array = makeArray(grid, (i) => (i >= 0 && i < 6 ? 2 * i : -99));
    fillHalo(
      grid,
      array,
      true,
      3,
      Content.Field,
      makeVelocity(
        grid,
        () => 1,
        () => 0,
      ),
      7,
    );
    expect(at(grid, array, -3, 0)).toBe(7);
    expect(at(grid, array, 8, 0)).toBe(16);
  });

  test("let a stream function rise from one period to the next", () => {
    const grid = makeGrid(7, 8);
    const psi = makeArray(grid, (i, j) => (i < 0 || j > 7 ? 0 : 3 * j - 2 * i));
    const velocity = stillness(grid);
    fillHalo(grid, psi, true, 3, Content.Potential, velocity, 0);
    fillHalo(grid, psi, false, 3, Content.Potential, velocity, 0);
    curl(0, 8, scratch, grid, psi, 1, velocity);
    expectNear(at(grid, velocity.u, 0, 7), 3);
    expectNear(at(grid, velocity.v, 0, 7), 2);
  });
});

describe("reductions", () => {
  test("leave out the lane past the end of an odd row", () => {
    const grid = makeGrid(5, 2);
    const array = makeArray(grid, (i, j) => (i < 5 ? i - 3 + j : Number.NaN));
    summarize(0, 2, scratch, grid, array, 1, 2, tallies);
    const slots: i32[] = [
      SummaryTally.Sum,
      SummaryTally.Absolute,
      SummaryTally.Squares,
      SummaryTally.Min,
      SummaryTally.Max,
    ];
    const expected: f64[] = [-5, 13, 45, -5, 3];
    for (let k = 0; k < slots.length; k++) expect(load<f64>(tallyOf(tallies, 0, slots[k]))).toBe(expected[k]);
    measureBoth(0, 2, scratch, grid, array, array, tallies);
    expectLanes(get(tallyOf(tallies, 1, BothTally.FirstPeak)), 2, 6, 0);
  });
});

describe("tracing", () => {
  test("follows a rotation to fourth order", () => {
    const grid = makeGrid(5, 4);
    const feet = stillness(grid);
    traceFeet(
      0,
      4,
      scratch,
      grid,
      steadyMotion(
        makeVelocity(
          grid,
          (_, j) => -j,
          (i) => i,
        ),
        0.2,
        false,
      ),
      0.5,
      feet,
      tallies,
    );
    expectNear(at(grid, feet.u, 4, 3), 4 * Math.cos(0.1) + 3 * Math.sin(0.1) - 4, 5e-7);
    expectNear(at(grid, feet.v, 4, 3), 3 * Math.cos(0.1) - 4 * Math.sin(0.1) - 3, 5e-7);
  });

  test("thins the field in an expanding flow", () => {
    const grid = makeGrid(5, 4);
    const stage = new Stage();
    stage.node = 1;
    stage.out = zeros(grid);
    const motion = steadyMotion(
      makeVelocity(
        grid,
        (i) => i,
        (_, j) => 2 * j,
      ),
      0.1,
      true,
    );
    sweepStages(
      0,
      4,
      scratch,
      grid,
      makeScheme(Weights.Weno),
      makeArray(grid, () => 1),
      motion,
      changetype<usize>(stage),
      new Fluxes(),
    );
    expectNear(at(grid, stage.out, 2, 1), Math.exp(-0.3));
  });
});

describe("a stage sweep", () => {
  test("finds a biquadratic at feet near and far, with every kind of weights", () => {
    const grid = makeGrid(7, 5);
    const stage = new Stage();
    stage.feetX = makeArray(grid, (i) => 0.7 * i - 2);
    stage.feetY = makeArray(grid, (i, j) => 0.4 * j - 0.3 * i);
    const out = zeros(grid);
    for (let weights = 0; weights < 3; weights++) {
      stage.out = out;
      stage.mayBeFar = 1;
      const motion = steadyMotion(stillness(grid), 1, false);
      sweepStages(
        0,
        5,
        scratch,
        grid,
        makeScheme(weights),
        makeArray(grid, biquadratic),
        motion,
        changetype<usize>(stage),
        new Fluxes(),
      );
      for (let k = 0; k < 35; k++) {
        const i = k % 7;
        const j = k / 7;
        expectNear(
          at(grid, out, i, j),
          biquadratic(i + at(grid, stage.feetX, i, j), j + at(grid, stage.feetY, i, j)),
          1e-12,
        );
      }
    }
  });
});

describe("the update", () => {
  test("subtracts the exact divergence of parabolic fluxes, and books what leaves", () => {
    const grid = makeGrid(5, 3, Edge.Open, Edge.Open);
    const fluxes = new Fluxes();
    fluxes.x = makeArray(grid, (i) => i * i);
    fluxes.y = makeArray(grid, (_, j) => -3 * j);
    fluxes.mean = zeros(grid);
    fluxes.sides = zeros(grid);
    const field = zeros(grid);
    updateField(
      0,
      3,
      scratch,
      grid,
      makeScheme(Weights.Weno),
      field,
      fluxes,
      makeVelocity(
        grid,
        () => 1,
        () => -1,
      ),
      tallies,
    );
    let lost: f64 = 0;
    for (let j = 0; j < 3; j++) {
      for (let i = 0; i < 5; i++) expectNear(at(grid, field, i, j), 3 - 2 * i);
      lost += load<f64>(tallyOf(tallies, j, UpdateTally.Outflow));
    }
    expectNear(lost, 15, 1e-12);
  });

  test("flushes values long before they turn subnormal", () => {
    const grid = makeGrid(2, 1);
    const fluxes = new Fluxes();
    fluxes.x = fluxes.y = fluxes.mean = zeros(grid);
    fluxes.sides = zeros(grid);
    const field = makeArray(grid, (i) => (i === 0 ? 1e-70 : 1e-50));
    updateField(0, 1, scratch, grid, makeScheme(Weights.Weno), field, fluxes, stillness(grid), tallies);
    expectLanes(get(field), 0, 1e-50, 0);
  });
});

describe("the transform", () => {
  test("puts each lane's wave in its own mode, with every radix", () => {
    const size = 120;
    const line = allocate(3 * size * POINT);
    const twiddles = allocate(2 * size * DOUBLE);
    fillTwiddles(twiddles, size);
    for (let k = 0; k < size; k++) {
      const angle = (2 * Math.PI * k) / size;
      put(line + k * POINT, pairOf(Math.cos(7 * angle), Math.cos(angle)));
      put(line + k * POINT + PAIR, pairOf(Math.sin(7 * angle), -Math.sin(angle)));
    }
    const modes = line + size * POINT;
    transform(size, twiddles, line, modes, modes + size * POINT);
    for (let k = 0; k < size; k++) {
      expectLanes(get(modes + k * POINT), k === 7 ? size : 0, k === size - 1 ? size : 0, 1e-12);
      expectLanes(get(modes + k * POINT + PAIR), 0, 0, 1e-12);
    }
  });
});
