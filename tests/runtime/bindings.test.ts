import { expect, test } from "vitest";
import { DEVIATIONS } from "../../src/numerics/large-step.js";
import * as constants from "../../src/runtime/generated/constants.js";
import * as kernel from "../../src/runtime/generated/kernels.js";
import { FLUXES, GRID, SCHEME, SPECTRA, STAGE, VELOCITY } from "../../src/runtime/generated/records.js";
import { Mesh } from "../../src/runtime/mesh.js";
import { Workspace } from "../../src/runtime/workspace.js";

const { BothTally, Content, Edge, UpdateTally, Weights } = constants;

// These are the numbers of docs/abi.md, which may change only with the ABI's version.
test.each([
  ["Grid", GRID, ["nx", "ny", "stride", "edgeX", "edgeY"], {}],
  ["Scheme", SCHEME, ["interpolation", "reconstruction", "order", "lagrangeScales", "faceWeights"], { epsilon: 24 }],
  ["Velocity", VELOCITY, ["u", "v", "uStride", "vStride"], { peakU: 16, peakV: 24 }],
  ["Stage", STAGE, ["feetX", "feetY", "out", "next", "mayBeFar"], {}],
  ["Fluxes", FLUXES, ["x", "y", "mean", "sides"], { dt: 24, epsilonX: 32, epsilonY: 40 }],
  ["Spectra", SPECTRA, ["twiddlesX", "twiddlesY", "ofU", "ofV", "lineStride"], { unitX: 24, unitY: 32 }],
])("the %s record is laid out as ABI 1 says", (_, { bytes, firstDouble, offsets }, integers, doubles) => {
  expect(offsets).toMatchObject({ ...Object.fromEntries(integers.map((name, k) => [name, 4 * k])), ...doubles });
  expect(firstDouble).toBeGreaterThanOrEqual(4 * integers.length);
  expect(firstDouble).toBeLessThanOrEqual(Math.min(...Object.values(doubles)));
  expect(bytes).toBeLessThanOrEqual(128);
});

test("and so are its codes and tallies", () => {
  expect([Edge.Periodic, Edge.Open, Edge.Wall]).toEqual([0, 1, 2]);
  expect([Weights.Weno, Weights.WenoZ, Weights.Linear]).toEqual([0, 1, 2]);
  expect([Content.Field, Content.Flux, Content.Velocity]).toEqual([0, 1, 2]);
  expect([constants.TALLY_SLOTS, UpdateTally.Outflow, constants.POINT]).toEqual([8, 2, 32]);
});

test("the analysis of long steps cuts the Gaussian off where the kernels do", () => {
  expect(DEVIATIONS).toBe(constants.DEVIATIONS);
});

test.each([1, 2])("a kernel reads records as the host set them, with %i threads", async (threads) => {
  const space = new Workspace();
  const mesh = new Mesh(space, { nx: 3, ny: 2, x: [0, 1], y: [0, 1], boundaryX: "wall", boundaryY: "wall" }, 2);
  const [values, u, v, x, y, mean] = Array.from({ length: 6 }, () => mesh.array());
  const velocity = space.record(VELOCITY, { u, v, uStride: mesh.stride, vStride: 0 }).address;
  const fluxes = space.record(FLUXES, { x, y, mean });
  await space.open(threads, "A grid");
  try {
    fluxes.set("dt", 4);
    mesh.write(values, Float64Array.of(1, 2, 3, 4, 5, 6));
    mesh.write(u, Float64Array.of(1, 1, 1, -1, -1, -1));
    mesh.write(v, Float64Array.of(10, 20, 30, 0, 0, 0));
    const args = {
      stageA: values,
      stageB: values,
      weightA: 0.5,
      weightB: 0,
      velocityA: velocity,
      velocityB: velocity,
      fluxes: fluxes.address,
    };
    for (const isFirst of [true, true, false]) kernel.accumulateFluxes(mesh, { ...args, isFirst });
    expect([...mesh.read(mean)]).toEqual([1, 2, 3, 4, 5, 6]);
    expect([...mesh.read(x)]).toEqual([4, 8, 12, -16, -20, -24]);
    expect([...mesh.read(y)]).toEqual([40, 160, 360, 160, 400, 720]);
    kernel.measureBoth(mesh, { a: x, b: y });
    expect([mesh.peak(BothTally.FirstPeak), mesh.total(BothTally.SecondSum)]).toEqual([24, 1840]);
    expect(kernel.crossesOpenEdge(mesh, { velocity })).toBe(false);
    expect(kernel.abiVersion(mesh)).toBe(1);
  } finally {
    space.close();
  }
});
